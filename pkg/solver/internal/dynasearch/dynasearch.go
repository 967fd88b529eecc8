// Package dynasearch has the iterated dynasearch of Congram, Potts and van de
// Velde, for instances without setups.
package dynasearch

import (
	"errors"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// Definition returns iterated dynasearch as a solver.
func Definition() solver.Definition {
	return solver.Definition{
		Name:      "dynasearch",
		Summary:   "iterated dynasearch, for instances without setups (Congram, Potts and van de Velde)",
		Iteration: "one kick and descent",
		Revision:  1,
		Params: []solver.Param{
			solver.IntParam("kick", 6, 1, 1000, "random swaps in a kick"),
			solver.IntParam("backtrack", 5, 1, 1_000_000, "iterations between returns to the best sequence"),
		},
		DefaultBudget: solver.Budget{Time: time.Second},
		Accepts:       refuseSetups,
		Solver:        solver.Func(iterate),
	}
}

func refuseSetups(in *problem.Instance) error {
	if in.HasSetups() {
		return errors.New("dynasearch solves only instances without setups")
	}
	return nil
}

func iterate(run *solver.Run) error {
	in := run.Instance()
	s := newSearch(run, dispatch.ATCS(in).Sequence(in))
	dispatch.Submit(run, s.jobs)
	if in.Size() < 2 {
		return nil
	}

	swaps := run.Int("kick")
	backtrack := run.Int("backtrack")
	best := slices.Clone(s.jobs)
	bestCost := run.Best()
	for iteration := 1; run.Next(); iteration++ {
		cost := s.descend()
		// Taking ties lets the search drift over plateaus.
		if cost <= bestCost {
			copy(best, s.jobs)
			bestCost = cost
		}
		if iteration%backtrack == 0 {
			copy(s.jobs, best)
		}

		s.transposeOnTime()
		s.kick(swaps)
	}
	return nil
}
