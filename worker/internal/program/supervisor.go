//go:build unix

package program

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/protocol/placeholder"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// supervisorName is the argv[0] by which a copy of the binary knows its role.
const supervisorName = "wtgrid-supervisor"

// Any binary with a worker in it must be able to supervise, whatever its main does.
func init() {
	if len(os.Args) == 1 && os.Args[0] == supervisorName {
		os.Exit(supervisorMain())
	}
}

func supervisorMain() (exitCode int) {
	ctx, cancel := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	defer cancel()

	requests := make(chan request)
	go func() {
		// Standard input ends when the worker cancels a run, has no more, or dies.
		defer cancel()
		for decoder := gob.NewDecoder(os.Stdin); ; {
			var asked request
			if decoder.Decode(&asked) != nil {
				return
			}
			requests <- asked
		}
	}()

	responses := gob.NewEncoder(os.Stdout)
	for {
		select {
		case <-ctx.Done():
			return 0
		case asked := <-requests:
			if responses.Encode(supervise(ctx, asked)) != nil {
				return 1
			}
		}
	}
}

// supervisor follows one run of a program.
type supervisor struct {
	instance    *problem.Instance
	budget      time.Duration
	memoryBytes int64
	target      int64

	tree           *tree
	result         solver.Result
	stdout, stderr tail
	// stopped is set if the supervisor, rather than the program, ended the run.
	stopped stopReason
}

func supervise(ctx context.Context, asked request) response {
	s := supervisor{target: asked.Target, result: solver.Result{Objective: math.MaxInt64}}
	err := s.run(ctx, asked)

	answer := response{
		Result: s.result,
		Log:    strings.TrimSpace(s.stdout.String() + "\n" + s.stderr.String()),
	}
	// A process that has outlived SIGKILL would count towards the next run.
	answer.IsLast = ctx.Err() != nil || s.tree != nil && s.tree.reap()
	if err != nil {
		answer.Failure = s.explain(err)
		return answer
	}
	answer.Meter = s.tree.meter()
	return answer
}

// explain adds the end of the program's output to the cause of a failure.
func (s *supervisor) explain(cause error) string {
	const stdoutBytes, stderrBytes = 300, 2000
	message := cause.Error()
	if stdout := s.stdout.String(); stdout != "" && s.result.Sequence == nil {
		message += "\nstandard output ends: " + lastBytes(stdout, stdoutBytes)
	}
	if stderr := s.stderr.String(); stderr != "" {
		message += "\nstandard error ends: " + lastBytes(stderr, stderrBytes)
	}
	return message
}

// run gives the program a workspace, executes it there, and removes the workspace.
func (s *supervisor) run(ctx context.Context, asked request) error {
	var algorithm pb.Algorithm
	if err := proto.Unmarshal(asked.Algorithm, &algorithm); err != nil {
		return err
	}
	instance, err := problem.Decode(asked.Instance)
	if err != nil {
		return err
	}
	s.instance = instance
	s.budget = wire.Budget(algorithm.GetBudget()).Time
	s.memoryBytes = algorithm.GetProgram().GetMemoryBytes()

	root, err := os.MkdirTemp("", "wtgrid-run-")
	if err != nil {
		return fmt.Errorf("cannot make the run's folder in the worker's TMPDIR: %w", err)
	}
	defer forceRemove(root)
	space, err := newWorkspace(root, algorithm.GetProgram(), asked.Files, instance)
	if err != nil {
		return err
	}

	words, err := placeholder.Fill(&algorithm, space.instancePath, asked.Seed)
	if err != nil {
		return err
	}
	return s.execute(ctx, words, space.workDir)
}

// execute starts the program, watches it, ends its tree, and reads the rest of its output.
func (s *supervisor) execute(ctx context.Context, words []string, dir string) error {
	stdout, programsStdout, err := os.Pipe()
	if err != nil {
		return err
	}
	defer stdout.Close()
	stderr, programsStderr, err := os.Pipe()
	if err != nil {
		return errors.Join(err, programsStdout.Close())
	}
	defer stderr.Close()
	newCommand := func() *exec.Cmd {
		command := exec.Command(words[0], words[1:]...)
		command.Dir = dir
		// Python would otherwise hold its sequences back in a buffer, and lose them at the limit.
		command.Env = append(os.Environ(), "PYTHONUNBUFFERED=1", "PWD="+dir)
		command.Stdout = programsStdout
		command.Stderr = programsStderr
		return command
	}

	started := time.Now()
	s.tree, err = startTree(newCommand)
	defer s.tree.release()
	_ = programsStdout.Close()
	_ = programsStderr.Close()
	if err != nil {
		return fmt.Errorf("the program cannot be started: %w", err)
	}
	sequences := make(chan sequenceLine, 64)
	go readSequences(stdout, s.instance.Size(), sequences, &s.stdout)
	stderrRead := make(chan struct{})
	go func() {
		_, _ = io.Copy(&s.stderr, stderr)
		close(stderrRead)
	}()

	failure := s.watch(ctx, sequences)
	exit, exited := s.tree.exitStatus()
	s.result.CPU = s.tree.kill()
	s.result.Wall = time.Since(started)

	// With the tree gone the pipes end, unless a process has escaped it.
	timeout := time.AfterFunc(time.Second, func() {
		_ = stdout.Close()
		_ = stderr.Close()
	})
	defer timeout.Stop()
	for line := range sequences {
		if failure == nil && (exited || !line.unfinished) {
			failure = s.consider(line.sequence, s.result.CPU)
		}
	}
	<-stderrRead

	exitedByItself := exited && s.stopped == notStopped
	switch {
	case exitedByItself && exit.Signaled():
		return fmt.Errorf("the program crashed: signal %d (%v)", exit.Signal(), exit.Signal())
	case exitedByItself && exit.ExitStatus() != 0:
		return fmt.Errorf("the program failed with exit status %d", exit.ExitStatus())
	case failure == nil && s.result.Sequence == nil:
		return s.noSequenceError()
	}
	return failure
}

// consider checks a sequence that the program printed, and keeps it if it is the best so far.
func (s *supervisor) consider(sequence []int, cpu time.Duration) error {
	if err := s.instance.Check(sequence); err != nil {
		return fmt.Errorf("the program printed an invalid sequence: %w", err)
	}

	s.result.Iterations++
	objective := s.instance.Evaluate(sequence)
	if objective < s.result.Objective {
		s.result.Sequence = sequence
		s.result.Objective = objective
		s.result.Trace.Add(solver.Improvement{CPU: cpu, Iteration: s.result.Iterations, Objective: objective})
	}
	return nil
}

func (s *supervisor) noSequenceError() error {
	message := fmt.Sprintf("the program printed no sequence of %d jobs", s.instance.Size())
	switch s.stopped {
	case reachedTarget:
		message += " before the target"
	case usedBudget:
		message += fmt.Sprintf(" within its %v; does it flush its output?", s.budget)
	case satIdle:
		message += ", and was " + s.result.Note
	}
	return errors.New(message)
}
