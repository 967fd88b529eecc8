package certificate

import (
	"errors"
	"math/bits"
	"slices"
)

// mostJobsBackward is what an endingKey holds.
const mostJobsBackward = 128

// endingKey is the set of a path's last jobs, and the first of those.
type endingKey struct {
	placed [2]uint64
	first  int
}

// ending holds the least cost of such jobs, for each tick from earliest on at which the first may complete (B1).
type ending struct {
	endingKey
	earliest int
	costs    []int64
	// pricesLeft sums those of the jobs not placed.
	pricesLeft int64
	// from is the assignment of an ending that this one extends, or of the empty one.
	from *assignment
}

// backward is a search from the end.
type backward struct {
	*labels
	// before has, for each node, the least value of a path until just before it.
	before []int64
	next   map[endingKey]*ending
	// order has the same, as they came.
	order []*ending
	cells int64
}

// searchBackward follows every ending that the labels leave room for, and fails if one becomes a whole path.
func searchBackward(l *limits, b *labels, mostStates int64) error {
	if !b.isExact || b.n > mostJobsBackward {
		return errors.New("a backward search needs times that are not rounded, and at most 128 jobs")
	}
	if bits.UintSize < 64 {
		return errors.New("a backward search needs a 64-bit machine") // for the sums of an assignment
	}
	_, bySlot, err := b.pruned(l)
	if err != nil {
		return err
	}
	s := backward{labels: b}
	for i, at := range b.nodes {
		s.before = append(s.before, slices.Min(bySlot[at.firstSlot:][:len(b.slotsOf(i))]))
	}

	// The empty ending has the end as its first job, which may come at any tick.
	empty := &ending{endingKey: endingKey{first: b.n}, costs: make([]int64, b.lastEnd+1), pricesLeft: b.priceSum}
	var states int64
	for current := []*ending{empty}; len(current) > 0; current = s.order {
		s.next, s.order, s.cells = map[endingKey]*ending{}, nil, 0
		for i, e := range current {
			if err := s.extend(e); err != nil {
				return err
			}
			current[i] = nil
			states++
			if states > mostStates {
				return errTooWide
			}
			if err := l.fit(s.cells+int64(len(s.order)*(40+2*b.n)), 16); err != nil {
				return err
			}
		}
	}
	return nil
}

// extend puts each job that is not placed before an ending.
func (s *backward) extend(e *ending) error {
	if s.isWhole(e) {
		return errCheaperPath
	}
	a := newAssignment(s.grid, e.endingKey, e.from)
	for job := range s.n {
		if has(e.placed[:], job) {
			continue
		}
		step := s.ticksOf(job, e.first)
		for tick := max(e.earliest, step, a.leastWith(job, e.first)); tick < e.earliest+len(e.costs); tick++ {
			if after := e.costs[tick-e.earliest]; after < s.goal {
				s.offer(e, a, job, tick-step, after)
			}
		}
	}
	return nil
}

// isWhole reports whether an ending has every job with weight, and can follow the start.
func (s *backward) isWhole(e *ending) bool {
	for job, weight := range s.weights {
		if weight > 0 && !has(e.placed[:], job) {
			return false
		}
	}
	cell := s.steps[s.n][e.first] - e.earliest
	return cell >= 0 && cell < len(e.costs) && e.costs[cell] < s.goal
}

// offer has a job complete at some tick before an ending, which then costs after.
func (s *backward) offer(e *ending, a *assignment, job, tick int, after int64) {
	node := int(s.nodeAt[s.indexOf(tick, job)]) - 1
	if node < 0 || !has(s.arcsOf(node), e.first) {
		return
	}
	cost, pricesLeft := after+s.cost(job, s.timeOf(job, tick)), e.pricesLeft-s.prices[job]
	if cost >= s.goal || s.before[node]+s.value(cost)+pricesLeft > s.limit {
		return
	}

	key := endingKey{placed: e.placed, first: job}
	include(key.placed[:], job)
	longer := s.next[key]
	if longer == nil {
		longer = &ending{endingKey: key, earliest: tick, pricesLeft: pricesLeft, from: a}
		s.next[key] = longer
		s.order = append(s.order, longer)
	}

	s.cells -= int64(len(longer.costs))
	if tick < longer.earliest {
		longer.costs = append(slices.Repeat([]int64{s.goal}, longer.earliest-tick), longer.costs...)
		longer.earliest = tick
	}
	for tick >= longer.earliest+len(longer.costs) {
		longer.costs = append(longer.costs, s.goal)
	}
	s.cells += int64(len(longer.costs))
	longer.costs[tick-longer.earliest] = min(longer.costs[tick-longer.earliest], cost)
}
