// Package anneal has simulated annealing with the self-tuning modified Lam schedule.
package anneal

import (
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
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
	w := walker{run: run, line: timeline.New(in, start), buffer: make([]int, in.Size()), schedule: newLam()}
	step := map[string]func() bool{insert: w.tryInsertion, swap: w.trySwap, scramble: w.tryScramble}[run.Choice("move")]
	for round := 0.0; run.Next(); {
		progress := float64(run.Progress()*rounds) - round
		for ; progress > 1; progress-- {
			round++
			w.line.Reset(start)
			w.schedule = newLam()
		}
		accepted := step()
		run.Spend(1)
		if w.line.Cost() < run.Best() {
			run.Offer(w.line.Jobs(), w.line.Cost())
		}
		w.schedule.update(accepted, progress)
	}
	return nil
}

// walker tries random moves, and makes those that the schedule accepts.
type walker struct {
	run      *solver.Run
	line     *timeline.Timeline
	buffer   []int
	schedule lam
}

func (w *walker) twoPositions() (a, b int) {
	n := len(w.buffer)
	a, b = w.run.Rand().IntN(n), w.run.Rand().IntN(n-1)
	return a, b + int(uint64(a-b-1)>>63) // skips a, without a branch to mispredict
}

func (w *walker) tryInsertion() bool {
	var move timeline.Insertion
	from, to := w.twoPositions()
	w.line.PriceInsertion(from, to, &move)
	if !w.schedule.accepts(move.Change, w.run.Rand()) {
		return false
	}
	w.line.Insert(&move)
	return true
}

func (w *walker) trySwap() bool {
	a, b := w.twoPositions()
	return w.tryReorder(w.line.Swapped(a, b, w.buffer))
}

func (w *walker) tryScramble() bool {
	a, b := w.twoPositions()
	first, jobs := w.line.Swapped(a, b, w.buffer)
	w.run.Rand().Shuffle(jobs)
	return w.tryReorder(first, jobs)
}

func (w *walker) tryReorder(first int, jobs []int) bool {
	change := w.line.PriceReorder(first, jobs)
	if !w.schedule.accepts(change, w.run.Rand()) {
		return false
	}
	w.line.Reorder(first, jobs, change)
	return true
}
