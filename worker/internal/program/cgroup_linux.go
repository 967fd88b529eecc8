package program

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/prometheus/procfs"
)

// cgroup is a control group of version 2 below the supervisor's own. Any such group
// counts the CPU time of all that has run in it, with no controller turned on.
type cgroup struct{ dir *os.File }

// newCgroup returns nil unless this user may make one.
func newCgroup() *cgroup {
	parent := ownCgroup()
	if parent == "" {
		return nil
	}
	path, err := os.MkdirTemp(parent, "wtgrid-run-")
	if err != nil {
		return nil
	}
	dir, err := os.Open(path)
	if err != nil {
		_ = os.Remove(path)
		return nil
	}
	return &cgroup{dir: dir}
}

var ownCgroup = sync.OnceValue(findOwnCgroup)

func findOwnCgroup() (dir string) {
	self, err := procfs.Self()
	if err != nil {
		return ""
	}
	groups, _ := self.Cgroups() // with none listed, there is none to use
	mounts, _ := self.MountInfo()
	for _, group := range groups {
		for _, mount := range mounts {
			below, err := filepath.Rel(mount.Root, group.Path)
			if group.HierarchyID == 0 && mount.FSType == "cgroup2" && err == nil && filepath.IsLocal(below) {
				return filepath.Join(mount.MountPoint, below)
			}
		}
	}
	return ""
}

// receive has a process start in the group, which needs Linux 5.7.
func (c *cgroup) receive(attributes *syscall.SysProcAttr) {
	attributes.UseCgroupFD = true
	attributes.CgroupFD = int(c.dir.Fd())
}

func (c *cgroup) cpu() (used time.Duration, known bool) {
	stat, _ := os.ReadFile(filepath.Join(c.dir.Name(), "cpu.stat"))
	for line := range strings.Lines(string(stat)) {
		if count, found := strings.CutPrefix(line, "usage_usec "); found {
			microseconds, err := strconv.ParseInt(strings.TrimSpace(count), 10, 64)
			return time.Duration(microseconds) * time.Microsecond, err == nil
		}
	}
	return 0, false
}

func (c *cgroup) remove() {
	_ = c.dir.Close()
	_ = os.Remove(c.dir.Name()) // it stays only if a process has survived SIGKILL
}
