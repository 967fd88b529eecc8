// Package timeline prices changes to a sequence without evaluating it anew.
//
// The main change is the exchange of two adjacent segments. It alters three
// setups, and shifts each segment, and the jobs after them, in time as a whole.
package timeline

// Line is a sequence that can price and make exchanges.
type Line interface {
	// Reset replaces the whole sequence.
	Reset(sequence []int)
	// Cost returns the objective.
	Cost() int64
	// Jobs returns the sequence, valid until the next change.
	Jobs() []int
	// Positions returns each job's position, valid until the next change.
	Positions() []int
	// Price returns the rise in the objective that an exchange would bring.
	Price(e Exchange) int64
	// Apply makes an exchange whose price is change.
	Apply(e Exchange, change int64)
	// Best returns the first of the cheapest exchanges in sweeps, and its price,
	// if that is negative. Otherwise the price is 0.
	Best(sweeps []Sweep) (Exchange, int64)
	// Release lets another Line reuse this one's memory.
	Release()
}

// Exchange puts the positions from B up to C before those from A up to B,
// where 0 ≤ A < B < C ≤ n. These are its three cuts.
type Exchange struct{ A, B, C int }

// Insertion returns the exchange that moves the job at one position to another.
func Insertion(from, to int) Exchange {
	forward := int(uint64(from-to) >> 63)
	return Exchange{A: min(from, to), B: from + forward, C: max(from, to) + 1}
}

// Cut names one of an exchange's cuts.
type Cut int32

// The cuts.
const (
	CutA Cut = iota
	CutB
	CutC
)

// Sweep is a row of exchanges: the Free cut runs from From up to To, and the
// other two stay at Low and High. It must not be empty.
type Sweep struct {
	Free                Cut
	Low, High, From, To int32
}

func (s Sweep) at(free int) Exchange {
	switch low, high := int(s.Low), int(s.High); s.Free {
	case CutA:
		return Exchange{free, low, high}
	case CutB:
		return Exchange{low, free, high}
	default:
		return Exchange{low, high, free}
	}
}
