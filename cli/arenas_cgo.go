//go:build linux && cgo

package cli

import (
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// fitAddressSpace starts the process anew with one arena for the C library, if address space is limited.
// A plain "go build" links that library, which reserves 64 MiB for each thread, and so
// leaves Go none under a login node's "ulimit -v". It reads the setting only at the start.
func fitAddressSpace() {
	const setting, marker = "MALLOC_ARENA_MAX", "WTGRID_RESTARTED"
	if os.Getenv(marker) != "" {
		_ = os.Unsetenv(marker)
		_ = os.Unsetenv(setting) // users' programs are not to have it
		return
	}

	var limit unix.Rlimit
	err := unix.Getrlimit(unix.RLIMIT_AS, &limit)
	if _, isSet := os.LookupEnv(setting); isSet || err != nil || limit.Cur == unix.RLIM_INFINITY {
		return
	}
	if self, err := os.Executable(); err == nil {
		_ = syscall.Exec(self, os.Args, append(os.Environ(), setting+"=1", marker+"=1")) // if not, go on as we are
	}
}
