package builtin_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// everySizeAndShape has an instance of each kind in the built-in experiment "shapes".
func everySizeAndShape() []generate.Params {
	all := []generate.Params{
		{Jobs: 240, Tau: 0.3, R: 0.25, Eta: 0.75},
		{Jobs: 240, Tau: 0.9, R: 0.75, Eta: 0.25},
		{Jobs: 1000, Tau: 0.3, R: 0.25, Eta: 0.25},
		{Jobs: 1000, Tau: 0.6, R: 0.75, Eta: 0.75},
		{Jobs: 1000, Tau: 0.5, R: 1, Shape: "plain"},
		{Jobs: 1000, Tau: 0.5, R: 0.4, Shape: "slight"},
		{Jobs: 8000, Tau: 0.5, R: 0.6, Shape: "plain"},
	}
	for _, shape := range []generate.Shape{"short", "seconds", "families", "shades", "distances"} {
		all = append(all, generate.Params{Jobs: 200, Tau: 0.5, R: 0.5, Shape: shape})
	}
	return all
}

func TestAutoIsNotFarBehindAnnealingOnAnySizeOrShape(t *testing.T) {
	for _, params := range everySizeAndShape() {
		params.Seed = 31
		t.Run(params.Name(), func(t *testing.T) {
			t.Parallel()
			job := solver.Job{Instance: Must(generate.Instance(params))(t), Seed: 1}
			// These budgets take about the same time.
			job.Solver = "sa-h"
			job.Budget.Iterations = 1_000_000
			annealed := solve(t, job).Objective
			job.Solver = "auto"
			job.Budget.Iterations = 5000
			if got := solve(t, job).Objective; got > annealed+annealed/100 {
				t.Errorf("auto ends at %d, and sa-h at %d", got, annealed)
			}
		})
	}
}

// oneOfEachSearch covers every style of ils, with and without windows, in narrow lanes and wide ones.
func oneOfEachSearch(t *testing.T) map[string]*problem.Instance {
	instances := make(map[string]*problem.Instance)
	for _, params := range []generate.Params{
		{Jobs: 150, Tau: 0.6, R: 0.25, Eta: 0.75},
		{Jobs: 450, Tau: 0.6, R: 0.25, Eta: 0.75},
		{Jobs: 50, Tau: 0.6, R: 0.5, Shape: "distances"},
		{Jobs: 420, Tau: 0.6, R: 0.5, Shape: "families"},
		{Jobs: 450, Tau: 0.6, R: 0.5, Shape: "plain"},
	} {
		in := Must(generate.Instance(params))(t)
		instances[params.Name()] = in
		instances[params.Name()+" with large weights"] = edited(t, in, func(data *problem.Data) {
			for job := range data.Weights {
				data.Weights[job] *= 1_000_003
			}
		})
	}
	return instances
}

func TestVectorInstructionsChangeNoSearchOfAnyShape(t *testing.T) {
	for name, in := range oneOfEachSearch(t) {
		job := solver.Job{Instance: in, Solver: "ils", Budget: solver.Budget{Iterations: 600}}
		t.Setenv("WTGRID_SIMD", "scalar")
		plain := solve(t, job)
		for _, level := range []string{"avx2", "avx512"} {
			t.Setenv("WTGRID_SIMD", level)
			if !sameRun(plain, solve(t, job)) {
				t.Errorf("%s differs between scalar and %s", name, level)
			}
		}
	}
}

func TestThreadsKeepToTheBudgetAndRepeatTheirResult(t *testing.T) {
	instances := oneOfEachSearch(t)
	source := random.New(3)
	for _, jobs := range []int{1, 2, 3, 4, 5, 9, 30} {
		instances[fmt.Sprint("awkward ", jobs)] = Awkward(t, source, jobs)
	}
	budgets := []solver.Budget{{Iterations: 1}, {Iterations: 500}, {Iterations: math.MaxInt32, Evaluations: 5000}}
	for name, in := range instances {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, budget := range budgets {
				for _, threads := range []int{2, 5} {
					job := solver.Job{Instance: in, Solver: "auto", Seed: 4, Threads: threads, Budget: budget}
					first := solve(t, job)
					evaluatesTooMuch := budget.Evaluations > 0 && first.Evaluations > budget.Evaluations
					if first.Iterations > budget.Iterations || evaluatesTooMuch {
						t.Errorf("%d threads exceed %v: %v", threads, budget, first)
					}
					if second := solve(t, job); !sameRun(first, second) {
						t.Errorf("two runs of %d threads with %v differ:\n%v\n%v", threads, budget, first, second)
					}
				}
			}
		})
	}
}

func TestAutoEndsAllItsThreadsOnAProof(t *testing.T) {
	in := Generated(t, 25, 0.6, 0.25, 0.75, 1)
	job := solver.Job{Instance: in, Solver: "auto", Threads: 3, Budget: solver.Budget{Time: time.Hour}}
	Equal(t, "optimal", solve(t, job).Optimal(), true)
}
