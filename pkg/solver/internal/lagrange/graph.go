package lagrange

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/hugepage"
)

// graph holds nodes block by block, and within a block in the grid's order of jobs.
type graph struct {
	nodes []Node
	// ends holds where each block's nodes end.
	ends []int32
	// arcs go by rising job within each node.
	arcs []Arc
	// The first shared arcs are one list for each job, of all the others. Any node may use its job's.
	shared int
}

func (g *graph) start(block int) int {
	if block == 0 {
		return 0
	}
	return int(g.ends[block-1])
}

func (g *graph) block(block int) []Node { return g.nodes[g.start(block):g.ends[block]] }

func (g *graph) arcsOf(node Node) []Arc { return g.arcs[node.First:][:node.Count] }

func (g *graph) isShared(node Node) bool { return int(node.First) < g.shared }

// reset empties the graph, but for the shared arcs of another.
func (g *graph) reset(like *graph) {
	g.nodes = g.nodes[:0]
	g.ends = g.ends[:0]
	g.arcs = append(g.arcs[:0], like.arcs[:like.shared]...)
	g.shared = like.shared
}

// endNode adds a node for the arcs from first on, if there are any.
func (g *graph) endNode(job, first int) {
	if count := len(g.arcs) - first; count > 0 {
		node := Node{Place: barePlace(job), Job: uint16(job), Count: uint16(count), First: uint32(first)}
		g.nodes = append(g.nodes, node)
	}
}

func (g *graph) endBlock() { g.ends = append(g.ends, int32(len(g.nodes))) }

func (g *graph) clone() *graph {
	return &graph{
		nodes:  slices.Clone(g.nodes),
		ends:   slices.Clone(g.ends),
		arcs:   slices.Clone(g.arcs),
		shared: g.shared,
	}
}

const nodeBytes, arcBytes = 12, 4

func (g *graph) bytes() int64 { return int64(nodeBytes*cap(g.nodes) + arcBytes*cap(g.arcs)) }

func countArcs(nodes []Node) (count int) {
	for _, node := range nodes {
		count += int(node.Count)
	}
	return count
}

// completeGraph lets any job follow any other, at any time at which it is not too dear.
func (r *Relaxation) completeGraph() *graph {
	lists := &graph{}
	for job := range r.n + 1 {
		first := len(lists.arcs)
		for next := range r.n {
			if next != job {
				lists.arcs = append(lists.arcs, Arc{Job: uint16(next), Lanes: allLanes})
			}
		}
		if job < r.n && r.problem.Weights[job] > 0 {
			lists.arcs = append(lists.arcs, Arc{Job: uint16(r.n), Lanes: allLanes})
		}
		lists.endNode(job, first)
	}

	g := &graph{arcs: lists.arcs, shared: len(lists.arcs), nodes: hugepage.Make[Node](0, r.n*r.blocks+1)}
	for block := range r.blocks {
		for _, job := range r.order {
			first := max(block*BlockTicks, min(int(r.earliest[job]), (block+1)*BlockTicks-1))
			if r.sweep.Costs[job*r.stride+first] != dead {
				g.nodes = append(g.nodes, lists.nodes[job])
			}
		}
		g.endBlock()
	}
	return g
}

// emptyGraph has no nodes in any block.
func (g *Grid) emptyGraph() *graph { return &graph{ends: make([]int32, g.blocks)} }
