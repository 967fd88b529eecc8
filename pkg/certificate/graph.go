package certificate

import (
	"iter"
	"math/bits"
	"slices"
)

// graph holds the first path below the goal, if there is one and it is in the present region.
// It never changes: each rule makes a new one.
type graph struct {
	*grid
	places *places
	// nodes go by rising tick. If there are any, the first is the start.
	nodes []node
	// arcs has words for each node, with a bit for each job that may come next, and bit n for the end.
	arcs  []uint64
	words int
	// isLive has a slot for each node and each place of its job.
	isLive []bool
}

// node is a job that completes at some tick.
type node struct {
	tick, job int32
	firstSlot int
}

// nodeBytes and slotBytes cover a graph, the one that is made from it, and the tables of a step.
func (g *graph) nodeBytes() int64 { return int64(2*(16+8*g.words) + 8) }

const slotBytes = 18

func (g *graph) bytes() int64 { return int64(16*len(g.nodes) + 8*len(g.arcs) + len(g.isLive)) }

func (g *graph) emptied() *graph { return &graph{grid: g.grid, places: g.places, words: g.words} }

func (g *graph) arcsOf(node int) []uint64 { return g.arcs[node*g.words:][:g.words] }

func (g *graph) slotsOf(node int) []bool {
	return g.isLive[g.nodes[node].firstSlot:][:len(g.places.next[g.nodes[node].job])]
}

func (g *graph) add(tick, job int32, arcs []uint64, isLive []bool) {
	g.nodes = append(g.nodes, node{tick: tick, job: job, firstSlot: len(g.isLive)})
	g.arcs = append(g.arcs, arcs...)
	g.isLive = append(g.isLive, isLive...)
}

func has(set []uint64, job int) bool { return set[job/64]>>(job%64)&1 != 0 }
func include(set []uint64, job int)  { set[job/64] |= 1 << (job % 64) }

func members(set []uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range set {
			for ; word != 0; word &= word - 1 {
				if !yield(64*i + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// remembering returns the graph with another memory, in which all places are live again (M1).
func (g *graph) remembering(l *limits, m memory) (*graph, error) {
	follows := make([][]bool, g.n+1)
	for job := range follows {
		follows[job] = make([]bool, g.n+1)
	}
	for i, node := range g.nodes {
		for next := range members(g.arcsOf(i)) {
			follows[node.job][next] = true
		}
	}
	places, err := m.findPlaces(l, g.n, follows)
	if err != nil {
		return nil, err
	}

	changed := &graph{grid: g.grid, places: places, nodes: slices.Clone(g.nodes), arcs: g.arcs, words: g.words}
	slots := 0
	for i, node := range g.nodes {
		changed.nodes[i].firstSlot = slots
		slots += len(places.next[node.job])
	}
	if err := l.fit(int64(slots), slotBytes); err != nil {
		return nil, err
	}
	changed.isLive = slices.Repeat([]bool{true}, slots)
	return changed, nil
}

// side returns the graph in which a job completes only before some tick, or only from then on (S1).
func (g *graph) side(job, tick int, early bool) *graph {
	kept := g.emptied()
	for i, node := range g.nodes {
		if int(node.job) != job || int(node.tick) < tick == early {
			kept.add(node.tick, node.job, g.arcsOf(i), g.slotsOf(i))
		}
	}
	return kept
}
