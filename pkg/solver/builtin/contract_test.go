package builtin_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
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
	last := result.Trace[len(result.Trace)-1]
	falling := func(a, b solver.Improvement) int { return cmp.Compare(b.Objective, a.Objective) }
	if last.Objective != result.Objective || !slices.IsSortedFunc(result.Trace, falling) {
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
	for _, choice := range []struct {
		solver, param string
		values        []string
	}{
		{solver: "sa-r", param: "move", values: []string{"swap", "scramble"}},
		{solver: "sa", param: "restarts", values: []string{"3"}},
		{solver: "vbss", param: "bias", values: []string{"0", "1000"}},
		{solver: "hbss", param: "bias", values: []string{"0"}},
		{solver: "ga", param: "crossover", values: []string{"ox", "pmx", "upmx", "cx"}},
		{solver: "ga", param: "population", values: []string{"2"}},
		{solver: "lds", param: "discrepancies", values: []string{"100"}},
		{solver: "exact", param: "kicks", values: []string{"0"}},
	} {
		for _, value := range choice.values {
			jobs = append(jobs, solver.Job{Solver: choice.solver, Params: map[string]string{choice.param: value}})
		}
	}
	return jobs
}

// eachSolver runs a test for each variant, on an instance that its solver accepts.
func eachSolver(t *testing.T, in *problem.Instance, test func(*testing.T, solver.Job)) {
	for _, job := range variants() {
		t.Run(fmt.Sprint(job.Solver, job.Params), func(t *testing.T) {
			job.Instance = in
			job.Seed = 7
			definition := Must(solver.Lookup(job.Solver))(t)
			if !definition.Releases {
				job.Instance = edited(t, job.Instance, func(d *problem.Data) { d.Release = nil })
			}
			if definition.Check(job.Instance) != nil {
				job.Instance = edited(t, job.Instance, func(d *problem.Data) { d.Setups = nil })
			}
			test(t, job)
		})
	}
}

func sameRun(a, b solver.Result) bool {
	sameEffort := a.Iterations == b.Iterations && a.Evaluations == b.Evaluations
	return sameEffort && a.Bound == b.Bound && slices.Equal(a.Sequence, b.Sequence)
}

func TestSolversAreSoundAndRepeatable(t *testing.T) {
	usual := Generated(t, 30, 0.6, 0.25, 0.75, 1)
	instances := map[string]*problem.Instance{
		"1 job":     Generated(t, 1, 0.9, 0.25, 0.25, 1),
		"2 jobs":    Generated(t, 2, 0.9, 0.25, 0.25, 1),
		"600 jobs":  Generated(t, 600, 0.6, 0.25, 0.25, 1),
		"usual":     usual,
		"weights 0": edited(t, usual, func(d *problem.Data) { clear(d.Weights) }),
		"no setups": edited(t, usual, func(d *problem.Data) { d.Setups = nil }),
		"no time": edited(t, usual, func(d *problem.Data) {
			d.Setups = nil
			d.Header = nil
			d.Due[0] = -1
			clear(d.Processing)
		}),
		"negative due dates": edited(t, usual, func(d *problem.Data) {
			d.Header = nil
			d.Due = slices.Repeat([]int64{-500}, 30)
		}),
		"largest values": edited(t, usual, func(d *problem.Data) {
			d.Due[0] = problem.MaxValue
			d.Weights[1] = 1 << 30
			d.Processing[2] = 1 << 31
		}),
	}
	source := random.New(1)
	for i := range 12 {
		instances[fmt.Sprint("awkward ", i)] = Awkward(t, source, 3+source.IntN(70))
	}
	for _, name := range slices.Sorted(maps.Keys(instances)) {
		instances[name+", released"] = WithReleases(t, source, instances[name])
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
		job.Budget = solver.Budget{Time: time.Hour}
		job.Target = math.MaxInt64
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
	instances := []*problem.Instance{
		Generated(t, 24, 0.3, 0.25, 0.75, 4),
		Generated(t, 24, 0.6, 0.25, 0.75, 4),
		Generated(t, 130, 0.6, 0.75, 0.25, 4),
	}
	for range 20 {
		instances = append(instances, Awkward(t, source, 4+source.IntN(12)))
	}
	jobs := []solver.Job{{Solver: "sa-r"}, {Solver: "ils"}, {Solver: "exact", Params: map[string]string{"kicks": "0"}}}
	for i, in := range instances {
		for _, job := range jobs {
			job.Instance = in
			job.Budget.Iterations = 300
			t.Setenv("WTGRID_SIMD", "scalar")
			plain := solve(t, job)
			for _, level := range []string{"avx2", "avx512"} {
				t.Setenv("WTGRID_SIMD", level)
				if !sameRun(plain, solve(t, job)) {
					t.Errorf("%s on instance %d differs between scalar and %s", job.Solver, i, level)
				}
			}
		}
	}
}
