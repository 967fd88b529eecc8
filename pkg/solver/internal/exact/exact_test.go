package exact

import (
	"context"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
)

func shaped(t *testing.T, shape generate.Shape, jobs int) *problem.Instance {
	return Must(generate.Instance(generate.Params{Jobs: jobs, Tau: 0.6, R: 0.5, Shape: shape, Seed: 3}))(t)
}

func solve(t *testing.T, name string, in *problem.Instance, iterations int64) solver.Result {
	t.Helper()
	job := solver.Job{Instance: in, Solver: name, Seed: 1, Budget: solver.Budget{Iterations: iterations}}
	return Must(solver.Solve(t.Context(), job))(t)
}

// withJob adds a job whose setups are those of job 0.
func withJob(t *testing.T, in *problem.Instance, processing, weight int64) *problem.Instance {
	data := problem.Data{
		Processing: append([]int64{processing}, in.Processing()...),
		Weights:    append([]int64{weight}, in.Weights()...),
		Due:        append([]int64{in.Due()[1]}, in.Due()...),
	}
	for from := -1; from <= in.Size(); from++ {
		setups := in.SetupsAfter(max(min(from, 0), from-1))
		data.Setups = append(append(data.Setups, setups[0]), setups...)
	}
	return Must(problem.New(data))(t)
}

func withTimesScaled(t *testing.T, in *problem.Instance, factor int64) *problem.Instance {
	data := Must(problem.Decode(in.Encode()))(t).Data()
	data.Header = nil
	for _, times := range [][]int64{data.Processing, data.Due, data.Setups} {
		for i := range times {
			times[i] *= factor
		}
	}
	return Must(problem.New(data))(t)
}

func TestEveryShapeIsProvedAndNoSmallChangeLosesTheProof(t *testing.T) {
	for _, shape := range generate.Shapes() {
		t.Run(string(shape), func(t *testing.T) {
			t.Parallel()
			in := shaped(t, shape, 26)
			result := solve(t, "exact", in, 100_000)
			Equal(t, "proved", result.Optimal(), true)
			Equal(t, "its note", result.Note, "")

			// Beside thrice the budget, there is room for a turn or two of local search.
			enough := 3*result.Iterations + 2000
			Equal(t, "proved by auto", solve(t, "auto", in, enough).Optimal(), true)
			scaled := solve(t, "exact", withTimesScaled(t, in, 60), enough)
			Equal(t, "the bound with times in 60ths", scaled.Bound, 60*result.Objective)
			Equal(t, "proved with a job of no time", solve(t, "exact", withJob(t, in, 0, 3), enough).Optimal(), true)
			Equal(t, "proved with a job of no weight", solve(t, "exact", withJob(t, in, 5, 0), enough).Optimal(), true)
		})
	}
}

// Without a price on it, the relaxation would pass through such a job at every changeover.
func TestAJobThatMakesOneChangeoverFreeDoesNotLoseTheProof(t *testing.T) {
	data := withJob(t, shaped(t, "families", 30), 0, 0).Data()
	for from := range 32 {
		data.Setups[from*31] = 0
	}
	clear(data.Setups[31:62])
	Equal(t, "proved", solve(t, "exact", Must(problem.New(data))(t), 20_000).Optimal(), true)
}

func TestAutoHasABoundAfterOneIteration(t *testing.T) {
	result := solve(t, "auto", Generated(t, 500, 0.6, 0.25, 0.25, 1), 1)
	if result.Bound < result.Objective/2 {
		t.Errorf("the bound is %d, and the objective %d", result.Bound, result.Objective)
	}
}

func TestProofsGoBeyondAWordOfJobs(t *testing.T) {
	Equal(t, "proved", solve(t, "exact", shaped(t, "plain", 140), 100_000).Optimal(), true)
}

func TestAutoBoundsALargeInstance(t *testing.T) {
	result := solve(t, "auto", Generated(t, 500, 0.9, 0.25, 0.25, 1), 3000)
	if result.Bound < result.Objective/100*95 {
		t.Errorf("the bound is %d, and the objective %d", result.Bound, result.Objective)
	}
	Equal(t, "its note", result.Note, "no proof: the budget is too small to try one on 500 jobs")
}

func init() {
	solve := func(run *solver.Run, search *ils.Search, level simd.Level) {
		explain(run, newAttempt(run, sharing{allowance: 0.1}, level).carryOut(search, 0))
	}
	params := []solver.Param{memoryParam}
	solver.Register(solver.Definition{Name: "tenth", Iteration: "any", Params: params, Solver: ils.WithSearch(solve)})
}

func TestAProofOutOfReachGetsOnlyItsAllowance(t *testing.T) {
	result := solve(t, "tenth", Generated(t, 130, 0.6, 0.75, 0.25, 1), 30_000)
	Equal(t, "its note", result.Note, "no proof: it did not seem within reach of the budget")
	if result.Iterations < 3000 || result.Iterations > 3010 || result.Bound == 0 {
		t.Errorf("it took %d iterations for a bound of %d", result.Iterations, result.Bound)
	}
}

func TestExactSaysWhyItHasNoProof(t *testing.T) {
	usual := Generated(t, 40, 0.6, 0.25, 0.75, 1)
	long := Generated(t, 30, 0.6, 0.25, 0.75, 1).Data()
	long.Processing[0], long.Weights[0] = 1e12, 1
	for want, job := range map[string]solver.Job{
		"memory=1MiB is far too little for 80 jobs":    {Instance: Generated(t, 80, 0.6, 0.25, 0.75, 1)},
		"its tables need up to memory=32MiB, not 1MiB": {Instance: usual},
		"the horizon is too long beside the usual job": {Instance: Must(problem.New(long))(t)},
		"the budget ended":                             {Instance: usual, Budget: solver.Budget{Iterations: 20}},
		"the run was stopped":                          {Instance: usual, Target: 1e9},
	} {
		job.Solver, job.Params = "exact", map[string]string{"memory": "1MiB"}
		result := Must(solver.Solve(context.Background(), job))(t)
		Equal(t, "proved", result.Optimal(), false)
		Contains(t, result.Note, "no proof: ", want)
	}
}
