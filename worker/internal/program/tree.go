//go:build unix

package program

import (
	"errors"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// killTimeout bounds the wait for processes that SIGKILL does not end at once.
const killTimeout = 3 * time.Second

// process is one that descends from the supervisor.
type process struct {
	pid int
	// cpu includes the time of the children that it has waited for. own does not, and is 0 if not known.
	cpu, own      time.Duration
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
	// Nobody learns the time of a child whose parent ignores SIGCHLD. cgroup, if there is one,
	// counts it even so. Otherwise ownCPU, as last seen for each process, sums to a part of it in seenCPU.
	cgroup  *cgroup
	ownCPU  map[int]time.Duration
	seenCPU time.Duration
	// groupCPU is the cgroup's count, which may lag by a tick of the kernel.
	groupCPU time.Duration
	// nextMemoryCheck spaces out the slow way of measuring memory.
	nextMemoryCheck time.Time
}

// startTree starts a command, in a cgroup if that can be done. The command's pipes are the caller's to close.
func startTree(newCommand func() *exec.Cmd) (*tree, error) {
	t := &tree{childEnded: make(chan os.Signal, 1), ownCPU: map[int]time.Duration{}, cgroup: newCgroup()}
	signal.Notify(t.childEnded, syscall.SIGCHLD)
	adoptOrphans()

	err := t.start(newCommand())
	if err != nil && t.cgroup != nil {
		t.cgroup.remove()
		t.cgroup = nil
		err = t.start(newCommand())
	}
	return t, err
}

func (t *tree) start(command *exec.Cmd) error {
	command.SysProcAttr = rootAttributes()
	if t.cgroup != nil {
		t.cgroup.receive(command.SysProcAttr)
	}
	if err := startCommand(command); err != nil {
		return err
	}
	t.root = command.Process.Pid
	return command.Process.Release() // reap waits for it
}

// release frees what a tree that has ended still holds.
func (t *tree) release() { signal.Stop(t.childEnded) }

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

func (t *tree) measure() []process {
	processes := t.lister.descendants(t.root)
	cpu := t.reapedCPU
	for _, p := range processes {
		cpu += p.cpu
		t.seenCPU += max(0, p.own-t.ownCPU[p.pid])
		t.ownCPU[p.pid] = p.own
	}
	t.highestCPU = max(t.highestCPU, cpu)
	t.readCgroup()
	t.measuredAt = time.Now()
	return processes
}

func (t *tree) readCgroup() {
	if t.cgroup == nil {
		return
	}
	if used, known := t.cgroup.cpu(); known {
		t.groupCPU = used
	}
}

// cpu returns the CPU time so far, to within a millisecond. No method counts too much, so the highest is best.
func (t *tree) cpu() time.Duration {
	if time.Since(t.measuredAt) > time.Millisecond {
		t.measure()
	}
	return max(t.highestCPU, t.reapedCPU, t.seenCPU, t.groupCPU)
}

// meter says how the time of a tree that has ended was measured.
func (t *tree) meter() pb.Meter {
	accounted := max(t.highestCPU, t.reapedCPU)
	switch {
	case t.groupCPU > 0:
		return pb.Meter_METER_CGROUP
	case t.seenCPU > accounted+accounted/20+2*meterEvery:
		return pb.Meter_METER_INCOMPLETE
	}
	return pb.Meter_METER_PROCESSES
}

// exceeds reports whether some processes have more memory than a limit, counting shared pages once.
func (t *tree) exceeds(processes []process, limitBytes int64) bool {
	var resident, shares int64
	for _, p := range processes {
		resident += p.residentBytes
	}
	if resident <= limitBytes || time.Now().Before(t.nextMemoryCheck) {
		return false
	}

	started := time.Now()
	for _, p := range processes {
		shares += p.ownShareBytes()
	}
	const pausePerWork = 10
	t.nextMemoryCheck = time.Now().Add(pausePerWork * time.Since(started))
	return shares > limitBytes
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

	t.readCgroup()
	if t.cgroup != nil {
		t.cgroup.remove()
	}
	return t.cpu()
}
