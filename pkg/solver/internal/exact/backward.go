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
//
// A node is an ending. When its first job completes is not yet known, so the
// node holds the ending's cost for each time that could still beat the goal.
type backward struct {
	*prover
	durations *assignment.Durations
	nodes     []ending
	labels    *lagrange.Beginnings
	// depth is that of the node at hand, or -1 between two searches.
	depth int
	// goal is the cost to beat; limit is the highest scaled bound that could.
	goal, limit int64
	// raise is what the next search adds to the goal.
	raise                int64
	seen                 []exhausted
	mostSeen             int
	visited, lastVisited int
	// credit is the work that it may still do, in units of one completion time looked at.
	credit int64
}

type ending struct {
	assignment.Solution
	first  int
	placed jobset.Set
	// prices sums those of the jobs not placed.
	prices int32
	// costs[i] is for the first job completing at earliest + i.
	earliest int32
	costs    []int64
	// children are those not yet tried, the most promising last.
	children []candidate
}

type candidate struct {
	job              int
	earliest, latest int32
	bound            int64
}

// exhausted records an ending that led to nothing below the goal.
type exhausted struct {
	placed                   jobset.Set
	earliestCost, latestCost int64
	earliest, latest         int32
	first                    int32
}

const exhaustedBytes = 48

func newBackward(p *prover, memory int64) *backward {
	n := p.in.Size()
	b := &backward{
		prover: p, nodes: make([]ending, n+2), labels: p.pricer.Beginnings(), depth: -1, goal: p.pricer.Bound(),
		mostSeen: int(max(1, min(1<<22, memory/2/exhaustedBytes))),
	}
	b.raise = max(1, (p.run.Best()-b.goal)/16)
	var nodes jobset.Set
	b.durations, nodes = assignment.ForJobs(p.weights, func(from, to int) int32 { return p.pricer.Durations(from)[to] })
	b.nodes[0].Solution, _ = assignment.Solve(b.durations, nodes) // any sequence is an assignment, and the relaxation's durations are small
	return b
}

// workPerNode is what a node costs beside the times that it looks at.
const workPerNode = 200

// advance does some work, and reports whether the run goes on.
func (b *backward) advance(work int64) bool {
	for b.credit += work; b.credit > 0; b.credit -= workPerNode {
		if b.depth < 0 {
			b.begin()
		}
		node := &b.nodes[b.depth]
		if len(node.children) == 0 {
			if b.depth--; b.depth < 0 {
				b.run.Prove(min(b.goal, b.run.Best()))
			}
		} else {
			c := node.children[len(node.children)-1]
			if node.children = node.children[:len(node.children)-1]; c.bound <= b.limit && b.extend(node, &b.nodes[b.depth+1], c) {
				b.depth++
				b.visit()
			}
		}
		if !b.run.Spend(1) {
			return false
		}
	}
	return true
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
	if b.goal += min(b.raise, b.run.Best()-b.goal); b.run.Best()-b.goal <= b.raise/2 {
		b.goal = b.run.Best()
	}
	b.seen = make([]exhausted, 1<<(bits.Len(uint(min(b.mostSeen, max(1<<10, 8*b.visited))))-1))
	root := &b.nodes[0]
	root.first, root.prices, root.earliest = b.in.Size(), 0, root.Total
	root.costs = make([]int64, max(0, b.pricer.Horizon()-root.earliest+1))
	for job := range b.weighted.All {
		root.prices += b.labels.Price(job)
	}
	b.depth, b.lastVisited, b.visited = 0, b.visited, 0
	b.visit()
}

func (b *backward) visit() {
	node := &b.nodes[b.depth]
	if b.visited++; b.weighted.Minus(node.placed).Empty() {
		b.offer(b.depth)
	}
	b.goal = min(b.goal, b.run.Best())
	b.limit = b.pricer.Scaled(b.goal - 1)
	b.listChildren(node)
}

