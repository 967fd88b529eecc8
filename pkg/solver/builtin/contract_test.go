package builtin_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	_ "github.com/wtgrid/wtgrid/pkg/solver/builtin"
)

// solve checks the result itself, rather than trusting Solve to.
func solve(t testing.TB, job solver.Job) solver.Result {
	t.Helper()
	result := Must(solver.Solve(context.Background(), job))(t)
	Check(t, job.Instance.Check(result.Sequence))
	if actual := job.Instance.Evaluate(result.Sequence); actual != result.Objective {
		t.Fatalf("%s claims %d for a sequence that costs %d", job.Solver, result.Objective, actual)
	}
	if last := result.Trace[len(result.Trace)-1]; last.Objective != result.Objective || !slices.IsSortedFunc(result.Trace, func(a, b solver.Improvement) int {
		return int(b.Objective - a.Objective)
	}) {
		t.Fatalf("%s's trace %v does not fall to %d", job.Solver, result.Trace, result.Objective)
	}
	return result
}

func edited(t testing.TB, in *problem.Instance, edit func(*problem.Data)) *problem.Instance {
	t.Helper()
	data := Must(problem.Decode(in.Encode()))(t).Data()
	edit(&data)
	return Must(problem.New(data))(t)
}

// variants returns a job for each solver, and for each choice that changes a solver's code path.
func variants() (jobs []solver.Job) {
	for _, definition := range solver.All() {
		jobs = append(jobs, solver.Job{Solver: definition.Name})
	}
	for _, v := range [][3]string{
		{"sa-r", "move", "swap"}, {"sa-r", "move", "scramble"}, {"sa", "restarts", "3"}, {"vbss", "bias", "0"}, {"vbss", "bias", "1000"}, {"hbss", "bias", "0"},
		{"ga", "crossover", "ox"}, {"ga", "crossover", "pmx"}, {"ga", "crossover", "upmx"}, {"ga", "crossover", "cx"}, {"ga", "population", "2"},
		{"lds", "discrepancies", "100"}, {"exact", "kicks", "0"},
	} {
		jobs = append(jobs, solver.Job{Solver: v[0], Params: map[string]string{v[1]: v[2]}})
	}
	return jobs
}

// eachSolver runs a test for each variant, on an instance that its solver accepts.
func eachSolver(t *testing.T, in *problem.Instance, test func(*testing.T, solver.Job)) {
	for _, job := range variants() {
		t.Run(fmt.Sprint(job.Solver, job.Params), func(t *testing.T) {
			job.Instance, job.Seed = in, 7
			if accepts := Must(solver.Lookup(job.Solver))(t).Accepts; accepts != nil && accepts(in) != nil {
				job.Instance = edited(t, in, func(d *problem.Data) { d.Setups = nil })
			}
			test(t, job)
		})
	}
}

func sameRun(a, b solver.Result) bool {
	return slices.Equal(a.Sequence, b.Sequence) && a.Bound == b.Bound && a.Iterations == b.Iterations && a.Evaluations == b.Evaluations
}

