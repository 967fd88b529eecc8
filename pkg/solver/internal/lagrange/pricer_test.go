package lagrange_test

import (
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

func init() {
	solver.Register(solver.Definition{Name: "bound", Iteration: "one pass", Solver: solver.Func(bound)})
}

// bound starts from a poor sequence, so that the relaxation cannot just echo an optimal one.
func bound(run *solver.Run) error {
	in := run.Instance()
	dispatch.Submit(run, run.Rand().Perm(in.Size()))
	relaxation, err := lagrange.New(in, run.BestSequence(), 1<<30, simd.Scalar)
	if err != nil {
		return err
	}
	pricer := lagrange.NewPricer(run, relaxation, nil)
	pricer.Tighten()
	run.Prove(pricer.Bound())
	return nil
}

func TestTheBoundIsNeverAboveTheOptimumAndMostlyCloseToIt(t *testing.T) {
	var near int
	for seed := range uint64(20) {
		in := Generated(t, 7, 0.7, 0.5, 0.75, seed)
		job := solver.Job{Instance: in, Solver: "bound", Budget: solver.Budget{Iterations: 10_000}}
		result := Must(solver.Solve(t.Context(), job))(t)
		want := Optimum(in)
		if result.Bound > want {
			t.Errorf("seed %d: the bound is %d, and the optimum %d", seed, result.Bound, want)
		}
		if result.Bound >= want*9/10 {
			near++
		}
	}
	if near < 15 {
		t.Errorf("only %d bounds of 20 are within a tenth of the optimum", near)
	}
}
