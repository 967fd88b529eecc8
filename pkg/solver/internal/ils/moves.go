package ils

import "github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"

// moveList collects the sweeps of one look, which have steps moves in all.
type moveList struct {
	list  [64]timeline.Sweep
	count int
	steps int64
}

func (m *moveList) sweeps() []timeline.Sweep { return m.list[:m.count] }

func (m *moveList) add(kind timeline.Kind, a, b, c, d, steps int) {
	if steps <= 0 {
		return
	}
	// Filling the fields in place spares a copy that would stall on the stores before it.
	s := &m.list[m.count]
	s.Kind = kind
	s.Steps = int32(steps)
	s.Cuts[0], s.Cuts[1] = int32(a), int32(b)
	s.Cuts[2], s.Cuts[3] = int32(c), int32(d)
	m.count++
	m.steps += int64(steps)
}

// listMoves lists those that use a cut: they move a short block beside it, swap
// the job after it, or give one of the jobs at it a shorter setup.
func (w *walker) listMoves(cut int) {
	w.moves.count = 0
	w.moves.steps = 0
	style := w.style
	for length := 1; length <= style.longestBlock; length++ {
		if cut+length <= w.size {
			w.addSegment(cut, cut+length, style.blockReach)
		}
		if cut >= length && style.hasSetups {
			w.addSegment(cut-length, cut, style.blockReach)
		}
	}
	if cut < w.size {
		w.addSwaps(cut, style.swapReach)
	}
	if !style.hasSetups {
		return
	}

	view := w.line.View()
	for _, other := range w.bestNeighbours(view.Before(cut), timeline.Successors) {
		if other.setup < view.Setups[cut] {
			w.addJoin(cut, view.Positions[other.job])
		}
	}
	for _, other := range w.bestNeighbours(view.After(cut), timeline.Predecessors) {
		if other.setup < view.Setups[cut] {
			w.addJoin(view.Positions[other.job]+1, cut)
		}
	}
}

// addSegment adds the exchanges that move the segment between two cuts either way.
func (w *walker) addSegment(low, high, reach int) {
	back := min(low, reach)
	w.moves.add(timeline.ExchangeByA, low-back, low, high, 0, back)
	w.moves.add(timeline.ExchangeByC, low, high, high+1, 0, min(w.size-high, reach))
}

// addSwaps adds those of the job at a position with others that are not next to it.
func (w *walker) addSwaps(position, reach int) {
	back := min(position-1, reach)
	first := position - 1 - back
	w.moves.add(timeline.SwapByAB, first, first+1, position, position+1, back)
	w.moves.add(timeline.SwapByCD, position, position+1, position+2, position+3, min(w.size-position-2, reach))
}

// addJoin adds the exchanges that put the job after cut to just behind the job before cut from.
// Their third cut is near one of those, since two long segments can seldom change places cheaply.
func (w *walker) addJoin(from, to int) {
	const reach = 32
	switch between := from - to - 1; {
	case to > from+1:
		w.addSegment(from, to, reach)
	case between <= 2*reach:
		w.moves.add(timeline.ExchangeByB, to, to+1, from, 0, between)
	default:
		w.moves.add(timeline.ExchangeByB, to, to+1, from, 0, reach)
		w.moves.add(timeline.ExchangeByB, to, from-reach, from, 0, reach)
	}
}
