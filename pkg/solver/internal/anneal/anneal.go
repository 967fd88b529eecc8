// Package anneal has simulated annealing with the self-tuning modified Lam schedule.
package anneal

import (
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// The values of the parameter "move".
const (
	insert   = "insert"
	swap     = "swap"
	scramble = "scramble"
)

// Definitions returns the annealers as solvers.
func Definitions() []solver.Definition {
	const (
		moveDoc     = "how a neighbour is made"
		restartsDoc = "times to start again from ATCS; the runs share the budget equally"
		iteration   = "one move tried"
	)
	move := solver.ChoiceParam("move", []string{insert, swap, scramble}, moveDoc)
	budget := solver.Budget{Iterations: 1_000_000}

	return []solver.Definition{{
		Name:          "sa-h",
		Summary:       "modified Lam annealing from the ATCS sequence (Cicirello 2007)",
		Iteration:     iteration,
		Revision:      1,
		Releases:      true,
		Params:        []solver.Param{move},
		DefaultBudget: budget,
		Solver:        annealer{},
	}, {
		Name:          "sa-r",
		Summary:       "modified Lam annealing from a random sequence (Cicirello 2007)",
		Iteration:     iteration,
		Revision:      1,
		Releases:      true,
		Params:        []solver.Param{move},
		DefaultBudget: budget,
		Solver:        annealer{fromRandom: true},
	}, {
		Name:      "sa",
		Summary:   "modified Lam annealing from ATCS, with restarts (Cicirello and Smith 2005)",
		Iteration: iteration,
		Revision:  1,
		Releases:  true,
		Params: []solver.Param{
			solver.ChoiceParam("move", []string{swap, insert, scramble}, moveDoc),
			solver.IntParam("restarts", 0, 0, 1_000_000, restartsDoc),
		},
		DefaultBudget: solver.Budget{Evaluations: 20_000_000},
		Solver:        annealer{restarts: true},
	}}
}

type annealer struct {
	fromRandom bool
	// restarts is set if the solver declares the parameter of that name.
	restarts bool
}

func (a annealer) Solve(run *solver.Run) error {
	start := a.startSequence(run)
	dispatch.Submit(run, start)
	if len(start) < 2 {
		return nil
	}

	rounds := 1.0
	if a.restarts {
		rounds += float64(run.Int("restarts"))
	}
	w, tryMove, err := newWalker(run, start)
	if err != nil {
		return err
	}
	defer w.release()

	roundsDone := 0.0
	for run.Next() {
		// progress runs from 0 to 1 within each round.
		progress := float64(run.Progress()*rounds) - roundsDone
		for progress > 1 {
			progress--
			roundsDone++
			w.restart()
		}

		accepted := tryMove()
		run.Spend(1)
		w.schedule.update(accepted, progress)
	}
	return nil
}

func (a annealer) startSequence(run *solver.Run) []int {
	in := run.Instance()
	if a.fromRandom {
		return run.Rand().Perm(in.Size())
	}
	return dispatch.ATCS(in).Sequence(in)
}
