//go:build unix

package solver

import (
	"time"

	"golang.org/x/sys/unix"
)

func threadCPU() time.Duration {
	var now unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_THREAD_CPUTIME_ID, &now) // every supported system has this clock
	return time.Duration(now.Nano())
}
