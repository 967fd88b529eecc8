// Package genetic has Cicirello's genetic algorithm and the five crossovers he compared.
package genetic

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// Definition returns the genetic algorithm as a solver.
func Definition() solver.Definition {
	const eliteDoc = "best distinct sequences that survive unchanged; one place always stays open"
	return solver.Definition{
		Name:      "ga",
		Summary:   "genetic algorithm on permutations (Cicirello 2006)",
		Iteration: "one generation",
		Revision:  1,
		Releases:  true,
		Params: []solver.Param{
			solver.ChoiceParam("crossover", []string{nwox, ox, pmx, upmx, cx}, "how two parents are mixed"),
			solver.IntParam("population", 100, 2, 10_000, "sequences in a generation"),
			solver.IntParam("elite", 3, 0, 10_000, eliteDoc),
			solver.FloatParam("crossover_rate", 0.95, 0, 1, "chance that a pair is crossed"),
			solver.FloatParam("mutation_rate", 0.65, 0, 1, "chance that a child has one job moved"),
			solver.FloatParam("upmx_rate", 0.33, 0, 1, "chance that upmx exchanges at a position"),
		},
		DefaultBudget: solver.Budget{Iterations: 1000},
		Solver:        solver.Func(evolve),
	}
}

func evolve(run *solver.Run) error {
	n := run.Instance().Size()
	size := run.Int("population")
	p := population{
		run:           run,
		indices:       make([]int, size),
		elite:         min(run.Int("elite"), size-1),
		crossoverRate: run.Float("crossover_rate"),
		mutationRate:  run.Float("mutation_rate"),
		crossover:     newCrossover(run.Choice("crossover"), n, run.Rand(), run.Float("upmx_rate")),
	}

	for range size {
		sequence := run.Rand().Perm(n)
		cost := dispatch.Submit(run, sequence)
		p.members = append(p.members, member{sequence: sequence, cost: cost})
		p.next = append(p.next, member{sequence: make([]int, n)})
		if run.Stopped() {
			return nil
		}
	}

	// Without mutation it can come to make nothing new, and would then never use up its evaluations.
	const mostBarren = 10_000
	mayStall := p.mutationRate == 0 && run.Budget().Iterations == 0 && run.Budget().Time == 0
	for barren := 0; n > 1 && barren < mostBarren && run.Next(); {
		p.breed()
		barren++
		if !mayStall || slices.ContainsFunc(p.members, func(m member) bool { return m.changed }) {
			barren = 0
		}
	}
	return nil
}
