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
// A job is a file in its cluster's folder, and runs on a node of its own, or on $PACKED unless that is excluded.
const mockSlurm = `#!/bin/sh
cd "$(dirname "$0")"
cluster=local
for word; do
	case $word in
	--clusters=*) cluster=${word#*=};;
	--job-name=*) name=${word#*=};;
	--exclude=*) echo "${word#*=}" > excluded; PACKED=;;
	--test-only) exit $REFUSES;;
	esac
done
mkdir -p $cluster
case $0 in
*sbatch)
	echo >> count
	id=$(($(wc -l < count)))
	echo "$id|RUNNING|30:00|${PACKED:-node$id}|$name|None" > $cluster/$id
	echo "$id;$cluster";;
*squeue) cat $cluster/* 2>/dev/null || true;;
*scancel) for word; do rm -f "$cluster/$word"; done;;
esac
`

// installMock returns the mock's folder, and a way to list its jobs.
func installMock(t *testing.T) (dir string, queue func() string) {
	dir = t.TempDir()
	for _, name := range []string{"sbatch", "squeue", "scancel"} {
		Check(t, os.WriteFile(filepath.Join(dir, name), []byte(mockSlurm), 0o700))
	}
	t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	return dir, func() string {
		paths := Must(filepath.Glob(dir + "/*/[0-9]*"))(t)
		return strings.ReplaceAll(strings.Join(paths, " "), dir+"/", "")
	}

}

func twoJobs(t *testing.T) Config {
	return Config{
		Prefix:          "ours-",
		LogDir:          t.TempDir(),
		Cores:           1,
		Jobs:            2,
		Unfinished:      func(time.Duration) int { return 100 },
		HasJoined:       func(string) bool { return true },
		IsUseless:       func(string) bool { return false },
		FailsEverywhere: func() bool { return false },
		Queued:          func(bool) {},
		Log:             hclog.NewNullLogger(),
	}
}

func TestOneJobMovesOffANodeWhereAllFail(t *testing.T) {
	for refuses, want := range map[string]string{"0": "local/2 local/3", "1": "local/1 local/2"} {
		_, queue := installMock(t)
		t.Setenv("PACKED", "bad")
		t.Setenv("REFUSES", refuses)
		config := twoJobs(t)
		config.FailsEverywhere = func() bool { return true }
		a := New(config)
		for range 4 {
			a.adjustQueue(t.Context(), time.Now())
		}
		Equal(t, "the queue, if sbatch's test ends with "+refuses, queue(), want)
	}
}

func TestJobsOnAnotherClusterAreCountedAndCancelled(t *testing.T) {
	dir, queue := installMock(t)
	useless := ""
	config := twoJobs(t)
	config.Options = []string{"--clusters=other", "--exclude=mine"}
	config.IsUseless = func(name string) bool { return name == useless }
	a := New(config)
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
