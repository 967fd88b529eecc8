package exact

import (
	"math/bits"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// state is a beginning of a sequence.
type state struct {
	done       jobset.Set
	cost, time int64
	// ticks is time as the relaxation counts it. bound and pricesLeft are scaled.
	ticks, bound, pricesLeft int32
	// link is the parent's place in its layer, shifted, and the last job.
	link link
}

type link uint32

const (
	linkJobBits = 7
	// maxWidth is the most states whose places, even before a cut, fit a link.
	maxWidth   = 1 << (31 - linkJobBits)
	stateBytes = 48
	// dominated is the bound of a state that a better one has replaced.
	dominated = 1<<31 - 1
)

func (l link) job() int    { return int(l & (1<<linkJobBits - 1)) }
func (l link) parent() int { return int(l >> linkJobBits) }

// layer collects the states of one length. It keeps those that no other with
// the same jobs and last job dominates, and of those the width with the lowest bounds.
type layer struct {
	states []state
	// slots is an open-addressed table. Each holds a state's place + 1, under some bits of its hash.
	slots []uint32
	width int
	// States with a bound above cutoff are not wanted. leastCut is the lowest
	// bound that the width, rather than the upper bound, has ruled out.
	cutoff, leastCut int32
	dominates        func(a, b *state) bool
}

const (
	placeBits = 25
	placeMask = 1<<placeBits - 1
)

func (l *layer) reset(cutoff int32, expected int) {
	l.states, l.cutoff = l.states[:0], cutoff
	l.rehash(expected)
}

func (l *layer) rehash(expected int) {
	size := 1 << bits.Len(uint(2*max(expected, 64)))
	l.slots = slices.Grow(l.slots[:0], size)[:size]
	clear(l.slots)
	for place := range l.states {
		slot, tag := l.home(&l.states[place])
		for l.slots[slot] != 0 {
			slot = (slot + 1) & (size - 1)
		}
		l.slots[slot] = tag | uint32(place+1)
	}
}

func (l *layer) home(s *state) (slot int, tag uint32) {
	hash := s.done.Hash(s.link.job())
	return int(hash>>32) & (len(l.slots) - 1), uint32(hash) &^ placeMask
}

func (l *layer) add(s *state) {
	slot, tag := l.home(s)
	placed := false
	for ; l.slots[slot] != 0; slot = (slot + 1) & (len(l.slots) - 1) {
		if l.slots[slot]&^placeMask != tag {
			continue
		}
		rival := &l.states[l.slots[slot]&placeMask-1]
		switch {
		case rival.done != s.done || rival.link.job() != s.link.job() || rival.bound == dominated:
		case !placed && l.dominates(rival, s):
			return
		case !l.dominates(s, rival):
		case placed:
			rival.bound = dominated
		default:
			*rival, placed = *s, true
		}
	}
	if placed {
		return
	}
	if len(l.states) == cap(l.states) {
		l.states = append(make([]state, 0, min(l.room(), max(1024, 4*len(l.states)))), l.states...)
	}
	l.states = append(l.states, *s)
	l.slots[slot] = tag | uint32(len(l.states))
	if len(l.states) >= l.room() {
		l.cut()
		l.rehash(l.room())
	} else if 2*len(l.states) > len(l.slots) {
		l.rehash(len(l.states))
	}
}

func (l *layer) room() int { return l.width + l.width/2 + 1 }

// cut keeps at most width states.
func (l *layer) cut() {
	l.states = slices.DeleteFunc(l.states, func(s state) bool { return s.bound == dominated })
	if len(l.states) <= l.width {
		return
	}
	low, high := l.states[0].bound, l.states[0].bound
	for i := range l.states {
		low, high = min(low, l.states[i].bound), max(high, l.states[i].bound)
	}
	const bucketBits = 12
	shift := max(0, bits.Len32(uint32(high-low))-bucketBits)
	var counts [1 << bucketBits]int
	for i := range l.states {
		counts[(l.states[i].bound-low)>>shift]++
	}
	last, spare := int32(0), l.width
	for ; counts[last] <= spare; last++ {
		spare -= counts[last]
	}
	l.states = slices.DeleteFunc(l.states, func(s state) bool {
		bucket := (s.bound - low) >> shift
		if bucket == last {
			spare--
		}
		return bucket > last || bucket == last && spare < 0
	})
	l.cutoff = min(l.cutoff, low+last<<shift-1)
	l.leastCut = min(l.leastCut, low+last<<shift)
}
