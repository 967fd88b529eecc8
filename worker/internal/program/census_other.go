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
func adoptOrphans() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// census asks ps, since there is no /proc.
type census struct{}

func (census) descendants(group int) (found []process) {
	output, _ := exec.Command("/bin/ps", "-S", "-o", "pid=,rss=,time=", "-g", strconv.Itoa(group)).Output() // it fails when there are none
	for line := range strings.Lines(string(output)) {
		fields := strings.Fields(line)
		if len(fields) != 3 {
			continue
		}
		pid, err := strconv.Atoi(fields[0])
		kibibytes, _ := strconv.ParseInt(fields[1], 10, 64)
		seconds := 0.0
		for part := range strings.SplitSeq(fields[2], ":") {
			value, _ := strconv.ParseFloat(part, 64)
			seconds = 60*seconds + value
		}
		if err == nil && pid > 0 {
			found = append(found, process{pid: pid, cpu: time.Duration(seconds * float64(time.Second)), resident: kibibytes << 10})
		}
	}
	return found
}