func (b *backward) listChildren(node *ending) {
	node.children = node.children[:0]
	latest := node.earliest + int32(len(node.costs)) - 1
	for job := range b.all.Minus(node.placed).All {
		earliest := max(node.earliest, node.Total+node.Reduced(b.durations, job, node.first))
		if earliest > latest {
			continue
		}
		duration := b.durations[node.first][job]
		c := candidate{job: job, earliest: earliest - duration, latest: latest - duration}
		if b.narrow(node, &c) {
			node.children = append(node.children, c)
		}
	}
	slices.SortFunc(node.children, func(x, y candidate) int { return cmp.Or(cmp.Compare(y.bound, x.bound), y.job-x.job) })
}

// narrow trims a candidate's completion times to those that could beat the goal, and reports whether any can.
func (b *backward) narrow(node *ending, c *candidate) bool {
	offset, from, to := b.durations[node.first][c.job]-node.earliest, max(0, c.earliest), c.latest
	c.earliest, c.latest, c.bound = to+1, -1, b.limit+1
	for time := from; time <= to; time++ {
		b.credit--
		after := node.costs[time+offset]
		known := after + b.costAt(c.job, time)
		if known >= b.goal {
			break
		}
		bound := max(b.pricer.Scaled(known), b.pricer.Scaled(after)+int64(node.prices+b.labels.Before(c.job, time, node.placed)))
		if bound <= b.limit {
			c.earliest, c.latest, c.bound = min(c.earliest, time), time, min(c.bound, bound)
		}
	}
	return c.bound <= b.limit
}

func (b *backward) costAt(job int, time int32) int64 {
	return b.weights[job] * max(0, int64(time)*b.pricer.Tick()-b.due[job])
}

// extend makes child the ending that puts a candidate before node, and reports whether it is worth a visit.
func (b *backward) extend(node, child *ending, c candidate) bool {
	child.Solution = node.Solution
	if !child.Fix(b.durations, c.job, node.first, c.latest) {
		return false
	}
	if child.Total > c.earliest {
		if c.earliest = child.Total; !b.narrow(node, &c) {
			return false
		}
	}
	child.first, child.placed, child.prices = c.job, node.placed.With(c.job), node.prices-b.labels.Price(c.job)
	child.earliest, child.costs = c.earliest, child.costs[:0]
	offset := b.durations[node.first][c.job] - node.earliest
	for time := c.earliest; time <= c.latest; time++ {
		child.costs = append(child.costs, node.costs[time+offset]+b.costAt(c.job, time))
	}
	record := &b.seen[child.placed.Hash(c.job)>>32&uint64(len(b.seen)-1)]
	if record.covers(child) {
		return false
	}
	// Only the child's descendants are visited before it is exhausted, and they have other jobs placed.
	*record = exhausted{child.placed, child.costs[0], child.costs[len(child.costs)-1], c.earliest, c.latest, int32(c.job)}
	return true
}

// covers reports whether the recorded ending was at no time dearer than e. Its
// cost is convex in time, so it lay on or below the line between its two ends.
func (x *exhausted) covers(e *ending) bool {
	if x.placed != e.placed || int(x.first) != e.first || e.earliest < x.earliest || e.earliest+int32(len(e.costs))-1 > x.latest {
		return false
	}
	span := int64(max(1, x.latest-x.earliest))
	slope := (x.latestCost - x.earliestCost + span - 1) / span
	for i, cost := range e.costs {
		if cost < min(x.latestCost, x.earliestCost+slope*(int64(e.earliest-x.earliest)+int64(i))) {
			return false
		}
	}
	return true
}

func (b *backward) offer(depth int) {
	var path []int
	for ; depth > 0; depth-- {
		path = append(path, b.nodes[depth].first)
	}
	sequence := lagrange.Complete(path, b.in.Size())
	b.run.Offer(sequence, b.in.Evaluate(sequence))
}
