package exact

import (
	"math"
	"math/bits"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/hugepage"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// state is a beginning of a sequence.
type state struct {
	cost, time int64
	// key is a hash of the jobs done.
	key uint64
	link
	at lagrange.Position
	// bound is for the whole sequence, and pricesLeft sums the prices of the jobs not done.
	bound, pricesLeft lagrange.Value
}

// link is a state's last job, and its parent's place in the layer before.
type link struct{ parent, job int32 }

const (
	stateBytes, linkBytes = 48, 8
	// dominated is the bound of a state that a better one has replaced.
	dominated lagrange.Value = math.MaxInt32
)

// rules say which states can be compared, and how.
type rules interface {
	// hash is equal for states that are alike: that have the same ways on.
	hash(s *state) uint64
	// compare reports which of two states, if they are alike, makes the other needless.
	compare(older, newer *state) (olderWins, newerWins bool)
}

// layer collects the states of one length, in the order in which they come. It keeps
// those that no other dominates, and of those the width with the lowest bounds.
type layer struct {
	rules
	states []state
	// slots is an open-addressed table. Each holds a state's place + 1, under some bits of its hash.
	slots []uint32
	width int
	// States with a bound above cutoff are not wanted. leastCut is the lowest
	// bound that the width, rather than the upper bound, has ruled out.
	cutoff, leastCut lagrange.Value
}

const (
	placeBits = 25
	placeMask = 1<<placeBits - 1
	// maxWidth is the most states whose places, even before a cut, fit a slot.
	maxWidth = (placeMask - 1) / 2
)

func (l *layer) reset(cutoff lagrange.Value, expected int) {
	l.states, l.cutoff = l.states[:0], cutoff
	l.rehash(expected)
}

func (l *layer) rehash(expected int) {
	size := 1 << bits.Len(uint(2*max(expected, 64)))
	l.slots = hugepage.Grow(l.slots[:0], size)[:size]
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
	hash := l.hash(s)
	return int(hash>>32) & (len(l.slots) - 1), uint32(hash) &^ placeMask
}

func (l *layer) add(s *state) {
	slot, tag := l.home(s)
	free := -1
	for ; l.slots[slot] != 0; slot = (slot + 1) & (len(l.slots) - 1) {
		if l.slots[slot]&^placeMask != tag {
			continue
		}
		rival := &l.states[l.slots[slot]&placeMask-1]
		if rival.bound == dominated {
			continue
		}
		olderWins, newerWins := l.compare(rival, s)
		if olderWins {
			return
		}
		if newerWins {
			rival.bound = dominated
			free = slot
		}
	}
	if free >= 0 {
		slot = free
	}
	if len(l.states) == cap(l.states) {
		l.states = append(hugepage.Make[state](0, min(l.room(), max(1024, 4*len(l.states)))), l.states...)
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

func (l *layer) room() int { return 2*l.width + 1 }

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
	const bucketBits = 10
	shift := max(0, bits.Len32(uint32(high-low))-bucketBits)
	var counts [1 << bucketBits]int
	for i := range l.states {
		counts[(l.states[i].bound-low)>>shift]++
	}
	last, spare := lagrange.Value(0), l.width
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
