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
	start  []int
	// One of these holds the sequence: line for insertions, which it prices faster, and else plain.
	line     timeline.Line
	plain    *timeline.Timeline
	buffer   []int
	schedule lamSchedule
}

// newWalker returns a walker, and its method for the run's kind of move.
func newWalker(run *solver.Run, start []int) (w *walker, tryMove func() (accepted bool), err error) {
	level, err := simd.Choose()
	if err != nil {
		return nil, nil, err
	}
	w = &walker{
		run:      run,
		source:   run.Rand(),
		start:    start,
		buffer:   make([]int, len(start)),
		schedule: newLamSchedule(),
	}

	in := run.Instance()
	move := run.Choice("move")
	if move == insert && level != simd.Scalar && timeline.FitsALine(in) {
		w.line = timeline.Open(timeline.Whole(in, start), level)
		w.line.Save()
		return w, w.tryInsertion, nil
	}
	w.plain = timeline.New(in, start)
	switch move {
	case insert:
		return w, w.tryPlainInsertion, nil
	case swap:
		return w, w.trySwap, nil
	}
	return w, w.tryScramble, nil
}

func (w *walker) restart() {
	if w.line != nil {
		w.line.Restore()
	} else {
		w.plain.Reset(w.start)
	}
	w.schedule = newLamSchedule()
}

func (w *walker) release() {
	if w.line != nil {
		w.line.Release()
	}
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
	change := w.line.Price(timeline.Insertion(w.twoPositions()))
	if !w.schedule.accepts(change, w.source) {
		return false
	}

	w.line.ApplyPriced(change)
	if cost := w.line.Cost(); cost < w.run.Best() {
		w.line.View().Translate(w.buffer, w.start)
		w.run.Offer(w.buffer, cost)
	}
	return true
}

func (w *walker) tryPlainInsertion() bool {
	move := timeline.Insertion(w.twoPositions())
	change := w.plain.Price(move)
	if !w.schedule.accepts(change, w.source) {
		return false
	}

	w.plain.Apply(move, change)
	w.run.Offer(w.plain.Jobs(), w.plain.Cost())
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
	w.run.Offer(w.plain.Jobs(), w.plain.Cost())
	return true
}
