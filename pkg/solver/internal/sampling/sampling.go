// Package sampling has the searches that depart from ATCS's choices: at random
// (value-biased and heuristic-biased sampling) or systematically (limited
// discrepancy search).
package sampling

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/climb"
)

// Definitions returns the searches as solvers.
func Definitions() []solver.Definition {
	const discrepanciesDoc = "most departures from ATCS's choice in a sequence"
	valueBias := biasParam("a job's chance is its ATCS index to this power")
	rankBias := biasParam("a job's chance is its rank to minus this power")
	budget := solver.Budget{Iterations: 100}

	return []solver.Definition{{
		Name:          "vbss",
		Summary:       "value-biased stochastic sampling around ATCS (Cicirello and Smith)",
		Iteration:     "one sample",
		Revision:      1,
		Params:        []solver.Param{valueBias},
		DefaultBudget: budget,
		Solver:        sampler{newChooser: newValueBiased},
	}, {
		Name:          "hbss",
		Summary:       "heuristic-biased stochastic sampling around ATCS (Bresina)",
		Iteration:     "one sample",
		Revision:      1,
		Params:        []solver.Param{rankBias},
		DefaultBudget: budget,
		Solver:        sampler{newChooser: newRankBiased},
	}, {
		Name:          "vbss-hc",
		Summary:       "vbss with lee's hill climb applied to every sample",
		Iteration:     "one sample and its climb",
		Revision:      1,
		Params:        []solver.Param{valueBias, climb.Window},
		DefaultBudget: budget,
		Solver:        sampler{newChooser: newValueBiased, climbs: true},
	}, {
		Name:          "lds",
		Summary:       "limited discrepancy search around ATCS (Harvey and Ginsberg)",
		Iteration:     "one sequence, completed or cut short",
		Revision:      1,
		Deterministic: true,
		Params:        []solver.Param{solver.IntParam("discrepancies", 2, 0, problem.MaxJobs, discrepanciesDoc)},
		Solver:        solver.Func(limitedDiscrepancy),
	}}
}

func biasParam(doc string) solver.Param { return solver.FloatParam("bias", 5, 0, 1000, doc) }
