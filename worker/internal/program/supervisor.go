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

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/internal/protocol/placeholder"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// supervise is the supervisor's main.
func supervise() (exitCode int) {
	ctx, orphaned := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	defer orphaned()
	var received order
	if err := gob.NewDecoder(os.Stdin).Decode(&received); err != nil {
		return 1
	}
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		orphaned()
	}()
	s := supervision{target: received.Target, result: solver.Result{Objective: math.MaxInt64}}
	answer := report{}
	if err := s.run(ctx, received); err != nil {
		answer.Failure = s.explain(err)
	}
	answer.Result, answer.Log = s.result, strings.TrimSpace(s.stdout.String()+"\n"+s.stderr.String())
	if err := gob.NewEncoder(os.Stdout).Encode(answer); err != nil {
		return 1
	}
	return 0
}

// supervision is one run, as its supervisor sees it.
type supervision struct {
	instance       *problem.Instance
	budget         time.Duration
	memory, target int64
	tree           *tree
	result         solver.Result
	stdout, stderr tail
	// ended says why the supervisor, rather than the program, ended the run.
	ended string
}

func (s *supervision) explain(cause error) string {
	message := cause.Error()
	if stdout := s.stdout.String(); stdout != "" && s.result.Sequence == nil {
		message += "\nstandard output ends: " + stdout[max(0, len(stdout)-300):]
	}
	if stderr := s.stderr.String(); stderr != "" {
		message += "\nstandard error ends: " + stderr[max(0, len(stderr)-2000):]
	}
	return message
}

func (s *supervision) run(ctx context.Context, received order) (err error) {
	var algorithm pb.Algorithm
	if err := proto.Unmarshal(received.Algorithm, &algorithm); err != nil {
		return err
	}
	if s.instance, err = problem.Decode(received.Instance); err != nil {
		return err
	}
	s.budget, s.memory = wire.Budget(algorithm.GetBudget()).Time, algorithm.GetProgram().GetMemoryBytes()
	root, err := os.MkdirTemp("", "wtgrid-run-")
	if err != nil {
		return err
	}
	defer remove(root)
	workDir, instancePath, err := layOut(root, algorithm.GetProgram(), received.Files, s.instance)
	if err != nil {
		return err
	}
	words, err := placeholder.Fill(&algorithm, instancePath, received.Seed)
	if err != nil {
		return err
	}
	command := exec.Command(words[0], words[1:]...)
	// Python would otherwise hold its sequences back in a buffer, and lose them at the limit.
	command.Dir, command.Env = workDir, append(os.Environ(), "PYTHONUNBUFFERED=1", "PWD="+workDir)
	return s.execute(ctx, command)
}

func (s *supervision) execute(ctx context.Context, command *exec.Cmd) error {
	stdout, stdoutErr := command.StdoutPipe()
	stderr, stderrErr := command.StderrPipe()
	if err := errors.Join(stdoutErr, stderrErr); err != nil {
		return err
	}
	started := time.Now()
	var err error
	if s.tree, err = startTree(command); err != nil {
		return fmt.Errorf("the program cannot be started: %w", err)
	}
	sequences, stderrRead := make(chan printed, 64), make(chan struct{})
	go readSequences(stdout, s.instance.Size(), sequences, &s.stdout)
	go func() {
		_, _ = io.Copy(&s.stderr, stderr)
		close(stderrRead)
	}()

	err = s.watch(ctx, sequences)
	exit, exited := s.tree.exitStatus()
	s.result.CPU, s.result.Wall = s.tree.end(), time.Since(started)
	// With the tree gone the pipes end, unless a process has escaped it.
	defer time.AfterFunc(time.Second, func() { _, _ = stdout.Close(), stderr.Close() }).Stop()
	for line := range sequences {
		if err == nil && (!line.unfinished || exited) {
			err = s.consider(line.sequence, s.result.CPU)
		}
	}
	<-stderrRead
	switch {
	case exited && s.ended == "" && exit.Signaled():
		return fmt.Errorf("the program crashed: signal %d (%v)", exit.Signal(), exit.Signal())
	case exited && s.ended == "" && exit.ExitStatus() != 0:
		return fmt.Errorf("the program failed with exit status %d", exit.ExitStatus())
	case err == nil && s.result.Sequence == nil:
		return fmt.Errorf("the program printed no sequence of %d jobs%s", s.instance.Size(), s.ended)
	}
	return err
}

func (s *supervision) consider(sequence []int, cpu time.Duration) error {
	if err := s.instance.Check(sequence); err != nil {
		return fmt.Errorf("the program printed an invalid sequence: %w", err)
	}
	s.result.Iterations++
	if objective := s.instance.Evaluate(sequence); objective < s.result.Objective {
		s.result.Sequence, s.result.Objective = sequence, objective
		s.result.Trace.Add(solver.Improvement{CPU: cpu, Iteration: s.result.Iterations, Objective: objective})
	}
	return nil
}

const (
	meterEvery = 10 * time.Millisecond
	// termGrace lets a program that catches SIGTERM print its best.
	termGrace = 100 * time.Millisecond
)

// watch follows the program until it exits, must be ended, or has failed.
func (s *supervision) watch(ctx context.Context, sequences <-chan printed) error {
	meter := time.NewTicker(meterEvery)
	defer meter.Stop()
	var idle idleWatch
	var killAt <-chan time.Time
	for {
		select {
		case <-ctx.Done():
			return errors.New("the run was cancelled")
		case <-killAt:
			return nil
		case <-s.tree.childEnded:
			if _, exited := s.tree.exitStatus(); exited {
				return nil
			}
		case line, open := <-sequences:
			if !open {
				sequences = nil
				continue
			}
			if line.unfinished && s.ended != "" {
				continue
			}
			if err := s.consider(line.sequence, s.tree.cpu()); err != nil {
				return err
			}
		case <-meter.C:
			cpu, resident := s.tree.measure()
			if s.memory > 0 && resident > s.memory {
				return fmt.Errorf("the program passed its memory limit of %s", bytesize.Format(s.memory))
			}
			if reason := s.reasonToEnd(cpu, idle.observe(cpu)); reason != "" && killAt == nil {
				s.ended, killAt = reason, time.After(termGrace)
				s.tree.signal(syscall.SIGTERM)
			}
		}
	}
}

func (s *supervision) reasonToEnd(cpu, idle time.Duration) string {
	limit, longestIdle := s.budget, time.Minute
	if s.budget > 0 {
		longestIdle = min(longestIdle, 2*time.Second+2*s.budget)
	}
	if s.result.Sequence == nil {
		// A program that keeps its own time and prints only at the end overshoots a little.
		limit += s.budget/10 + 500*time.Millisecond
	}
	switch {
	case s.result.Objective <= s.target:
		return " before the target"
	case s.budget > 0 && cpu >= limit:
		return fmt.Sprintf(" within its %v; does it flush its output?", s.budget)
	case idle >= longestIdle:
		s.result.Note = fmt.Sprintf("ended after sitting idle for %v", longestIdle)
		return ", and was " + s.result.Note
	}
	return ""
}

// idleWatch measures for how long a tree has used next to no CPU: under a hundredth of a core.
type idleWatch struct{ idle, cpuWhenBusy time.Duration }

func (w *idleWatch) observe(cpu time.Duration) time.Duration {
	if w.idle += meterEvery; cpu-w.cpuWhenBusy > max(w.idle/100, 20*time.Millisecond) {
		w.idle, w.cpuWhenBusy = 0, cpu
	}
	return w.idle
}
