package dispatch

import (
	"cmp"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// Definitions returns the dispatch rules as solvers.
func Definitions() []solver.Definition {
	rule := func(name, summary string, sequence func(*solver.Run, *problem.Instance) []int, params ...solver.Param) solver.Definition {
		return solver.Definition{
			Name: name, Summary: summary, Revision: 1, Constructive: true, Deterministic: true, Params: params,
			Solver: solver.Func(func(run *solver.Run) error {
				run.Next()
				Submit(run, sequence(run, run.Instance()))
				return nil
			}),
		}
	}
	return []solver.Definition{
		rule("atcs", "apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo)",
			func(_ *solver.Run, in *problem.Instance) []int { return ATCS(in).Sequence(in) }),
		rule("raman", "apparent tardiness cost with the setup added to the processing time (Raman, Rachamadugu and Talbot)",
			func(_ *solver.Run, in *problem.Instance) []int { return raman(in) }),
		rule("rm", "apparent tardiness cost, blind to setups (Rachamadugu and Morton)",
			func(run *solver.Run, in *problem.Instance) []int {
				return withoutSetups(in, in.Traits(), run.Float("k")).Sequence(in)
			}, solver.FloatParam("k", 2, leastScale, 1000, "look-ahead, in mean processing times")),
		rule("edd", "earliest due date first",
			func(_ *solver.Run, in *problem.Instance) []int { return EDD(in) }),
		rule("wspt", "highest weight over processing time first",
			func(_ *solver.Run, in *problem.Instance) []int { return wspt(in) }),
	}
}

// Submit evaluates a sequence, counts that, offers it, and returns its objective.
func Submit(run *solver.Run, sequence []int) int64 {
	objective := run.Instance().Evaluate(sequence)
	run.Spend(1)
	run.Offer(sequence, objective)
	return objective
}

func raman(in *problem.Instance) []int {
	traits := in.Traits()
	rate := slackRate(traits, 5.5-traits.Tau-traits.R+traits.Eta)
	p, w, d := in.Processing(), in.Weights(), in.Due()
	return build(in, func(jobs []int, now int64, setups []int64) int {
		best, highest := 0, math.Inf(-1)
		for place, job := range jobs {
			duration := p[job] + setups[job]
			density, slackTerm := ratio(w[job], duration), float64(rate*float64(max(d[job]-duration-now, 0)))
			// log x ≤ x − 1 rules most jobs out without taking the logarithm.
			if density-0.999-slackTerm < highest {
				continue
			}
			if value := portable.Log(density) - slackTerm; value > highest || value == highest && job < jobs[best] {
				best, highest = place, value
			}
		}
		return best
	})
}

// EDD returns the jobs by due date.
func EDD(in *problem.Instance) []int {
	jobs, d := identity(in.Size()), in.Due()
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(d[a], d[b]) })
	return jobs
}

func wspt(in *problem.Instance) []int {
	jobs, p, w := identity(in.Size()), in.Processing(), in.Weights()
	slices.SortStableFunc(jobs, func(a, b int) int {
		if w[a] == 0 || w[b] == 0 {
			return cmp.Compare(w[b], w[a])
		}
		return cmp.Compare(w[b]*p[a], w[a]*p[b])
	})
	return jobs
}
