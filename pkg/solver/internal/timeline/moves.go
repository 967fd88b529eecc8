package timeline

// Exchange puts the positions from B up to C before those from A up to B,
// where 0 ≤ A < B < C ≤ n. These are its three cuts.
type Exchange struct{ A, B, C int }

// Insertion returns the exchange that moves the job at one position to another.
func Insertion(from, to int) Exchange {
	forward := int(uint64(from-to) >> 63)
	return Exchange{A: min(from, to), B: from + forward, C: max(from, to) + 1}
}

// Joins are an exchange's new setups, in their new order: into its second
// segment, into its first, and into the rest.
type Joins struct{ Second, First, Rest int64 }

// Swap has the positions from A up to B, and those from C up to D, change
// places, where 0 ≤ A < B ≤ C < D ≤ n. With B = C it is an exchange.
type Swap struct{ A, B, C, D int }

// Kind says what a sweep's moves are, and which of their cuts advance.
type Kind int32

// The kinds: exchanges, which have the cuts A, B and C, and swaps with B < C.
const (
	ExchangeByA Kind = iota
	ExchangeByB
	ExchangeByC
	SwapByAB
	SwapByCD
)

// Advancing reports whether a cut, numbered from 0, advances.
func (k Kind) Advancing(cut int) bool {
	switch k {
	case SwapByAB:
		return cut < 2
	case SwapByCD:
		return cut >= 2
	}
	return cut == int(k)
}

// IsSwap reports whether the moves have four cuts.
func (k Kind) IsSwap() bool { return k >= SwapByAB }

// Sweep is a row of Steps moves. Cuts are the first one's, and some advance by one at each step.
type Sweep struct {
	Kind  Kind
	Steps int32
	Cuts  [4]int32
}

func (s *Sweep) at(step int) Swap {
	var cuts [4]int
	for i, cut := range s.Cuts {
		cuts[i] = int(cut)
		if s.Kind.Advancing(i) {
			cuts[i] += step
		}
	}
	if s.Kind.IsSwap() {
		return Swap{A: cuts[0], B: cuts[1], C: cuts[2], D: cuts[3]}
	}
	return Swap{A: cuts[0], B: cuts[1], C: cuts[1], D: cuts[2]}
}
