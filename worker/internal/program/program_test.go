//go:build linux

package program

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const spin = "while :; do :; done"

// runScript runs a shell script on four jobs, and checks that it leaves no process and no file behind.
func runScript(ctx context.Context, t *testing.T, budget time.Duration, script string) (*pb.Result, error) {
	t.Helper()
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	result, err := Run(ctx, Job{
		Instance: Generated(t, 4, 0.9, 0.25, 0.75, 1), Seed: 7, Files: map[string][]byte{"bin/mine": []byte("#!/bin/sh\n" + script)},
		Algorithm: &pb.Algorithm{
			Budget: &pb.Budget{CpuNanos: int64(budget)}, Params: map[string]string{"k": "two words; $HOME"},
			Program: &pb.Program{
				Command: []string{"./bin/mine", "{instance}", "{seed}", "{k}", "{{k}}"}, Format: "wtsds", MemoryBytes: 64 << 20,
				Files: []*pb.ProgramFile{{Path: "bin/mine", Executable: true}},
			},
		},
	})
	Equal(t, "processes left", len(ProcessesWith(t, "TMPDIR="+temporary)), 0)
	Equal(t, "files left", len(Must(filepath.Glob(temporary+"/wtgrid-*"))(t)), 0)
	return result, err
}

func TestTheBestSequenceIsKeptAndTheRestIsLog(t *testing.T) {
	t.Setenv("WTGRID_TOKEN", "secret")
	result := Must(runScript(context.Background(), t, time.Minute,
		`grep Size "$1"; echo "$2|$3|$4|${WTGRID_TOKEN-no token}"; echo 0 1 2 3; echo 1234; echo "[3, 2, 1, 0]"; echo note >&2; printf '2 3 0 1'`))(t)
	in := Generated(t, 4, 0.9, 0.25, 0.75, 1)
	Equal(t, "objective", result.Objective, min(in.Evaluate([]int{0, 1, 2, 3}), in.Evaluate([]int{3, 2, 1, 0}), in.Evaluate([]int{2, 3, 0, 1})))
	Equal(t, "sequences", result.Iterations, 3)
	Equal(t, "log", result.Log, "Problem Size: 4\n7|two words; $HOME|{k}|no token\n1234\nnote")
}

func TestTheWholeTreeIsMeteredAndEnded(t *testing.T) {
	for name, script := range map[string]string{
		"a child":                "sh -c '" + spin + "'",
		"a daemon":               "(setsid sh -c 'trap \"\" TERM; " + spin + "' &); sleep 1000",
		"many short children":    "while :; do /bin/true; done",
		"endless output":         "while :; do echo chatter; done",
		"a line that never ends": "tr '\\0' 7 < /dev/zero",
	} {
		result := Must(runScript(context.Background(), t, 200*time.Millisecond, "echo 0 1 2 3; "+script))(t)
		if result.CpuNanos < int64(200*time.Millisecond) || result.Note != "" || len(result.Log) > 2*tailBytes+10 {
			t.Errorf("%s: %v of CPU time, %d bytes of log, note %q", name, time.Duration(result.CpuNanos), len(result.Log), result.Note)
		}
	}
}

func TestWhatAProgramLeavesRunningIsEnded(t *testing.T) {
	Must(runScript(context.Background(), t, time.Minute, "setsid sleep 1000 & echo 0 1 2 3"))(t)
}

func TestFailuresShowTheirCause(t *testing.T) {
	for script, want := range map[string]string{
		"echo 0 1 2 3; kill -SEGV $$": "crashed: signal 11 (segmentation fault)",
		"exit 3":                      "failed with exit status 3",
		"echo working":                "printed no sequence of 4 jobs\nstandard output ends: working",
		"sleep 1000":                  "and was ended after sitting idle",
		spin:                          "does it flush its output?",
		"echo 1 2 3 4; sleep 1000":    "the sequence looks 1-based",
		"echo 0 1 2 3; echo 0 1 1 3":  "job 1 appears twice",
		"echo 0 1 2":                  "the sequence has 3 jobs, but the instance has 4",
	} {
		_, err := runScript(context.Background(), t, 100*time.Millisecond, "echo 'last words' >&2; "+script)
		Fails(t, err, want, "standard error ends: last words")
	}
}

func TestTheMemoryLimitCoversChildren(t *testing.T) {
	_, err := runScript(context.Background(), t, time.Minute, "echo 0 1 2 3; (head -c 500m /dev/zero; sleep 1000) | tail")
	Fails(t, err, "passed its memory limit of 64MiB")
}

func TestCancellingEndsTheTree(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	started := filepath.Join(t.TempDir(), "started")
	go func() {
		for _, err := os.Stat(started); err != nil; _, err = os.Stat(started) {
			time.Sleep(5 * time.Millisecond)
		}
		cancel()
	}()
	_, err := runScript(ctx, t, time.Hour, "setsid sleep 1000 & touch "+started+"; "+spin)
	Equal(t, "cancelled", strings.Contains(err.Error(), "canceled"), true)
}

func TestAFileCannotLieOutsideTheFolder(t *testing.T) {
	_, _, err := layOut(t.TempDir(), &pb.Program{Files: []*pb.ProgramFile{{Path: "../../x"}}}, nil, nil)
	Fails(t, err, "outside the program's folder")
}
