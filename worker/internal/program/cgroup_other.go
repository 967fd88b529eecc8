//go:build unix && !linux

package program

import (
	"syscall"
	"time"
)

// cgroup is Linux's alone.
type cgroup struct{}

func newCgroup() *cgroup                              { return nil }
func (*cgroup) receive(*syscall.SysProcAttr)          {}
func (*cgroup) cpu() (used time.Duration, known bool) { return 0, false }
func (*cgroup) remove()                               {}
