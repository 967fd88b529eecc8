package program

import (
	"os"
	"syscall"
	"time"

	"github.com/prometheus/procfs"
	"golang.org/x/sys/unix"
)

// adoptOrphans makes every descendant whose parent dies a child of the
// supervisor, so that none can leave the tree, even by starting a new session.
func adoptOrphans() *syscall.SysProcAttr {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // there since Linux 3.4
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// census finds the supervisor's descendants in /proc.
type census struct {
	// strangers can never become descendants, so on a busy machine they are read only once.
	strangers map[int]bool
}

// clockTick is the unit of times in /proc, on every architecture that Go supports.
const clockTick = 10 * time.Millisecond

func (c *census) descendants(int) (found []process) {
	all, _ := procfs.AllProcs() // without /proc there is nothing to count
	strangers, unplaced := map[int]bool{0: true}, map[int]procfs.ProcStat{}
	for _, p := range all {
		if c.strangers[p.PID] {
			strangers[p.PID] = true
		} else if stat, err := p.Stat(); err == nil && p.PID != os.Getpid() {
			unplaced[p.PID] = stat
		}
	}
	ours := map[int]bool{os.Getpid(): true}
	for placed := true; placed; {
		placed = false
		for pid, stat := range unplaced {
			if !ours[stat.PPID] && !strangers[stat.PPID] {
				continue // if its parent has just died, the next count will place it
			}
			if ours[stat.PPID] {
				ours[pid], found = true, append(found, measureProcess(stat))
			} else {
				strangers[pid] = true
			}
			delete(unplaced, pid)
			placed = true
		}
	}
	c.strangers = strangers
	return found
}

func measureProcess(stat procfs.ProcStat) process {
	own := time.Duration(stat.UTime+stat.STime) * clockTick
	// This is the process's CPU clock, as clock_getcpuclockid names it; it is far finer.
	var exact unix.Timespec
	if unix.ClockGettime(int32(^stat.PID<<3|2), &exact) == nil {
		own = time.Duration(exact.Nano())
	}
	return process{pid: stat.PID, cpu: own + time.Duration(stat.CUTime+stat.CSTime)*clockTick, resident: int64(stat.ResidentMemory())}
}
