package dynasearch

import (
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func init() { solver.Register(Definition()) }

func withoutSetups(t *testing.T, in *problem.Instance) *problem.Instance {
	t.Helper()
	data := in.Data()
	data.Setups = nil
	return Must(problem.New(data))(t)
}

// bestAfterSwaps tries every set of swaps from position k on whose ranges do not overlap.
func bestAfterSwaps(in *problem.Instance, sequence []int, k int) int64 {
	best := in.Evaluate(sequence)
	for other := k; other < len(sequence); other++ {
		sequence[k], sequence[other] = sequence[other], sequence[k]
		best = min(best, bestAfterSwaps(in, sequence, other+1))
		sequence[k], sequence[other] = sequence[other], sequence[k]
	}
	return best
}

// oneStep is a solver that offers a random sequence only after one step of the descent.
func oneStep(run *solver.Run) error {
	s := newSearch(run, run.Rand().Perm(run.Instance().Size()))
	before := s.sumPrefixes()
	s.planSwaps()
	s.makeSwaps()
	run.Offer(s.jobs, before-s.gain[len(s.jobs)]) // Solve checks this claim
	return nil
}

func init() { solver.Register(solver.Definition{Name: "one-step", Solver: solver.Func(oneStep)}) }

func TestAStepMakesTheBestSetOfSwaps(t *testing.T) {
	source := random.New(1)
	for seed := range uint64(300) {
		in := withoutSetups(t, Awkward(t, source, 1+source.IntN(10)))
		want := bestAfterSwaps(in, random.New(seed).Perm(in.Size()), 0)

		result := Must(solver.Solve(t.Context(), solver.Job{Solver: "one-step", Instance: in, Seed: seed}))(t)
		Equal(t, "objective", result.Objective, want)
	}
}

func TestItFindsSmallOptima(t *testing.T) {
	for seed := range uint64(30) {
		in := withoutSetups(t, Generated(t, 7, 0.6, 0.75, 0.25, seed))
		job := solver.Job{Solver: "dynasearch", Instance: in, Budget: solver.Budget{Iterations: 50}}
		result := Must(solver.Solve(t.Context(), job))(t)
		Equal(t, "objective", result.Objective, Optimum(in))
	}
}

func TestItRefusesSetups(t *testing.T) {
	_, err := solver.Solve(t.Context(), solver.Job{Solver: "dynasearch", Instance: Generated(t, 5, 0.6, 0.25, 0.25, 1)})
	Fails(t, err, "only instances without setups")
}
