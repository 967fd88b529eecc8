//go:build unix

package program

import (
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// process is one that descends from the supervisor. Its CPU time includes that of the children it has waited for.
type process struct {
	pid      int
	cpu      time.Duration
	resident int64
}

// tree is the program and everything that it has started.
type tree struct {
	root       int
	childEnded chan os.Signal
	census     census
	exit       *syscall.WaitStatus
	// reaped is the CPU time of the processes that the supervisor has waited for.
	reaped time.Duration
	// highest keeps the total from falling when a process slips between two counts.
	highest    time.Duration
	measuredAt time.Time
}

func startTree(command *exec.Cmd) (*tree, error) {
	t := &tree{childEnded: make(chan os.Signal, 1)}
	signal.Notify(t.childEnded, syscall.SIGCHLD)
	command.SysProcAttr = adoptOrphans()
	if err := command.Start(); err != nil {
		return nil, err
	}
	t.root = command.Process.Pid
	return t, nil
}

// reap waits for the children that have ended, and reports whether any are left.
func (t *tree) reap() (anyLeft bool) {
	for {
		var status syscall.WaitStatus
		var usage syscall.Rusage
		pid, err := syscall.Wait4(-1, &status, syscall.WNOHANG, &usage)
		if err == syscall.EINTR {
			continue
		}
		if pid <= 0 {
			return err == nil
		}
		if t.reaped += time.Duration(usage.Utime.Nano() + usage.Stime.Nano()); pid == t.root {
			t.exit = &status
		}
	}
}

func (t *tree) exitStatus() (status syscall.WaitStatus, exited bool) {
	if t.reap(); t.exit != nil {
		return *t.exit, true
	}
	return status, false
}

func (t *tree) measure() (cpu time.Duration, resident int64) {
	cpu = t.reaped
	for _, p := range t.census.descendants(t.root) {
		cpu, resident = cpu+p.cpu, resident+p.resident
	}
	t.highest, t.measuredAt = max(t.highest, cpu), time.Now()
	return t.highest, resident
}

// cpu returns the CPU time so far, to within a millisecond.
func (t *tree) cpu() time.Duration {
	if time.Since(t.measuredAt) > time.Millisecond {
		t.measure()
	}
	return t.highest
}

func (t *tree) signal(sent syscall.Signal) {
	// Once the root is reaped and its group empty, the number could be another's.
	processes := t.census.descendants(t.root)
	if t.exit == nil {
		_ = syscall.Kill(-t.root, sent)
	}
	for _, p := range processes {
		_ = syscall.Kill(p.pid, sent)
	}
}

// end kills the tree, again and again while it forks, and returns its CPU time.
func (t *tree) end() time.Duration {
	t.measure()
	for deadline := time.Now().Add(3 * time.Second); time.Now().Before(deadline); time.Sleep(time.Millisecond) {
		if t.signal(syscall.SIGKILL); !t.reap() {
			break
		}
	}
	return max(t.highest, t.reaped)
}
