// Package dispatch has the rules that build a sequence one job at a time.
package dispatch

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// Definitions returns the dispatch rules as solvers.
func Definitions() []solver.Definition {
	definitions := []solver.Definition{{
		Name:    "atcs",
		Summary: "apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo)",
		Solver:  rule(func(in *problem.Instance) []int { return ATCS(in).Sequence(in) }),
	}, {
		Name:    "raman",
		Summary: "apparent tardiness cost with the setup added to the processing time (Raman, Rachamadugu and Talbot)",
		Solver:  rule(raman),
	}, {
		Name:    "rm",
		Summary: "apparent tardiness cost, blind to setups (Rachamadugu and Morton)",
		Params:  []solver.Param{solver.FloatParam("k", 2, leastScale, 1000, "look-ahead, in mean processing times")},
		Solver:  solver.Func(func(run *solver.Run) error { return rachamaduguMorton(run.Float("k")).Solve(run) }),
	}, {
		Name:    "edd",
		Summary: "earliest due date first",
		Solver:  rule(EDD),
	}, {
		Name:    "wspt",
		Summary: "highest weight over processing time first",
		Solver:  rule(wspt),
	}}

	for i := range definitions {
		definitions[i].Revision = 1
		definitions[i].Constructive = true
		definitions[i].Deterministic = true
		definitions[i].Releases = true
	}
	return definitions
}

// rule is a solver that builds one sequence, as its only iteration.
type rule func(*problem.Instance) []int

func (r rule) Solve(run *solver.Run) error {
	run.Next()
	Submit(run, r(run.Instance()))
	return nil
}

// Submit evaluates a sequence, counts that, offers it, and returns its objective.
func Submit(run *solver.Run, sequence []int) int64 {
	objective := run.Instance().Evaluate(sequence)
	run.Spend(1)
	run.Offer(sequence, objective)
	return objective
}
