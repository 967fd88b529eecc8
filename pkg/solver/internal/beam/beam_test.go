package beam_test

import (
	"math"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/beam"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

func init() {
	solver.Register(solver.Definition{
		Name:      "beam",
		Iteration: "none",
		Solver: solver.Func(func(run *solver.Run) error {
			in := run.Instance()
			dispatch.Submit(run, beam.New(in, fluid.Solve(in, 0, func(int) bool { return true })).Run(run, 1000))
			return nil
		}),
	})
}

// optimum finds the least cost of every set of jobs that could come first.
func optimum(in *problem.Instance) int64 {
	costs := slices.Repeat([]int64{math.MaxInt64}, 1<<in.Size())
	ends := make([]int64, len(costs))
	costs[0] = 0
	for set := range costs {
		for job, duration := range in.Processing() {
			if next := set | 1<<job; next != set {
				ends[next] = ends[set] + duration
				cost := in.Weights()[job] * max(0, ends[next]-in.Due()[job])
				costs[next] = min(costs[next], costs[set]+cost)
			}
		}
	}
	return costs[len(costs)-1]
}

func TestAWideBeamFindsTheOptimumOfASmallInstance(t *testing.T) {
	source := random.New(1)
	for range 200 {
		var data problem.Data
		n := 1 + source.IntN(9)
		for range n {
			data.Processing = append(data.Processing, int64(1+source.IntN(30)))
			data.Weights = append(data.Weights, int64(source.IntN(6)))
			data.Due = append(data.Due, int64(source.IntN(12*n)))
		}
		data.Weights[0]++
		in := Must(problem.New(data))(t)
		result := Must(solver.Solve(t.Context(), solver.Job{Instance: in, Solver: "beam"}))(t)
		Equal(t, "objective", result.Objective, optimum(in))
	}
}
