package ils

import "github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"

const (
	// A share of the kicks stirs one short window; the others make a few exchanges anywhere.
	stirShare, widestStir, mostStirs = 0.3, 24, 11
	mostExchanges, longestSegment    = 4, 30
	// cheapShare of those exchanges are chosen for their setups.
	cheapShare = 0.7
)

func (s *Search) kick() {
	if s.source.Float64() < stirShare {
		s.stir()
		return
	}
	for range 1 + s.source.IntN(mostExchanges) {
		e, ok := timeline.Exchange{}, false
		if s.source.Float64() < cheapShare {
			e, ok = s.cheapExchange()
		}
		if !ok {
			e = s.randomExchange()
		}
		s.apply(e, s.line.Price(e))
	}
}

// stir makes overlapping exchanges, which a descent cannot undo one by one.
func (s *Search) stir() {
	n := len(s.current)
	width := min(n, 4+s.source.IntN(widestStir-4))
	first := max(0, min(n-width, s.source.IntN(n+1)-width/2))
	for range 2 + s.source.IntN(mostStirs-1) {
		x, y, z := first+s.source.IntN(width+1), first+s.source.IntN(width+1), first+s.source.IntN(width+1)
		if x != y && y != z && x != z {
			e := sortedCuts(x, y, z)
			s.apply(e, s.line.Price(e))
		}
	}
}

func sortedCuts(x, y, z int) timeline.Exchange {
	a, c := min(x, y, z), max(x, y, z)
	return timeline.Exchange{A: a, B: x + y + z - a - c, C: c}
}

func (s *Search) randomExchange() timeline.Exchange {
	n := len(s.current)
	for span := min(n, longestSegment); ; {
		a := s.source.IntN(n - 1)
		b := a + 1 + s.source.IntN(span)
		if c := b + 1 + s.source.IntN(span); c <= n {
			return timeline.Exchange{A: a, B: b, C: c}
		}
	}
}

// cheapExchange looks for an exchange with two cheap new setups, which a descent is less apt to undo at once.
func (s *Search) cheapExchange() (timeline.Exchange, bool) {
	jobs, positions := s.line.Jobs(), s.line.Positions()
	follow := func(cut int) int {
		if successors := s.near.after(jobBefore(jobs, cut)); len(successors) > 0 {
			return positions[successors[s.source.IntN(len(successors))]]
		}
		return cut
	}
	const tries = 8
	for range tries {
		x := s.source.IntN(len(jobs) + 1)
		y := follow(x)
		z := follow(y)
		// The three cuts must lie in this order round a circle.
		if e := sortedCuts(x, y, z); (x < y && y < z || y < z && z < x || z < x && x < y) && e.C-e.A <= 2*s.reach {
			return e, true
		}
	}
	return timeline.Exchange{}, false
}
