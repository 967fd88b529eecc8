package certificate

import "slices"

// labels bound the paths of a graph at some prices (L1).
// A path's value is that of its costs, less a price for each visit.
type labels struct {
	*graph
	prices   []int64
	priceSum int64
	// nodeAt has, for each tick and job, the node's place plus one, or 0. slotAt has its first slot plus one.
	nodeAt, slotAt []int32
	// onward has, for each slot, the least value from there to the end, that job's included.
	onward []int64
}

// newLabels takes a graph with nodes. index is room for nodeAt and slotAt, all 0, which release leaves so.
func newLabels(l *limits, g *graph, prices []int64, index [2][]int32) (*labels, error) {
	if len(g.isLive) >= 1<<31-1 {
		return nil, ErrMemory
	}
	b := &labels{graph: g, prices: prices, priceSum: sum(prices), nodeAt: index[0], slotAt: index[1]}
	b.onward = make([]int64, len(g.isLive))
	for i := len(g.nodes) - 1; i >= 0; i-- {
		if i%4096 == 0 && l.ctx.Err() != nil {
			return nil, l.ctx.Err()
		}
		b.label(i)
	}
	return b, nil
}

func (b *labels) release() {
	for _, node := range b.nodes {
		at := b.indexOf(int(node.tick), int(node.job))
		b.nodeAt[at], b.slotAt[at] = 0, 0
	}
}

func (g *grid) indexOf(tick, job int) int { return job*(g.lastEnd+1) + tick }

func (b *labels) ownOf(at node) int64 { return b.own(int(at.job), int(at.tick), b.prices) }

// arc leads to a job, whose node's slots begin at some place.
type arc struct{ job, firstSlot int }

// arcsFrom appends those of a node that lead to another.
func (b *labels) arcsFrom(node int, arcs []arc) []arc {
	tick, steps := int(b.nodes[node].tick), b.steps[b.nodes[node].job]
	for next := range members(b.arcsOf(node)) {
		if next == b.n || tick+steps[next] > b.lastEnd {
			continue
		}
		if slot := b.slotAt[b.indexOf(tick+steps[next], next)]; slot > 0 {
			arcs = append(arcs, arc{job: next, firstSlot: int(slot) - 1})
		}
	}
	return arcs
}

// label needs those of all later ticks.
func (b *labels) label(node int) {
	var room [256]arc
	at, arcs := b.nodes[node], b.arcsFrom(node, room[:0])
	for place, isLive := range b.slotsOf(node) {
		b.onward[at.firstSlot+place] = unreached
		if !isLive {
			continue
		}
		rest := int64(unreached)
		if has(b.arcsOf(node), b.n) {
			rest = 0
		}
		next := b.places.next[at.job][place]
		for _, a := range arcs {
			if next[a.job] >= 0 {
				rest = min(rest, b.onward[a.firstSlot+int(next[a.job])])
			}
		}
		if rest < unreached {
			b.onward[at.firstSlot+place] = rest + b.ownOf(at)
		}
	}
	index := b.indexOf(int(at.tick), int(at.job))
	b.nodeAt[index], b.slotAt[index] = int32(node+1), int32(at.firstSlot+1)
}

// pruned returns the graph of the paths whose values leave room below the goal (L2). It also returns
// for each slot the least value of such a path until just before it.
func (b *labels) pruned(l *limits) (kept *graph, before []int64, err error) {
	room := b.limit - b.priceSum
	kept, before = b.emptied(), slices.Repeat([]int64{unreached}, len(b.onward))
	if b.onward[0] <= room {
		before[0] = 0
	}

	var arcs []arc
	keptArcs := make([]uint64, b.words)
	var isLive []bool
	for i, at := range b.nodes {
		if i%4096 == 0 && l.ctx.Err() != nil {
			return nil, nil, l.ctx.Err()
		}
		arrivals := before[at.firstSlot:][:len(b.slotsOf(i))]
		if slices.Min(arrivals) == unreached {
			continue
		}

		arcs, isLive = b.arcsFrom(i, arcs[:0]), isLive[:0]
		clear(keptArcs)
		for place, arrival := range arrivals {
			isLive = append(isLive, arrival < unreached)
			if arrival == unreached {
				continue
			}
			sofar, next := arrival+b.ownOf(at), b.places.next[at.job][place]
			if has(b.arcsOf(i), b.n) && sofar <= room {
				include(keptArcs, b.n)
			}
			for _, a := range arcs {
				if slot := a.firstSlot + int(next[a.job]); next[a.job] >= 0 && sofar+b.onward[slot] <= room {
					include(keptArcs, a.job)
					before[slot] = min(before[slot], sofar)
				}
			}
		}
		kept.add(at.tick, at.job, keptArcs, isLive)
	}
	return kept, before, nil
}
