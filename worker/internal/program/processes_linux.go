package program

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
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

// listsChildren reports whether the kernel was built to list each thread's children.
var listsChildren = sync.OnceValue(func() bool {
	_, err := os.Stat("/proc/thread-self/children")
	return err == nil
})

// descendants needs no process group here: it follows parents.
func (l *processLister) descendants(int) []process {
	if hasNoChildren() {
		return nil
	}
	if listsChildren() {
		return descendantsOf(os.Getpid())
	}
	return l.searchAll()
}

// hasNoChildren saves a listing once all have been waited for. Orphans become children, so none can be hiding.
func hasNoChildren() bool {
	var info unix.Siginfo
	err := unix.Waitid(unix.P_ALL, 0, &info, unix.WEXITED|unix.WNOHANG|unix.WNOWAIT|unix.WALL, nil)
	return errors.Is(err, unix.ECHILD)
}

// descendantsOf takes a time that does not grow with the machine's other processes.
func descendantsOf(parent int) (found []process) {
	folder := "/proc/" + strconv.Itoa(parent) + "/task/"
	threads, _ := os.ReadDir(folder) // it may have ended
	var children []int
	for _, thread := range threads {
		for word := range strings.FieldsSeq(readQuickly(folder + thread.Name() + "/children")) {
			pid, _ := strconv.Atoi(word)
			children = append(children, pid)
		}
	}

	// A child is listed twice if its thread ends meanwhile.
	slices.Sort(children)
	for _, pid := range slices.Compact(children) {
		child, err := procfs.NewProc(pid)
		if err != nil {
			continue
		}
		if stat, err := child.Stat(); err == nil && stat.PPID == parent {
			found = append(found, measureProcess(stat))
			found = append(found, descendantsOf(pid)...)
		}
	}
	return found
}

// readQuickly takes a third of os.ReadFile's system calls. It returns what it could read.
func readQuickly(path string) (content string) {
	file, err := unix.Open(path, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return ""
	}
	defer unix.Close(file)
	var buffer [1024]byte
	for {
		count, _ := unix.Read(file, buffer[:])
		if count <= 0 {
			return content
		}
		content += string(buffer[:count])
	}
}

func (l *processLister) searchAll() []process {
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
