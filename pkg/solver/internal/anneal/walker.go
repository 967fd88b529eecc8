package anneal

import (
	"math"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/waiting"
)

// walker tries random moves, and makes those that the schedule accepts.
type walker struct {
	run    *solver.Run
	source *random.Source
	start  []int
	// One of these holds the sequence: waiting if there are release dates,
	// line for insertions, which it prices faster, and else plain.
	waiting  *waiting.Line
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
	if in.HasReleases() {
		w.waiting = waiting.NewLine(in)
		w.waiting.Open(start, 0, len(start))
		return w, func() bool { return w.tryWithWaits(move) }, nil
	}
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
	switch {
	case w.waiting != nil:
		w.waiting.Open(w.start, 0, len(w.start))
	case w.line != nil:
		w.line.Restore()
	default:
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

func (w *walker) tryWithWaits(move string) bool {
	a, b := w.twoPositions()
	first := min(a, b) + 1
	jobs := w.waiting.AppendJobs(w.buffer[:0], first, max(a, b)+2)
	last := len(jobs) - 1
	head, tail := jobs[0], jobs[last]
	switch {
	case move == scramble:
		w.source.Shuffle(jobs)
	case move == swap:
		jobs[0], jobs[last] = tail, head
	case a < b:
		copy(jobs, jobs[1:])
		jobs[last] = head
	default:
		copy(jobs[1:], jobs)
		jobs[0] = tail
	}
	if !w.schedule.accepts(w.waiting.Price(first, jobs, math.MaxInt64), w.source) {
		return false
	}

	w.waiting.Reorder(first, jobs)
	if cost := w.waiting.Cost(); cost < w.run.Best() {
		w.run.Offer(w.waiting.AppendJobs(w.buffer[:0], 1, len(w.buffer)+1), cost)
	}
	return true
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
