package solver_test

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func TestThreadsShareTheBudget(t *testing.T) {
	countAll := func(run *solver.Run) error {
		for run.Next() {
			run.Spend(1)
		}
		return nil
	}
	for _, total := range []int64{1, 2, 10, 1001} {
		job := solver.Job{Threads: 3, Budget: solver.Budget{Iterations: total}}
		Equal(t, "iterations", Must(scripted(t, job, countAll))(t).Iterations, total)
		job.Budget = solver.Budget{Evaluations: total}
		Equal(t, "evaluations", Must(scripted(t, job, countAll))(t).Evaluations, total)
	}
}

func TestEveryThreadHasTheWholeTimeAndAllOfItIsCounted(t *testing.T) {
	const each = 20 * time.Millisecond
	job := solver.Job{Threads: 3, Budget: solver.Budget{Time: each}}
	result := Must(scripted(t, job, func(run *solver.Run) error {
		for run.Next() {
			run.Spend(1)
		}
		return nil
	}))(t)
	if result.CPU < 5*each/2 {
		t.Errorf("three threads of %v used %v", each, result.CPU)
	}
}

func TestTheBestThreadWins(t *testing.T) {
	objectives := make(chan int64, 4)
	result := Must(scripted(t, solver.Job{Threads: 4}, func(run *solver.Run) error {
		objectives <- run.Best()
		return nil
	}))(t)
	close(objectives)
	var seen []int64
	for objective := range objectives {
		seen = append(seen, objective)
	}
	Equal(t, "threads", len(seen), 4)
	Equal(t, "objective", result.Objective, slices.Min(seen))
	Equal(t, "the threads drew the same sequence", slices.Min(seen) == slices.Max(seen), false)
}

func TestAFailingThreadIsAnError(t *testing.T) {
	job := solver.Job{Threads: 2, Budget: solver.Budget{Iterations: math.MaxInt32}}
	_, err := scripted(t, job, func(*solver.Run) error { panic("oops") })
	Fails(t, err, "panicked: oops")
	_, err = scripted(t, job, func(*solver.Run) error { return errors.New("its own error") })
	Fails(t, err, "its own error")
}

func TestNegativeThreadsAreRefused(t *testing.T) {
	_, err := scripted(t, solver.Job{Threads: -1}, func(*solver.Run) error { return nil })
	Fails(t, err, "threads must not be negative")
}
