package exact

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/assignment"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// backward is depth-first search from the end of the sequence, for instances on
// which few jobs are late. There all the cost is at the end, and what precedes
// it matters mostly by how long it takes, which an assignment problem, solved
// anew at each node, bounds closely.
type backward struct {
	*prover
	all, weighted jobset.Set
	durations     *assignment.Durations
	labels        *lagrange.Beginnings
	// labelledAt is the relaxation's bound when the labels were copied.
	labelledAt int64
	cells      cells

	// nodes are the endings from the empty one to the one at hand, at depth. That is -1 between two searches.
	nodes []ending
	depth int
	// goal is the cost to beat; limit is the highest scaled bound that could.
	goal  int64
	limit lagrange.Value
	// cleared is the last goal that nothing could beat, and raise what the next search adds to it.
	cleared, raise int64

	seen                 []exhausted
	mostSeen             int
	visited, lastVisited int
	// credit is the work that it may still do, and done what it has.
	credit, done lagrange.Work
}

// candidate is a job that may come before an ending, if that begins in one of some of its cells.
type candidate struct {
	job         int
	first, last int32
	bound       lagrange.Value
}

// fitsBackward reports whether the jobs fit a jobset.Set beside the start, and the
// times the assignment's 32 bits. With release dates, an ending's times would not all move together.
func (p *prover) fitsBackward() bool {
	return p.problem.LastRelease == 0 && p.problem.N < jobset.Capacity-1 && p.problem.Horizon < assignment.Forbidden/4
}

// newBackward returns nil if it cannot get a copy of the labels.
func newBackward(p *prover, memory int64) *backward {
	b := &backward{
		prover:   p,
		cells:    cells{step: int32(p.pricer.TickLength())},
		nodes:    make([]ending, p.problem.N+2),
		depth:    -1,
		mostSeen: int(max(1, min(1<<22, memory/2/exhaustedBytes))),
	}
	if p.pricer.Rounded() {
		b.cells.width = b.cells.step - 1
	}
	for job, weight := range p.problem.Weights {
		b.all = b.all.With(job)
		if weight > 0 {
			b.weighted = b.weighted.With(job)
		}
	}
	var nodes jobset.Set
	b.durations, nodes = assignment.ForJobs(p.problem.Weights, func(from, to int) int32 {
		return int32(p.problem.Durations(from)[to])
	})
	b.nodes[0].Solution, _ = assignment.Solve(b.durations, nodes) // any sequence is an assignment
	b.relabel()
	if b.labels == nil {
		return nil
	}
	b.raise = max(1, (p.Cost()-b.cleared)/16)
	return b
}

// relabel takes the relaxation's labels, which must be for all sequences.
func (b *backward) relabel() {
	if b.labels != nil && b.pricer.Bound() <= b.labelledAt {
		return
	}
	labels := b.pricer.Beginnings()
	if labels == nil {
		return
	}
	b.labels, b.labelledAt = labels, b.pricer.Bound()
	b.cleared = max(b.cleared, b.pricer.Bound())
	for depth := range b.depth + 1 {
		b.setPrices(&b.nodes[depth])
	}
	if b.goal <= b.cleared {
		b.depth = -1
	}
}

func (b *backward) setPrices(node *ending) {
	node.prices = b.labels.Prices.Sum
	for job := range node.placed.All {
		node.prices -= b.labels.Prices.OfJob[job]
	}
}

// What a node takes, and each cell that is looked at.
const nodeWork, cellWork = 800, 3

// advance does some work, and reports whether the proof goes on.
func (b *backward) advance(work lagrange.Work) bool {
	for b.credit += work; b.credit > 0; {
		before := b.credit
		b.credit -= nodeWork
		b.step()
		b.done += before - b.credit
		if !b.count(before - b.credit) {
			return false
		}
	}
	return true
}

func (b *backward) step() {
	if b.depth < 0 {
		b.begin()
	}
	node := &b.nodes[b.depth]
	if len(node.children) == 0 {
		b.depth--
		if b.depth < 0 {
			b.cleared = b.goal
			b.journal.Backward(b.cleared, int64(b.visited))
			b.claim(b.cleared)
		}
		return
	}
	c := node.children[len(node.children)-1]
	node.children = node.children[:len(node.children)-1]
	if c.bound <= b.limit && b.extend(node, &b.nodes[b.depth+1], c) {
		b.depth++
		b.visit()
	}
}