func TestSolversAreSoundAndRepeatable(t *testing.T) {
	usual := Generated(t, 30, 0.6, 0.25, 0.75, 1)
	instances := map[string]*problem.Instance{
		"1 job": Generated(t, 1, 0.9, 0.25, 0.25, 1), "2 jobs": Generated(t, 2, 0.9, 0.25, 0.25, 1), "600 jobs": Generated(t, 600, 0.6, 0.25, 0.25, 1),
		"usual":              usual,
		"weights 0":          edited(t, usual, func(d *problem.Data) { clear(d.Weights) }),
		"no setups":          edited(t, usual, func(d *problem.Data) { d.Setups = nil }),
		"no time":            edited(t, usual, func(d *problem.Data) { d.Setups, d.Header, d.Due[0] = nil, nil, -1; clear(d.Processing) }),
		"negative due dates": edited(t, usual, func(d *problem.Data) { d.Header, d.Due = nil, slices.Repeat([]int64{-500}, 30) }),
		"largest values": edited(t, usual, func(d *problem.Data) {
			d.Due[0], d.Weights[1], d.Processing[2] = problem.MaxValue, 1<<30, 1<<31
		}),
	}
	source := random.New(1)
	for i := range 12 {
		instances[fmt.Sprint("awkward ", i)] = Awkward(t, source, 3+source.IntN(70))
	}
	for name, in := range instances {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			eachSolver(t, in, func(t *testing.T, job solver.Job) {
				job.Budget = solver.Budget{Iterations: 12}
				first := solve(t, job)
				if Must(solver.Lookup(job.Solver))(t).Deterministic {
					job.Seed++
				}
				if second := solve(t, job); !sameRun(first, second) {
					t.Errorf("two runs differ:\n%v\n%v", first, second)
				}
			})
		})
	}
}

func TestSolversKeepToEveryKindOfBudget(t *testing.T) {
	// No solver can end by itself here: there are too many jobs for a proof.
	eachSolver(t, Generated(t, 130, 0.6, 0.25, 0.75, 2), func(t *testing.T, job solver.Job) {
		endless := Must(solver.Lookup(job.Solver))(t).DefaultBudget != solver.Budget{} && job.Solver != "exact"
		job.Budget = solver.Budget{Iterations: 5, Evaluations: math.MaxInt32}
		if got := solve(t, job).Iterations; got > 5 || endless && got != 5 {
			t.Errorf("made %d iterations of 5", got)
		}
		job.Budget = solver.Budget{Iterations: math.MaxInt32, Evaluations: 250}
		if got := solve(t, job).Evaluations; got > 250 || endless && got != 250 {
			t.Errorf("made %d evaluations of 250", got)
		}
		job.Budget = solver.Budget{Time: 10 * time.Millisecond}
		if got := solve(t, job).CPU; endless && got < job.Budget.Time {
			t.Errorf("stopped after %v of %v", got, job.Budget.Time)
		}
		job.Budget, job.Target = solver.Budget{Time: time.Hour}, math.MaxInt64
		if got := solve(t, job).Iterations; got > 1 {
			t.Errorf("made %d iterations after reaching the target", got)
		}
	})
}

func TestSolversStopWhenCancelled(t *testing.T) {
	eachSolver(t, Generated(t, 100, 0.6, 0.25, 0.75, 3), func(t *testing.T, job solver.Job) {
		ctx, cancel := context.WithTimeout(context.Background(), 20*time.Millisecond)
		defer cancel()
		job.Budget = solver.Budget{Time: time.Hour}
		result, err := solver.Solve(ctx, job)
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			t.Fatal(err)
		}
		Check(t, result.Check(job.Instance))
	})
}

func TestVectorInstructionsChangeNoResult(t *testing.T) {
	source := random.New(2)
	instances := []*problem.Instance{Generated(t, 24, 0.3, 0.25, 0.75, 4), Generated(t, 24, 0.6, 0.25, 0.75, 4), Generated(t, 130, 0.6, 0.75, 0.25, 4)}
	for range 20 {
		instances = append(instances, Awkward(t, source, 4+source.IntN(12)))
	}
	for i, in := range instances {
		for _, job := range []solver.Job{{Solver: "sa-r"}, {Solver: "ils"}, {Solver: "exact", Params: map[string]string{"kicks": "0"}}} {
			job.Instance, job.Budget = in, solver.Budget{Iterations: 300}
			t.Setenv("WTGRID_SIMD", "scalar")
			plain := solve(t, job)
			for _, level := range []string{"avx2", "avx512"} {
				if t.Setenv("WTGRID_SIMD", level); !sameRun(plain, solve(t, job)) {
					t.Errorf("%s on instance %d differs between scalar and %s", job.Solver, i, level)
				}
			}
		}
	}
}
