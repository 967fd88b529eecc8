// Package anneal has simulated annealing with the self-tuning modified Lam schedule.
package anneal

import (
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

const (
	insert   = "insert"
	swap     = "swap"
	scramble = "scramble"
)

// Definitions returns the annealers as solvers.
func Definitions() []solver.Definition {
	const moveDoc, iteration = "how a neighbour is made", "one move tried"
	move := solver.ChoiceParam("move", []string{insert, swap, scramble}, moveDoc)
	budget := solver.Budget{Iterations: 1_000_000}
	return []solver.Definition{{
		Name: "sa-h", Summary: "modified Lam annealing from the ATCS sequence (Cicirello 2007)",
		Iteration: iteration, Revision: 1, Params: []solver.Param{move}, DefaultBudget: budget, Solver: annealing{},
	}, {
		Name: "sa-r", Summary: "modified Lam annealing from a random sequence (Cicirello 2007)",
		Iteration: iteration, Revision: 1, Params: []solver.Param{move}, DefaultBudget: budget, Solver: annealing{fromRandom: true},
	}, {
		Name: "sa", Summary: "modified Lam annealing from ATCS, with restarts (Cicirello and Smith 2005)",
		Iteration: iteration, Revision: 1, DefaultBudget: solver.Budget{Evaluations: 20_000_000}, Solver: annealing{restarts: true},
		Params: []solver.Param{
			solver.ChoiceParam("move", []string{swap, insert, scramble}, moveDoc),
			solver.IntParam("restarts", 0, 0, 1_000_000, "times to start again from ATCS; the runs share the budget equally"),
		},
	}}
}

type annealing struct{ fromRandom, restarts bool }

func (a annealing) Solve(run *solver.Run) error {
	in := run.Instance()
	var start []int
	if a.fromRandom {
		start = run.Rand().Perm(in.Size())
	} else {
		start = dispatch.ATCS(in).Sequence(in)
	}
	dispatch.Submit(run, start)
	if in.Size() < 2 {
		return nil
	}
	rounds := 1.0
	if a.restarts {
		rounds += float64(run.Int("restarts"))
	}
	w, step, err := newWalker(run, start)
	if err != nil {
		return err
	}
	defer w.line.Release()
	for round := 0.0; run.Next(); {
		progress := float64(run.Progress()*rounds) - round
		for ; progress > 1; progress-- {
			round++
			w.restart(start)
		}
		accepted := step()
		run.Spend(1)
		w.schedule.update(accepted, progress)
	}
	return nil
}
