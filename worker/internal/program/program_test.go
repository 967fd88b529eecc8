//go:build linux

package program

import (
	"context"
	"os"
	"path/filepath"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const spin = "while :; do :; done"

func fourJobs(t *testing.T) *problem.Instance { return Generated(t, 4, 0.9, 0.25, 0.75, 1) }

// runScript runs a shell script on four jobs, and checks that it leaves no process and no file behind.
func runScript(ctx context.Context, t *testing.T, budget time.Duration, script string) (*pb.Result, error) {
	t.Helper()
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)

	algorithm := &pb.Algorithm{
		Budget: &pb.Budget{CpuNanos: int64(budget)},
		Params: map[string]string{"k": "two words; $HOME"},
		Program: &pb.Program{
			Command:     []string{"./bin/mine", "{instance}", "{seed}", "{k}", "{{k}}"},
			Format:      "wtsds",
			MemoryBytes: 64 << 20,
			Files:       []*pb.ProgramFile{{Path: "bin/mine", Executable: true}},
		},
	}
	result, err := Run(ctx, Job{
		Algorithm: algorithm,
		Files:     map[string][]byte{"bin/mine": []byte("#!/bin/sh\n" + script)},
		Instance:  fourJobs(t),
		Seed:      7,
	})

	files := Must(filepath.Glob(temporary + "/wtgrid-*"))(t)
	Equal(t, "files left", len(files), 0)
	Equal(t, "processes left", len(ProcessesWith(t, "TMPDIR="+temporary)), 0)
	return result, err
}

func TestTheBestSequenceIsKeptAndTheRestIsLog(t *testing.T) {
	const script = `
		grep Size "$1"
		echo "$2|$3|$4|${WTGRID_TOKEN-no token}"
		echo 0 1 2 3
		echo 1234
		echo "[3, 2, 1, 0]"
		echo note >&2
		printf '2 3 0 1'`
	t.Setenv("WTGRID_TOKEN", "secret")
	result := Must(runScript(t.Context(), t, time.Minute, script))(t)

	in := fourJobs(t)
	best := min(in.Evaluate([]int{0, 1, 2, 3}), in.Evaluate([]int{3, 2, 1, 0}), in.Evaluate([]int{2, 3, 0, 1}))
	Equal(t, "objective", result.Objective, best)
	Equal(t, "sequences", result.Iterations, 3)
	Equal(t, "log", result.Log, "Problem Size: 4\n7|two words; $HOME|{k}|no token\n1234\nnote")
}

func TestTheWholeTreeIsMeteredAndEnded(t *testing.T) {
	const budget = 200 * time.Millisecond
	scripts := map[string]string{
		"a child":                "sh -c '" + spin + "'",
		"a daemon":               `(setsid sh -c 'trap "" TERM; ` + spin + "' &); sleep 1000",
		"many short children":    "while :; do /bin/true; done",
		"endless output":         "while :; do echo chatter; done",
		"a line that never ends": `tr '\0' 7 < /dev/zero`,
	}
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) {
			result := Must(runScript(t.Context(), t, budget, "echo 0 1 2 3; "+script))(t)
			if cpu := time.Duration(result.CpuNanos); cpu < budget {
				t.Errorf("it was ended after only %v of CPU time", cpu)
			}
			if len(result.Log) > 2*tailBytes+10 {
				t.Errorf("the log has %d bytes", len(result.Log))
			}
			Equal(t, "note", result.Note, "")
		})
	}
}

func TestWhatAProgramLeavesRunningIsEnded(t *testing.T) {
	Must(runScript(t.Context(), t, time.Minute, "setsid sleep 1000 & echo 0 1 2 3"))(t)
}

func TestFailuresShowTheirCause(t *testing.T) {
	causes := map[string]string{
		"echo 0 1 2 3; kill -SEGV $$": "crashed: signal 11 (segmentation fault)",
		"exit 3":                      "failed with exit status 3",
		"echo working":                "printed no sequence of 4 jobs\nstandard output ends: working",
		"sleep 1000":                  "and was ended after sitting idle",
		spin:                          "does it flush its output?",
		"echo 1 2 3 4; sleep 1000":    "the sequence looks 1-based",
		"echo 0 1 2 3; echo 0 1 1 3":  "job 1 appears twice",
		"echo 0 1 2":                  "the sequence has 3 jobs, but the instance has 4",
	}
	for script, cause := range causes {
		_, err := runScript(t.Context(), t, 100*time.Millisecond, "echo 'last words' >&2; "+script)
		Fails(t, err, cause, "standard error ends: last words")
	}
}

func TestTheMemoryLimitCoversChildren(t *testing.T) {
	const script = "echo 0 1 2 3; (head -c 500m /dev/zero; sleep 1000) | tail"
	_, err := runScript(t.Context(), t, time.Minute, script)
	Fails(t, err, "passed its memory limit of 64MiB")
}

func TestCancellingEndsTheTree(t *testing.T) {
	started := filepath.Join(t.TempDir(), "started")
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		defer cancel()
		for ctx.Err() == nil {
			if _, err := os.Stat(started); err == nil {
				return
			}
			time.Sleep(5 * time.Millisecond)
		}
	}()

	_, err := runScript(ctx, t, time.Hour, "setsid sleep 1000 & touch "+started+"; "+spin)
	Fails(t, err, "canceled")
}

func TestAFileCannotLieOutsideTheFolder(t *testing.T) {
	program := &pb.Program{Files: []*pb.ProgramFile{{Path: "../../x"}}}
	_, err := newWorkspace(t.TempDir(), program, nil, nil)
	Fails(t, err, "outside the program's folder")
}
