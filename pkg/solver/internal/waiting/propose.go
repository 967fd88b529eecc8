package waiting

import (
	"math"
	"math/bits"
)

// dice are random bits, used a few at a time.
type dice uint64

// below returns a number from 0 to n − 1, and keeps what is left of the bits.
func (d *dice) below(n int) int {
	high, low := bits.Mul64(uint64(*d), uint64(n))
	*d = dice(low)
	return int(high)
}

// scale returns a power of two from 2 to about most.
func (d *dice) scale(most int) int { return 2 << d.below(bits.Len(uint(most))) }

// propose returns a move, which need not lie within the line.
func (w *walker) propose() move {
	d := dice(w.source.Uint64())
	n := w.line.Len()
	if w.line.stride > 0 && d.below(8) < 5 {
		return w.proposeLink(d.below(n+1), &d)
	}

	a := 1 + d.below(n)
	b, distance := w.blockFrom(a, &d), 1+d.below(d.scale(n))
	switch d.below(3) {
	case 0:
		return move{a, b, b, b + distance}
	case 1:
		return move{a - distance, a, a, b}
	}
	c := b + distance - 1
	return move{a, b, c, w.blockFrom(c, &d)}
}

// Most blocks have one of these lengths. 0 stands for all jobs up to the next long setup, but at most longestBlock.
var blockLengths = [...]int{1, 1, 1, 1, 2, 3, 0, 0}

const longestBlock = 24

// blockFrom returns the place after a block that begins at another.
func (w *walker) blockFrom(first int, d *dice) int {
	length := blockLengths[d.below(len(blockLengths))]
	if length > 0 || w.line.stride == 0 {
		return first + max(1, length)
	}
	end := first + 1
	for end <= min(w.line.Len(), first+longestBlock) && w.line.link(end-1, end) <= w.shortSetup {
		end++
	}
	return end
}

// blockUntil returns the first place of a block that ends at another.
func (w *walker) blockUntil(last int, d *dice) int {
	if length := blockLengths[d.below(len(blockLengths))]; length > 0 {
		return last + 1 - length
	}
	first := last
	for first > max(1, last-longestBlock) && w.line.link(first-1, first) <= w.shortSetup {
		first--
	}
	return first
}

// proposeLink returns a move after which the job at some place is followed by one that suits it.
func (w *walker) proposeLink(from int, d *dice) move {
	reach := 2 * d.scale(w.line.Len()/2+1)
	to := w.successorOf(from, reach)
	kind := d.below(4)
	switch {
	case to == from || to == from+1:
		return move{}
	case kind == 3:
		return w.twoLinks(from, to, reach)
	case to > from && kind == 0: // the successor comes up
		return move{from + 1, to, to, w.blockFrom(to, d)}
	case to > from && kind == 1: // the job goes down
		return move{w.blockUntil(from, d), from + 1, from + 1, to}
	case to > from: // the successor changes places with the present one
		return move{from + 1, min(to, w.blockFrom(from+1, d)), to, w.blockFrom(to, d)}
	case kind < 2: // the successor goes down
		end := min(from, w.blockFrom(to, d))
		return move{to, end, end, from + 1}
	}
	first := max(to+1, w.blockUntil(from, d))
	return move{to, first, first, from + 1}
}

// successorOf returns the place, of a few within some reach, whose job has the least setup after another's.
// Lists of each job's best successors are quicker to draw from, but give worse sequences.
func (w *walker) successorOf(from, reach int) int {
	// The try and the place go in the low bits, so that the least is found without a branch to mispredict.
	const tries, tryBits, placeBits, longest = 5, 4, 16, 1 << 40
	l := w.line
	low, high := max(1, from-reach), min(l.Len(), from+reach)
	setups := l.setups[(l.places[from].job+1)*l.stride:]
	d := dice(w.source.Uint64())
	least := int64(math.MaxInt64)
	for try := range int64(tries) {
		to := low + d.below(high-low+1)
		setup := min(setups[l.places[to].job], longest)
		if uint(to-from) <= 1 {
			setup = longest
		}
		least = min(least, (setup<<tryBits|try)<<placeBits|int64(to))
	}
	return int(least & (1<<placeBits - 1))
}

// twoLinks returns the exchange after which the job at some place, and the one before its new
// successor, are both followed by one that suits them. Half of all such pairs of links make none.
func (w *walker) twoLinks(from, to, reach int) move {
	a, b, c := from+1, to, w.successorOf(to-1, reach)
	for range 2 {
		if a > b || a > c {
			a, b, c = b, c, a
		}
	}
	return move{a, b, b, c}
}
