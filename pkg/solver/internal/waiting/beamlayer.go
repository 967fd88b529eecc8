package waiting

import (
	"cmp"
	"math"
	"slices"
)

// beamLayer keeps the best of the beginnings that are alike, and the best few of those.
type beamLayer struct {
	width      int
	beginnings []beginning
	// places has that of each kind of beginning.
	places map[uint64]int
	// No estimate from cutoff on can be among the best.
	cutoff    float64
	estimates []float64
}

func newBeamLayer(width int) *beamLayer {
	return &beamLayer{width: width, places: map[uint64]int{}, cutoff: math.Inf(1)}
}

func (l *beamLayer) add(s beginning, kind uint64) {
	if at, ok := l.places[kind]; ok {
		if s.estimate < l.beginnings[at].estimate {
			l.beginnings[at] = s
		}
		return
	}
	l.places[kind] = len(l.beginnings)
	l.beginnings = append(l.beginnings, s)
	if len(l.beginnings)%l.width == 0 {
		l.lowerCutoff()
	}
}

func (l *beamLayer) lowerCutoff() {
	for _, s := range l.beginnings[len(l.beginnings)-l.width:] {
		l.estimates = append(l.estimates, s.estimate)
	}
	slices.Sort(l.estimates)
	l.estimates = l.estimates[:l.width]
	l.cutoff = l.estimates[l.width-1]
}

// take empties the layer into a buffer, the best first.
func (l *beamLayer) take(buffer []beginning) []beginning {
	slices.SortFunc(l.beginnings, func(x, y beginning) int {
		if x.estimate != y.estimate {
			return cmp.Compare(x.estimate, y.estimate)
		}
		return cmp.Or(cmp.Compare(x.parent, y.parent), cmp.Compare(x.job, y.job))
	})
	buffer = append(buffer[:0], l.beginnings[:min(l.width, len(l.beginnings))]...)
	l.beginnings, l.estimates, l.cutoff = l.beginnings[:0], l.estimates[:0], math.Inf(1)
	clear(l.places)
	return buffer
}
