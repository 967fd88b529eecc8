package ils

import (
	"fmt"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func init() {
	solver.Register(solver.Definition{Name: "cold", Iteration: "one", Parallel: true, Solver: solver.Func(visitCold)})
}

// visitCold fails if windows that accept little that is worse make the whole sequence much worse.
func visitCold(run *solver.Run) error {
	search := New(run, simd.Supported())
	defer search.Release()
	c := search.chains[0].(*chain)
	for visit := range 25 {
		before := run.Instance().Evaluate(c.current)
		c.visitWindows(run, 0.05)
		if after := run.Instance().Evaluate(c.current); after > 2*before {
			return fmt.Errorf("visit %d raised the cost from %d to %d", visit, before, after)
		}
	}
	return nil
}

// Windows are searched apart, so it is where they meet that a forbidden setup could slip in.
func TestWindowsMeetWithoutForbiddenSetups(t *testing.T) {
	source := random.New(5)
	data := Generated(t, 900, 0.6, 0.25, 0.25, 6).Data()
	for i := range data.Setups {
		if source.IntN(2) == 0 {
			data.Setups[i] = 1_000_000
		}
	}
	job := solver.Job{Instance: Must(problem.New(data))(t), Solver: "cold", Budget: solver.Budget{Iterations: 1e9}}
	for _, job.Threads = range []int{1, 4} {
		Must(solver.Solve(t.Context(), job))(t)
	}
}

func TestEveryThreadGetsAWindowIfTheyAreWideEnough(t *testing.T) {
	for _, c := range []struct{ jobs, threads, want int }{
		{jobs: 400, threads: 1, want: 1},
		{jobs: 401, threads: 1, want: 2},
		{jobs: 299, threads: 8, want: 1},
		{jobs: 300, threads: 8, want: 2},
		{jobs: 1000, threads: 2, want: 3},
		{jobs: 1000, threads: 64, want: 6},
	} {
		Equal(t, fmt.Sprint(c), countWindows(c.jobs, c.threads), c.want)
	}
}
