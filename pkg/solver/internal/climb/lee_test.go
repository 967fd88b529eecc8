package climb

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

func init() { solver.Register(Definition()) }

func solve(t *testing.T, job solver.Job) solver.Result {
	t.Helper()
	return Must(solver.Solve(t.Context(), job))(t)
}

// plainClimb is the climb with a window over the whole sequence, and every neighbour evaluated in full.
func plainClimb(in *problem.Instance, sequence []int) []int {
	for {
		steps := in.Schedule(sequence)
		costliest := slices.MaxFunc(steps, func(a, b problem.Step) int { return cmp.Compare(a.Cost, b.Cost) }).Job
		from := slices.Index(sequence, costliest)

		best := sequence
		for to := range sequence {
			swapped := slices.Clone(sequence)
			swapped[from], swapped[to] = swapped[to], swapped[from]
			others := slices.Delete(slices.Clone(sequence), from, from+1)
			inserted := slices.Insert(others, to, costliest)

			for _, neighbour := range [][]int{swapped, inserted} {
				if in.Evaluate(neighbour) < in.Evaluate(best) {
					best = neighbour
				}
			}
		}

		if slices.Equal(best, sequence) {
			return sequence
		}
		sequence = best
	}
}

func TestTheClimbEqualsItsPlainTwin(t *testing.T) {
	source := random.New(1)
	improved := 0
	for range 200 {
		in := Awkward(t, source, 1+source.IntN(20))
		start := dispatch.ATCS(in).Sequence(in)

		got := solve(t, solver.Job{Solver: "lee", Instance: in}).Sequence
		Equal(t, "sequence", fmt.Sprint(got), fmt.Sprint(plainClimb(in, start)))
		if !slices.Equal(got, start) {
			improved++
		}
	}
	Equal(t, "many were improved", improved > 20, true)
}

func TestASearchTriesTwoMovesForEachPlaceInTheWindow(t *testing.T) {
	job := solver.Job{Solver: "lee", Instance: Generated(t, 30, 0.9, 0.25, 0.75, 1)}
	job.Budget.Iterations = 1
	for window, places := range map[string]int64{"1": 1, "6": 6, "29": 29, "100": 29} {
		job.Params = map[string]string{"window": window}
		Equal(t, "evaluations, with that of ATCS, for window "+window, solve(t, job).Evaluations, 1+2*places)
	}
}
