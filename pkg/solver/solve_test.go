package solver_test

import (
	"context"
	"errors"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// behaviour is what the solver "scripted" does after offering a sequence.
var behaviour func(*solver.Run) error

func init() {
	solver.Register(solver.Definition{
		Name: "scripted", Iteration: "one",
		Params: []solver.Param{
			solver.IntParam("depth", 2, 0, 9, ""), solver.FloatParam("rate", 0.5, 0, 1, ""),
			solver.ChoiceParam("move", []string{"insert", "swap"}, ""), solver.SizeParam("memory", 1<<30, 1<<20, ""),
		},
		Solver: solver.Func(func(run *solver.Run) error {
			sequence := run.Rand().Perm(run.Instance().Size())
			run.Offer(sequence, run.Instance().Evaluate(sequence))
			return behaviour(run)
		}),
	})
}

func scripted(t *testing.T, job solver.Job, behave func(*solver.Run) error) (solver.Result, error) {
	behaviour = behave
	job.Solver = "scripted"
	job.Instance = Generated(t, 5, 0.9, 0.25, 0.25, 1)
	return solver.Solve(context.Background(), job)
}

func TestAMisbehavingSolverIsAnError(t *testing.T) {
	for want, behave := range map[string]func(*solver.Run) error{
		"panicked: oops":      func(*solver.Run) error { panic("oops") },
		"wrong objective":     func(run *solver.Run) error { run.Offer(run.BestSequence(), 1); return nil },
		"job 0 appears twice": func(run *solver.Run) error { run.Offer([]int{0, 0, 1, 2, 3}, 1); return nil },
		"wrong lower bound":   func(run *solver.Run) error { run.Prove(run.Best() + 1); return nil },
		"is not declared":     func(run *solver.Run) error { run.Int("width"); return nil },
		"its own error":       func(*solver.Run) error { return errors.New("its own error") },
	} {
		result, err := scripted(t, solver.Job{}, behave)
		Fails(t, err, want)
		Equal(t, "a failed run is optimal", result.Optimal(), false)
	}
}

func TestASolverThatIgnoresItsBudgetIsAbandoned(t *testing.T) {
	released, returned := make(chan struct{}), make(chan struct{})
	job := solver.Job{Budget: solver.Budget{Iterations: 1}, Patience: 50 * time.Millisecond}
	_, err := scripted(t, job, func(run *solver.Run) error {
		defer close(returned)
		for ; ; run.Next() {
			select {
			case <-released:
				return nil
			default:
			}
		}
	})
	close(released)
	<-returned
	Equal(t, "abandoned", errors.Is(err, solver.ErrAbandoned), true)
}

func TestTimeIsCPUTime(t *testing.T) {
	stopped := false
	Must(scripted(t, solver.Job{Budget: solver.Budget{Time: 100 * time.Millisecond}}, func(run *solver.Run) error {
		time.Sleep(150 * time.Millisecond)
		stopped = run.Stopped()
		return nil
	}))(t)
	Equal(t, "sleeping used up the budget", stopped, false)
}

func TestParametersAreCheckedAndCanonical(t *testing.T) {
	definition := Must(solver.Lookup("scripted"))(t)
	params := Must(definition.Resolve(map[string]string{"depth": "3.0", "move": "SWAP", "memory": "2048 MiB"}))(t)
	Equal(t, "values", params["depth"]+" "+params["rate"]+" "+params["move"]+" "+params["memory"], "3 0.5 swap 2GiB")
	for _, wrong := range []struct{ name, value, want string }{
		{"dept", "1", `did you mean "depth"`},
		{"depth", "2.5", "whole number from 0 to 9"},
		{"rate", "NaN", "from 0 to 1"},
		{"move", "swop", `did you mean "swap"`},
		{"memory", "lots", "a size such as"},
		{"memory", "1kB", "at least 1MiB"},
	} {
		_, err := definition.Resolve(map[string]string{wrong.name: wrong.value})
		Fails(t, err, wrong.want)
	}
}

func TestATraceStaysShortAndKeepsItsEnds(t *testing.T) {
	var trace solver.Trace
	for i := int64(1); i <= 1_000_000; i++ {
		trace.Add(solver.Improvement{CPU: time.Duration(i) * time.Microsecond, Objective: -i})
	}
	if len(trace) < 100 || len(trace) > 200 || trace[0].Objective != -1 || trace[len(trace)-1].Objective != -1_000_000 {
		t.Errorf("%d points, from %v to %v", len(trace), trace[0], trace[len(trace)-1])
	}
}
