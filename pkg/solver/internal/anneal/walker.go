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
	schedule lamSchedule
}

// newWalker returns a walker, and its method for the run's kind of move.
func newWalker(run *solver.Run, start []int) (w *walker, tryMove func() (accepted bool), err error) {
	w = &walker{
		run:      run,
		source:   run.Rand(),
		buffer:   make([]int, len(start)),
		schedule: newLamSchedule(),
	}

	move := run.Choice("move")
	if move == insert {
		level, err := simd.Choose()
		if err != nil {
			return nil, nil, err
		}
		w.line = timeline.Fastest(run.Instance(), start, level)
		return w, w.tryInsertion, nil
	}

	w.plain = timeline.New(run.Instance(), start)
	w.line = w.plain
	if move == swap {
		return w, w.trySwap, nil
	}
	return w, w.tryScramble, nil
}

func (w *walker) restart(start []int) {
	w.line.Reset(start)
	w.schedule = newLamSchedule()
}

// twoPositions draws two different positions, each from one half of a random word.
func (w *walker) twoPositions() (a, b int) {
	const half = 32
	n := uint64(len(w.buffer))
	word := w.source.Uint64()
	a = int((word >> half) * n >> half)
	b = int((word & (1<<half - 1)) * (n - 1) >> half)

	// The sign bit adds 1 if b ≥ a, which skips a without a branch to mispredict.
	return a, b + int(uint64(a-b-1)>>63)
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
