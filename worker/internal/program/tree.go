//go:build unix

package program

import (
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// killTimeout bounds the wait for processes that SIGKILL does not end at once.
const killTimeout = 3 * time.Second

// process is one that descends from the supervisor.
type process struct {
	pid int
	// cpu includes the time of the children that it has waited for.
	cpu           time.Duration
	residentBytes int64
}

// tree is the program and everything that it has started.
type tree struct {
	// root is the program's process id, and so its group's.
	root       int
	rootExit   *syscall.WaitStatus
	childEnded chan os.Signal
	lister     processLister
	// reapedCPU is the time of the processes that the supervisor has waited for.
	reapedCPU time.Duration
	// highestCPU keeps the total from falling when a process slips between two listings.
	highestCPU time.Duration
	measuredAt time.Time
}

func startTree(command *exec.Cmd) (*tree, error) {
	t := &tree{childEnded: make(chan os.Signal, 1)}
	signal.Notify(t.childEnded, syscall.SIGCHLD)
	adoptOrphans()

	command.SysProcAttr = rootAttributes()
	if err := command.Start(); err != nil {
		return nil, err
	}
	t.root = command.Process.Pid
	return t, nil
}

// reap waits for the children that have ended, and reports whether any are left.
func (t *tree) reap() (anyLeft bool) {
	const anyChild = -1
	for {
		var status syscall.WaitStatus
		var usage syscall.Rusage
		pid, err := syscall.Wait4(anyChild, &status, syscall.WNOHANG, &usage)
		if errors.Is(err, syscall.EINTR) {
			continue
		}
		if pid <= 0 {
			return err == nil
		}

		t.reapedCPU += time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
		if pid == t.root {
			t.rootExit = &status
		}
	}
}

// exitStatus returns the program's own, if it has exited.
func (t *tree) exitStatus() (status syscall.WaitStatus, exited bool) {
	t.reap()
	if t.rootExit == nil {
		return status, false
	}
	return *t.rootExit, true
}

func (t *tree) measure() (cpu time.Duration, residentBytes int64) {
	cpu = t.reapedCPU
	for _, p := range t.lister.descendants(t.root) {
		cpu += p.cpu
		residentBytes += p.residentBytes
	}
	t.highestCPU = max(t.highestCPU, cpu)
	t.measuredAt = time.Now()
	return t.highestCPU, residentBytes
}

// cpu returns the CPU time so far, to within a millisecond.
func (t *tree) cpu() time.Duration {
	if time.Since(t.measuredAt) > time.Millisecond {
		t.measure()
	}
	return t.highestCPU
}

func (t *tree) signal(sent syscall.Signal) {
	processes := t.lister.descendants(t.root)
	// Once the root is reaped and its group empty, the number could be another's.
	if t.rootExit == nil {
		_ = syscall.Kill(-t.root, sent)
	}
	for _, p := range processes {
		_ = syscall.Kill(p.pid, sent)
	}
}

// kill ends the tree, again and again while it forks, and returns its CPU time.
func (t *tree) kill() time.Duration {
	t.measure()
	deadline := time.Now().Add(killTimeout)
	for time.Now().Before(deadline) {
		t.signal(syscall.SIGKILL)
		if anyLeft := t.reap(); !anyLeft {
			break
		}
		time.Sleep(time.Millisecond)
	}
	return max(t.highestCPU, t.reapedCPU)
}
