//go:build unix

package slurm

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

// mockSlurm stands for a Slurm with several clusters, which a real one has only with a database.
// A job is a file in its cluster's folder, and runs on a node of its own.
const mockSlurm = `#!/bin/sh
cd "$(dirname "$0")"
cluster=local
for word; do
	case $word in
	--clusters=*) cluster=${word#*=};;
	--job-name=*) name=${word#*=};;
	--exclude=*) echo "${word#*=}" > excluded;;
	esac
done
mkdir -p $cluster
case $0 in
*sbatch)
	echo >> count
	id=$(($(wc -l < count)))
	echo "$id|RUNNING|30:00|node$id|$name|None" > $cluster/$id
	echo "$id;$cluster";;
*squeue) cat $cluster/* 2>/dev/null || true;;
*scancel) for word; do rm -f "$cluster/$word"; done;;
esac
`

func TestJobsOnAnotherClusterAreCountedAndCancelled(t *testing.T) {
	dir := t.TempDir()
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		Check(t, os.WriteFile(filepath.Join(dir, name), []byte(mockSlurm), 0o700))
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	queue := func() string {
		paths := Must(filepath.Glob(dir + "/*/[0-9]*"))(t)
		return strings.ReplaceAll(strings.Join(paths, " "), dir+"/", "")
	}

	useless := ""
	a := New(Config{
		Prefix:     "ours-",
		LogDir:     t.TempDir(),
		Cores:      1,
		Jobs:       2,
		Options:    []string{"--clusters=other", "--exclude=mine"},
		Unfinished: func(time.Duration) int { return 100 },
		HasJoined:  func(string) bool { return true },
		IsUseless:  func(name string) bool { return name == useless },
		Queued:     func(bool) {},
		Log:        hclog.NewNullLogger(),
	})
	for range 3 {
		a.adjustQueue(t.Context(), time.Now())
	}
	Equal(t, "the queue", queue(), "other/1 other/2")
	limit, _ := a.TimeLimit()
	Equal(t, "the partition's limit", limit, 30*time.Minute)

	useless = "slurm-1"
	a.adjustQueue(t.Context(), time.Now())
	Equal(t, "after a bad node", queue(), "other/2 other/3")
	Equal(t, "excluded", string(Must(os.ReadFile(dir+"/excluded"))(t)), "node1,mine\n")

	ended, end := context.WithCancel(t.Context())
	end()
	a.Run(ended)
	Equal(t, "at the end", queue(), "")
}