// begin starts a search for anything below a higher goal. The goal climbs from
// the lower bound in steps that each take a few times the work of the last. So
// the bound rises as it goes, and a poor best sequence costs little.
func (b *backward) begin() {
	if b.visited < 3*b.lastVisited {
		b.raise += b.raise/2 + 1
	} else if b.visited > 8*b.lastVisited && b.lastVisited > 1000 {
		b.raise -= b.raise / 3
	}
	b.raise = min(b.raise, b.Cost())
	b.goal = b.cleared + b.raise
	if b.Cost()-b.goal <= b.raise/2 {
		b.goal = b.Cost()
	}
	b.seen = make([]exhausted, 1<<(bits.Len(uint(min(b.mostSeen, max(1<<10, 8*b.visited))))-1))

	root := &b.nodes[0]
	root.first, root.earliest = b.problem.N, root.Total
	root.count = max(0, b.cells.of(root, int32(b.pricer.LatestEnd()))+1)
	root.costs = make([]int64, root.count+1)
	b.setPrices(root)
	b.depth, b.lastVisited, b.visited = 0, b.visited, 0
	b.visit()
}

func (b *backward) visit() {
	node := &b.nodes[b.depth]
	b.visited++
	if b.weighted.Minus(node.placed).Empty() {
		b.offerEnding()
	}
	b.goal = min(b.goal, b.Cost())
	b.limit = b.pricer.Scaled(b.goal - 1)

	node.children = node.children[:0]
	latest := b.cells.end(node, node.count-1)
	for job := range b.all.Minus(node.placed).All {
		earliest := node.Total + node.Reduced(b.durations, job, node.first)
		if earliest > latest {
			continue
		}
		c := candidate{job: job, first: max(0, b.cells.of(node, earliest)), last: node.count - 1}
		if b.narrow(node, &c) {
			node.children = append(node.children, c)
		}
	}
	slices.SortFunc(node.children, func(x, y candidate) int {
		return cmp.Or(cmp.Compare(y.bound, x.bound), y.job-x.job)
	})
}

// narrow trims a candidate's cells to those that could beat the goal, and reports whether any can.
func (b *backward) narrow(node *ending, c *candidate) bool {
	duration := b.durations[node.first][c.job]
	first, last := max(c.first, b.cells.of(node, duration)), c.last
	c.first, c.last, c.bound = last+1, -1, b.limit+1

	scale, labels := b.pricer.Scale, b.labels.Of(c.job)
	weight, due := b.problem.Weights[c.job], b.problem.Due[c.job]
	time := b.cells.start(node, first) - duration
	// Only the first cell can begin before time 0.
	tick := (time+b.cells.step)/b.cells.step - 1
	last = min(last, first+int32(len(labels))-1-tick)
	for cell := first; cell <= last; cell++ {
		b.credit -= cellWork
		after := node.costs[cell]
		if after+weight*max(0, int64(time)-due) >= b.goal {
			break
		}
		bound := scale.Scaled(after) + node.prices + labels[max(0, tick)]
		if bound <= b.limit {
			c.first, c.last, c.bound = min(c.first, cell), cell, min(c.bound, bound)
		}
		time += b.cells.step
		tick++
	}
	return c.bound <= b.limit
}

// extend makes child the ending that puts a candidate before node, and reports whether it is worth a visit.
func (b *backward) extend(node, child *ending, c candidate) bool {
	duration := b.durations[node.first][c.job]
	child.Solution = node.Solution
	if !child.Fix(b.durations, c.job, node.first, b.cells.end(node, c.last)-duration) {
		return false
	}
	if first := b.cells.of(node, child.Total+duration); first > c.first {
		c.first = first
		if !b.narrow(node, &c) {
			return false
		}
	}

	child.first, child.placed = c.job, node.placed.With(c.job)
	child.prices = node.prices - b.labels.Prices.OfJob[c.job]
	child.earliest, child.count = b.cells.start(node, c.first)-duration, c.last-c.first+1
	child.costs = child.costs[:0]
	for cell, after := range node.costs[c.first : c.last+2] {
		child.costs = append(child.costs, after+b.problem.Cost(c.job, int64(b.cells.start(child, int32(cell)))))
	}
	record := &b.seen[child.placed.Hash(c.job)>>32&uint64(len(b.seen)-1)]
	if b.cells.covers(record, child) {
		return false
	}
	// Only the child's descendants are visited before it is exhausted, and they have other jobs placed.
	*record = b.cells.record(child)
	return true
}

func (b *backward) offerEnding() {
	var path []int
	for depth := b.depth; depth > 0; depth-- {
		path = append(path, b.nodes[depth].first)
	}
	b.Offer(path)
}
