package testkit

import (
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"testing"
)

// ProcessesWith returns the command lines of the live processes that were started with a setting in their environment.
func ProcessesWith(t testing.TB, setting string) (commands []string) {
	t.Helper()
	if runtime.GOOS != "linux" {
		Skip(t, "listing processes needs /proc")
	}
	for _, dir := range Must(filepath.Glob("/proc/[0-9]*"))(t) {
		// A process may end, or be another user's.
		environment, _ := os.ReadFile(dir + "/environ")
		if command, _ := os.ReadFile(dir + "/cmdline"); bytes.Contains(environment, []byte(setting+"\x00")) {
			commands = append(commands, string(bytes.ReplaceAll(command, []byte{0}, []byte{' '})))
		}
	}
	return commands
}
