package lagrange

import "github.com/wtgrid/wtgrid/internal/base/hugepage"

// outcome says how a sweep over the live graph ended.
type outcome int

const (
	complete outcome = iota
	// overflowed means that the prices made a label too low for 32 bits. The live graph is as it was.
	overflowed
	interrupted
)

// survey labels the live graph at some prices, and returns the bound.
func (r *Relaxation) survey(prices []float64) (Value, outcome) {
	r.setPrices(r.prices, prices)
	s := &r.sweep
	s.Arcs, s.Onward = r.live.arcs, r.onward
	s.Lowest = 0
	r.surveyWork = 0
	for block := r.blocks - 1; block >= 0; block-- {
		nodes := r.placed.block(block)
		work := workOf(nodes) + r.pullBlock(block, nodes)
		r.surveyWork += work
		if !r.meter(work) {
			return 0, interrupted
		}
		if s.Lowest < lowestLabel {
			return 0, overflowed
		}
	}
	return r.rootLabel() + r.prices.Sum, complete
}

// follow visits the nodes of every path whose value at the last survey is at most limit. After each
// block it calls back with the jobs that had such a node, whose arcs on those paths are then in Kept.
func (r *Relaxation) follow(limit Value, afterBlock func(block int, isUsed []bool) Work) outcome {
	r.eraseScratch()
	s := &r.sweep
	s.Arcs, s.Onward, s.Before = r.live.arcs, r.onward, r.scratch
	s.Prices = r.prices.OfJob
	s.Limit, s.Lowest = limit-r.prices.Sum, 0
	r.scratch[int(barePlace(r.n))*r.stride] = 0
	r.through = r.through[:0]

	var through []Value
	isUsed := make([]bool, r.n+1)
	for block := range r.blocks {
		nodes := r.placed.block(block)
		through = r.pushBlock(block, nodes, through)
		r.visited.nodes = hugepage.Grow(r.visited.nodes, len(nodes))
		r.through = hugepage.Grow(r.through, len(nodes))
		for i, node := range nodes {
			if through[i] < Unreached {
				isUsed[node.Job] = true
				r.visited.nodes = append(r.visited.nodes, node)
				r.through = append(r.through, through[i])
			}
		}
		r.visited.endBlock()

		work := Work(nodeWork*len(nodes)) + 2*workOf(r.visited.block(block)) + afterBlock(block, isUsed)
		for job, used := range isUsed {
			if used {
				isUsed[job] = false
				clear(r.keptAfter(uint16(job)))
			}
		}
		if !r.meter(work) {
			r.strayLabels = true
			return interrupted
		}
	}
	if s.Lowest < lowestLabel {
		r.strayLabels = true
		return overflowed
	}
	return complete
}

func (r *Relaxation) keptAfter(job uint16) []Lanes { return r.sweep.Kept[int(job)*(r.n+1):][:r.n+1] }
