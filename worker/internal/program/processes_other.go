//go:build unix && !linux

package program

import (
	"os/exec"
	"strconv"
	"strings"
	"syscall"
	"time"
)

// adoptOrphans cannot do that here, so the tree is the program's process group.
func adoptOrphans() {}

func rootAttributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// processLister asks ps, since there is no /proc.
type processLister struct{}

func (processLister) descendants(group int) []process {
	ps := exec.Command("/bin/ps", "-S", "-o", "pid=,rss=,time=", "-g", strconv.Itoa(group))
	output, _ := ps.Output() // it fails when there are none

	var found []process
	for line := range strings.Lines(string(output)) {
		if p, ok := parseProcess(line); ok {
			found = append(found, p)
		}
	}
	return found
}

func parseProcess(line string) (process, bool) {
	fields := strings.Fields(line)
	if len(fields) != 3 {
		return process{}, false
	}
	pidText, residentText, cpuText := fields[0], fields[1], fields[2]

	pid, err := strconv.Atoi(pidText)
	if err != nil || pid <= 0 {
		return process{}, false
	}
	kibibytes, _ := strconv.ParseInt(residentText, 10, 64)
	return process{pid: pid, cpu: parseClock(cpuText), residentBytes: kibibytes << 10}, true
}

// parseClock reads [[HOURS:]MINUTES:]SECONDS.
func parseClock(text string) time.Duration {
	seconds := 0.0
	for part := range strings.SplitSeq(text, ":") {
		value, _ := strconv.ParseFloat(part, 64)
		seconds = 60*seconds + value
	}
	return time.Duration(seconds * float64(time.Second))
}

// ownShareBytes counts shared pages in full, since ps does not tell them apart.
func (p process) ownShareBytes() int64 { return p.residentBytes }
