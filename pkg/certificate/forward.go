package certificate

import (
	"slices"
)

// forward is a search along a graph (F1).
type forward struct {
	*labels
	// lastTick is that of each job's last node.
	lastTick []int
}

// searchForward follows every beginning that the labels leave room for.
func searchForward(l *limits, b *labels, mostStates int64) error {
	f := forward{labels: b, lastTick: make([]int, b.n+1)}
	for _, at := range b.nodes {
		f.lastTick[at.job] = int(at.tick)
	}
	empty := &beginning{done: make([]uint64, b.words), last: b.n, pricesLeft: b.priceSum}
	return b.followAll(l, empty, f.extend, mostStates)
}

func (f forward) extend(s *beginning, next *layer) {
	var room [256]arc
	sofar := f.value(s.cost) + s.pricesLeft
	for _, a := range f.arcsFrom(s.node, room[:0]) {
		place := int(f.places.next[s.last][s.place][a.job])
		if has(s.done, a.job) || place < 0 || sofar+f.onward[a.firstSlot+place] > f.limit {
			continue
		}
		time := s.time + f.durations[s.last][a.job]
		cost := s.cost + f.cost(a.job, time)
		if cost >= f.goal {
			continue
		}

		tick := int(f.nodes[s.node].tick) + f.steps[s.last][a.job]
		child := &beginning{
			done:       slices.Clone(s.done),
			last:       a.job,
			time:       time,
			cost:       cost,
			node:       int(f.nodeAt[f.indexOf(tick, a.job)]) - 1,
			place:      place,
			pricesLeft: s.pricesLeft - f.prices[a.job],
		}
		include(child.done, a.job)
		if f.canFinish(child, tick) {
			next.add(child)
		}
	}
}

// canFinish reports whether each job that must still come has a node after some tick.
func (f forward) canFinish(s *beginning, tick int) bool {
	for job, weight := range f.weights {
		if weight > 0 && !has(s.done, job) && f.lastTick[job] <= tick {
			return false
		}
	}
	return true
}
