package ils

import "github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"

const (
	stirShare = 0.15
	// longestSegment keeps a kick local, so that the descent after it is short.
	longestSegment = 15
)

// kick disturbs the sequence around a position, whatever that costs.
func (w *walker) kick(position int) {
	if w.source.Float64() < stirShare {
		w.stir(position)
		return
	}
	for range 1 + w.source.IntN(w.style.mostExchanges) {
		if w.source.Float64() >= w.style.cheapShare || !w.exchangeCheaply(position) {
			w.exchangeAtRandom(position)
		}
		position = w.near(position, longestSegment)
	}
}

// between returns a number from low to high.
func (w *walker) between(low, high int) int { return low + w.source.IntN(high-low+1) }

func (w *walker) near(position, reach int) int {
	return w.between(max(0, position-reach), min(w.size-1, position+reach))
}

// stir makes overlapping exchanges, which a descent cannot undo one by one.
func (w *walker) stir(position int) {
	const widest, mostExchanges = 24, 11
	width := min(w.size, w.between(4, widest))
	first := max(0, min(w.size-width, position-width/2))
	last := first + width
	for range w.between(2, mostExchanges) {
		x, y, z := w.between(first, last), w.between(first, last), w.between(first, last)
		if x != y && y != z && x != z {
			w.exchange(sortedCuts(x, y, z))
		}
	}
}

func sortedCuts(x, y, z int) timeline.Exchange {
	a, c := min(x, y, z), max(x, y, z)
	return timeline.Exchange{A: a, B: x + y + z - a - c, C: c}
}

// inCircularOrder reports whether three different cuts follow one another round a circle. Just then
// their exchange puts the job after y behind the one before x, that after z behind the one before y,
// and that after x behind the one before z.
func inCircularOrder(x, y, z int) bool { return (y-x)*(z-y)*(x-z) < 0 }

func (w *walker) exchangeAtRandom(position int) {
	b := max(1, w.near(position, 3))
	a := w.between(max(0, b-longestSegment), b-1)
	c := w.between(b+1, min(w.size, b+longestSegment))
	w.exchange(timeline.Exchange{A: a, B: b, C: c})
}

// exchangeCheaply looks for an exchange with two short new setups, which a descent is less apt to undo at once.
func (w *walker) exchangeCheaply(position int) (found bool) {
	const tries, choices = 8, 4
	view := w.line.View()
	follow := func(cut int) int {
		successors := w.neighbours.of(view.Before(cut), timeline.Successors)
		return view.Positions[successors[w.source.IntN(min(len(successors), choices))].job]
	}
	for range tries {
		x := w.near(position, 4)
		y := follow(x)
		z := follow(y)
		if inCircularOrder(x, y, z) {
			w.exchange(sortedCuts(x, y, z))
			return true
		}
	}
	return false
}
