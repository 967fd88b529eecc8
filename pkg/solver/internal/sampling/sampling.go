// Package sampling has the searches that depart from ATCS's choices: at random
// (value-biased and heuristic-biased sampling) or systematically (limited
// discrepancy search).
package sampling

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/climb"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// Definitions returns the searches as solvers.
func Definitions() []solver.Definition {
	bias := func(doc string) solver.Param { return solver.FloatParam("bias", 5, 0, 1000, doc) }
	valueBias := bias("a job's chance is its ATCS index to this power")
	budget := solver.Budget{Iterations: 100}
	return []solver.Definition{{
		Name: "vbss", Summary: "value-biased stochastic sampling around ATCS (Cicirello and Smith)",
		Iteration: "one sample", Revision: 1, Params: []solver.Param{valueBias}, DefaultBudget: budget,
		Solver: sampler{newChooser: newValueBiased},
	}, {
		Name: "hbss", Summary: "heuristic-biased stochastic sampling around ATCS (Bresina)",
		Iteration: "one sample", Revision: 1, DefaultBudget: budget,
		Params: []solver.Param{bias("a job's chance is its rank to minus this power")},
		Solver: sampler{newChooser: newRankBiased},
	}, {
		Name: "vbss-hc", Summary: "vbss with lee's hill climb applied to every sample",
		Iteration: "one sample and its climb", Revision: 1, Params: []solver.Param{valueBias, climb.Window}, DefaultBudget: budget,
		Solver: sampler{newChooser: newValueBiased, climbs: true},
	}, {
		Name: "lds", Summary: "limited discrepancy search around ATCS (Harvey and Ginsberg)",
		Iteration: "one sequence, completed or cut short", Revision: 1, Deterministic: true,
		Params: []solver.Param{solver.IntParam("discrepancies", 2, 0, problem.MaxJobs, "most departures from ATCS's choice in a sequence")},
		Solver: solver.Func(limitedDiscrepancy),
	}}
}

// chooser draws the next job of a sample.
type chooser interface {
	// choose returns a place in jobs, which are those not yet sequenced.
	choose(jobs []int, now int64, last int) int
}

type sampler struct {
	newChooser func(*solver.Run, *dispatch.Index) chooser
	climbs     bool
}

func (s sampler) Solve(run *solver.Run) error {
	in := run.Instance()
	index := dispatch.ATCS(in)
	sequence := index.Sequence(in)
	var climber *climb.Climber
	if s.climbs {
		climber = climb.New(run, sequence)
	}
	notStopped := func() bool { return !run.Stopped() }
	choice := s.newChooser(run, index)
	for {
		dispatch.Submit(run, sequence)
		if s.climbs {
			climber.Climb(sequence, notStopped)
		}
		if !run.Next() {
			return nil
		}
		now, last := int64(0), problem.Start
		for k := range sequence {
			if k%256 == 255 && run.Stopped() {
				return nil
			}
			chosen := k + choice.choose(sequence[k:], now, last)
			job := sequence[chosen]
			sequence[k], sequence[chosen] = job, sequence[k]
			now += in.SetupsAfter(last)[job] + in.Processing()[job]
			last = job
		}
	}
}
