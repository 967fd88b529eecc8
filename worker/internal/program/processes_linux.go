package program

import (
	"errors"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/prometheus/procfs"
	"golang.org/x/sys/unix"
)

// clockTick is the unit of times in /proc, on every architecture that Go supports.
const clockTick = 10 * time.Millisecond

// adoptOrphans makes every descendant whose parent dies a child of the
// supervisor, so that none can leave the tree, even by starting a new session.
func adoptOrphans() {
	_ = unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) // there since Linux 3.4
}

func rootAttributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}

// processLister finds the supervisor's descendants in /proc.
type processLister struct {
	// unrelated processes can never become descendants, so on a busy machine they are read only once.
	unrelated map[int]bool
}

// descendants needs no process group here: it follows parents.
func (l *processLister) descendants(int) []process {
	const noParent = 0
	self := os.Getpid()
	related := map[int]bool{self: true}
	unrelated := map[int]bool{noParent: true}
	undecided := map[int]procfs.ProcStat{}

	all, _ := procfs.AllProcs() // without /proc there is nothing to list
	for _, p := range all {
		if l.unrelated[p.PID] {
			unrelated[p.PID] = true
		} else if stat, err := p.Stat(); err == nil && p.PID != self {
			undecided[p.PID] = stat
		}
	}

	// A process is whatever its parent is, so each pass decides at least one more generation.
	var found []process
	for progress := true; progress; {
		progress = false
		for pid, stat := range undecided {
			switch {
			case related[stat.PPID]:
				related[pid] = true
				found = append(found, measureProcess(stat))
			case unrelated[stat.PPID]:
				unrelated[pid] = true
			default:
				continue // if its parent has just died, the next listing will decide
			}
			delete(undecided, pid)
			progress = true
		}
	}
	l.unrelated = unrelated
	return found
}

func measureProcess(stat procfs.ProcStat) process {
	own := time.Duration(stat.UTime+stat.STime) * clockTick
	var exact unix.Timespec
	if err := unix.ClockGettime(cpuClockOf(stat.PID), &exact); err == nil {
		own = time.Duration(exact.Nano())
	}
	children := time.Duration(stat.CUTime+stat.CSTime) * clockTick
	return process{pid: stat.PID, own: own, cpu: own + children, residentBytes: int64(stat.ResidentMemory())}
}

// ownShareBytes is resident memory, with each shared page divided among those that share it. It is slow to read.
func (p process) ownShareBytes() int64 {
	proc, err := procfs.NewProc(p.pid)
	if err != nil {
		return 0 // it has ended
	}
	memory, err := proc.ProcSMapsRollup()
	if errors.Is(err, fs.ErrPermission) {
		return p.residentBytes
	}
	return int64(memory.Pss)
}

// cpuClockOf names a process's CPU clock, as clock_getcpuclockid does. It is far finer than /proc.
func cpuClockOf(pid int) int32 {
	const kindBits, schedulerClock = 3, 2
	return int32(^pid<<kindBits | schedulerClock)
}
