package anneal

import (
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// walker tries random moves, and makes those that the schedule accepts.
type walker struct {
	run    *solver.Run
	source *random.Source
	line   timeline.Line
	// plain is line, for the moves that only the plain Line can price.
	plain    *timeline.Timeline
	buffer   []int
	schedule lam
}

// newWalker returns a walker, and its step for the run's kind of move.
func newWalker(run *solver.Run, start []int) (*walker, func() (accepted bool), error) {
	w := &walker{run: run, source: run.Rand(), buffer: make([]int, len(start)), schedule: newLam()}
	if run.Choice("move") == insert {
		level, err := simd.Choose()
		w.line = timeline.Fastest(run.Instance(), start, level)
		return w, w.tryInsertion, err
	}
	w.plain = timeline.New(run.Instance(), start)
	w.line = w.plain
	if run.Choice("move") == swap {
		return w, w.trySwap, nil
	}
	return w, w.tryScramble, nil
}

func (w *walker) restart(start []int) {
	w.line.Reset(start)
	w.schedule = newLam()
}

func (w *walker) twoPositions() (a, b int) {
	const half = 32
	n, bits := uint64(len(w.buffer)), w.source.Uint64()
	a, b = int(bits>>half*n>>half), int(bits<<half>>half*(n-1)>>half)
	return a, b + int(uint64(a-b-1)>>63) // skips a, without a branch to mispredict
}

func (w *walker) tryInsertion() bool {
	move := timeline.Insertion(w.twoPositions())
	change := w.line.Price(move)
	if !w.schedule.accepts(change, w.source) {
		return false
	}
	w.line.Apply(move, change)
	w.offerIfBest()
	return true
}

func (w *walker) trySwap() bool {
	a, b := w.twoPositions()
	return w.tryReorder(w.plain.Swapped(a, b, w.buffer))
}

func (w *walker) tryScramble() bool {
	a, b := w.twoPositions()
	first, jobs := w.plain.Swapped(a, b, w.buffer)
	w.source.Shuffle(jobs)
	return w.tryReorder(first, jobs)
}

func (w *walker) tryReorder(first int, jobs []int) bool {
	change := w.plain.PriceReorder(first, jobs)
	if !w.schedule.accepts(change, w.source) {
		return false
	}
	w.plain.Reorder(first, jobs, change)
	w.offerIfBest()
	return true
}

func (w *walker) offerIfBest() {
	if cost := w.line.Cost(); cost < w.run.Best() {
		w.run.Offer(w.line.Jobs(), cost)
	}
}
