//go:build linux

package program

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/prometheus/procfs"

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
	var runner Runner
	result, err := runner.Run(ctx, Job{
		Algorithm: algorithm,
		Files:     map[string][]byte{"bin/mine": []byte("#!/bin/sh\n" + script)},
		Instance:  fourJobs(t),
		Seed:      7,
	})

	runner.Close()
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

func TestASupervisorServesRunAfterRunAndIsReplacedIfItGoes(t *testing.T) {
	var runner Runner
	defer runner.Close()
	// Each run logs its supervisor, and how many files that has open.
	run := func(ctx context.Context, script string) (*pb.Result, error) {
		command := []string{"sh", "-c", "echo of $PPID with $(ls /proc/$PPID/fd | wc -l); echo 0 1 2 3; " + script}
		program := &pb.Program{Command: command, Format: "wtsds"}
		return runner.Run(ctx, Job{Algorithm: &pb.Algorithm{Program: program}, Instance: fourJobs(t)})
	}
	supervisorOf := func(result *pb.Result) (pid, files int) {
		Must(fmt.Sscanf(result.Log, "of %d with %d", &pid, &files))(t)
		return pid, files
	}

	busy := Must(run(t.Context(), "i=0; while [ $i -lt 300000 ]; do i=$((i+1)); done; sleep 100 &"))(t)
	first, filesAtFirst := supervisorOf(busy)
	for range 20 {
		_, err := run(t.Context(), "exit 3")
		Fails(t, err, "exit status 3")
	}
	idle := Must(run(t.Context(), ""))(t)
	later, filesLater := supervisorOf(idle)
	Equal(t, "the supervisor", later, first)
	Equal(t, "it keeps no files open", filesLater < filesAtFirst+10, true)
	Equal(t, "an earlier run's time does not count", idle.CpuNanos < busy.CpuNanos, true)

	Check(t, syscall.Kill(first, syscall.SIGKILL))
	Eventually(t, "its end", func() bool { return isZombie(t, first) })
	second, _ := supervisorOf(Must(run(t.Context(), ""))(t))
	Equal(t, "after it was killed", second != first, true)

	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	_, err := run(ctx, "sleep 100")
	Fails(t, err, "deadline exceeded")
	Must(run(t.Context(), ""))(t)
}

func isZombie(t *testing.T, pid int) bool {
	stat := Must(Must(procfs.NewProc(pid))(t).Stat())(t)
	return stat.State == "Z" && stat.NumThreads == 1
}

func TestBothWaysOfListingFindTheSameDescendants(t *testing.T) {
	command := exec.Command("sh", "-c", "sleep 100 & (sleep 100; :) & wait")
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	Check(t, command.Start())
	defer func() { _ = command.Wait() }()
	defer func() { _ = syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }()

	var lister processLister
	Eventually(t, "four processes", func() bool { return len(lister.searchAll()) == 4 })
	Equal(t, "by the usual way", len(lister.descendants(0)), 4)
}
