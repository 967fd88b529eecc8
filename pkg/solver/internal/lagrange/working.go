package lagrange

import (
	"math"
	"slices"
)

// working is the promising part of the live graph, on which passes are quick but give no bound.
type working struct {
	arcs, spare *graph
	// isFavoured says, by block and place, which of its nodes' places belong to it.
	isFavoured []bool
	// margin is how far above the cheapest path the next sift reaches.
	margin float64
}

// forgetWorking empties the working graph.
func (r *Relaxation) forgetWorking() {
	w := &r.working
	w.arcs = r.emptyGraph()
	size := r.blocks * len(r.places.jobs)
	w.isFavoured = slices.Grow(w.isFavoured[:0], size)[:size]
	clear(w.isFavoured)
}

// aimSift sets the margin, from a prune that has just ended, so that about some nodes lie within it.
func (r *Relaxation) aimSift(bound Value, nodes int) {
	const samples = 2048
	sample := []Value{r.Limit() - r.prices.Sum}
	for i := 0; i < len(r.through); i += len(r.through)/samples + 1 {
		sample = append(sample, r.through[i])
	}
	slices.Sort(sample)
	place := min(len(sample)-1, len(sample)*nodes/max(1, len(r.through)))
	r.working.margin = float64(sample[place] + r.prices.Sum - bound + 1)
}

// sift adds the last survey's best paths to the working graph, and aims the next sift at some number of nodes.
func (r *Relaxation) sift(bound Value, nodes int) outcome {
	w := &r.working
	w.spare.reset(w.arcs)
	limit := Value(min(float64(bound)+w.margin, float64(r.Limit())))
	outcome := r.follow(limit, func(block int, isUsed []bool) Work {
		for _, node := range r.visited.block(block) {
			w.isFavoured[block*len(r.places.jobs)+int(node.Place)] = true
		}
		for _, node := range w.arcs.block(block) {
			isUsed[node.Job] = true
			kept := r.keptAfter(node.Job)
			for _, arc := range w.arcs.arcsOf(node) {
				kept[arc.Job] = allLanes
			}
		}
		var work Work
		for _, node := range r.live.block(block) {
			if isUsed[node.Job] {
				w.spare.addKept(node, r.live.arcsOf(node), r.keptAfter(node.Job))
				work += 2 * arcWork * Work(node.Count)
			}
		}
		w.spare.endBlock()
		return work
	})
	if outcome != complete {
		return outcome
	}
	w.arcs, w.spare = w.spare, w.arcs
	shortfall := float64(nodes) / float64(len(r.visited.nodes)+1)
	w.margin = float64(limit-bound+1) * min(max(math.Sqrt(shortfall), 0.5), 4)
	// At poor prices the values are far apart, and the margin may catch little but the cheapest path.
	if shortfall > 3 && limit < r.Limit() {
		return r.sift(bound, nodes)
	}
	return complete
}

// addKept adds a node with those of some arcs that have any lane kept. They have all their lanes, which costs nothing.
func (g *graph) addKept(node Node, arcs []Arc, kept []Lanes) {
	first := len(g.arcs)
	all := append(g.arcs, arcs...)
	end := first
	for _, arc := range arcs {
		all[end] = arc
		end += kept[arc.Job].any()
	}
	g.arcs = all[:end]
	g.endNode(int(node.Job), first)
}

// loadWorking makes visited the working graph, and returns the work of a pass.
func (r *Relaxation) loadWorking() Work {
	r.eraseScratch()
	r.openEnd(r.scratch)
	r.visited.arcs = r.working.arcs.arcs
	var long [sortedCounts][]Node
	for block := range r.blocks {
		isFavoured := r.working.isFavoured[block*len(r.places.jobs):]
		for _, node := range r.working.arcs.block(block) {
			for _, node.Place = range r.places.ofJob[node.Job] {
				switch {
				case !isFavoured[node.Place]:
				case r.isShort[node.Job]:
					r.visited.nodes = append(r.visited.nodes, node)
				default:
					count := min(node.Count, sortedCounts-1)
					long[count] = append(long[count], node)
				}
			}
		}
		for count := range long {
			r.visited.nodes = append(r.visited.nodes, long[count]...)
			long[count] = long[count][:0]
		}
		r.visited.endBlock()
	}
	work := workOf(r.visited.nodes)/2 + Work(callWork*r.blocks)
	r.meter(4 * work)
	return work
}

// A kernel's branches are easier to predict if nodes with as many arcs
// come together, so a block is sorted up to this many.
const sortedCounts = 16

// pass labels the loaded working graph at some prices. It returns the work beyond the usual.
func (r *Relaxation) pass(prices []float64) (extra Work, _ outcome) {
	r.setPrices(r.passPrices, prices)
	s := &r.sweep
	s.Arcs, s.Onward = r.visited.arcs, r.scratch
	s.Lowest = 0
	for block := r.blocks - 1; block >= 0; block-- {
		extra += r.pullBlock(block, r.visited.block(block))
	}
	if s.Lowest < lowestLabel {
		return extra, overflowed
	}
	return extra, complete
}
