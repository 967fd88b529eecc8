package lagrange

import "github.com/wtgrid/wtgrid/internal/base/hugepage"

// pruner builds the next live graph, in spare.
type pruner struct {
	*Relaxation
	isLive []bool
	// nodesLeft counts those of the live graph that are still to come.
	nodesLeft int
	// ordered says that rule C3 has dropped arcs, of which the labels know nothing.
	ordered bool
}

// prune keeps only the arcs of paths that, at the last survey's prices, leave room for a better
// sequence (L3). It reports whether it has dropped arcs between twins too, after which a survey would be higher.
func (r *Relaxation) prune() (ordered bool, _ outcome) {
	r.spare.reset(r.live)
	r.spare.nodes = hugepage.Grow(r.spare.nodes, len(r.live.nodes))
	r.spare.arcs = hugepage.Grow(r.spare.arcs, min(r.mostArcs, countArcs(r.live.nodes))+r.n+1)
	r.sparePlaced.reset(&graph{})
	r.sparePlaced.nodes = hugepage.Grow(r.sparePlaced.nodes, len(r.placed.nodes))

	p := &pruner{Relaxation: r, isLive: make([]bool, len(r.isLive)), nodesLeft: len(r.live.nodes)}
	outcome := r.follow(r.Limit(), p.keepBlock)
	if outcome == complete {
		r.live, r.spare = r.spare, r.live
		r.placed, r.sparePlaced = r.sparePlaced, r.placed
		r.isLive = p.isLive
	}
	return p.ordered, outcome
}

func (p *pruner) keepBlock(block int, isUsed []bool) (work Work) {
	for _, node := range p.live.block(block) {
		if isUsed[node.Job] {
			p.keepNode(node, block)
			work += 2 * arcWork * Work(node.Count)
		}
		p.nodesLeft--
	}
	p.spare.endBlock()
	p.keepPlaces(block)
	return work
}

// keepNode adds a node with the arcs in Kept.
func (p *pruner) keepNode(node Node, block int) {
	job := int(node.Job)
	kept, isLiveAfter := p.keptAfter(node.Job), p.isLive[job*(p.n+1):]
	if p.live.isShared(node) && !p.getsOwnList(job, block) {
		for next := range kept {
			isLiveAfter[next] = true
		}
		p.spare.nodes = append(p.spare.nodes, node)
		return
	}

	first := len(p.spare.arcs)
	arcs := append(p.spare.arcs, p.live.arcsOf(node)...)
	end := first
	// Whether an arc stays is hard to predict, so this loop does not branch on it.
	for _, arc := range arcs[first:] {
		arc.Lanes = kept[arc.Job]
		arcs[end] = arc
		end += arc.Lanes.any()
	}
	p.spare.arcs = arcs[:end]
	p.spare.endNode(job, first)
	for _, arc := range p.spare.arcs[first:] {
		isLiveAfter[arc.Job] = true
	}
}

// getsOwnList applies rule C3 to Kept, and reports whether there is room for what is left.
func (p *pruner) getsOwnList(job, block int) bool {
	kept := p.keptAfter(uint16(job))
	var dropped Lanes
	for _, twin := range p.twinsOf(job) {
		if kept[twin] != 0 {
			allowed := p.twins.lanes(job, twin, block)
			dropped |= kept[twin] &^ allowed
			kept[twin] &= allowed
		}
	}
	count := 0
	for _, lanes := range kept {
		count += lanes.any()
	}
	// Half of the nodes to come are expected to go.
	if count*(p.nodesLeft/2+1) > p.mostArcs-len(p.spare.arcs) {
		return false
	}
	p.ordered = p.ordered || dropped != 0
	return true
}

// keepPlaces adds the visited places of a block's kept nodes to the next placed graph, and erases the others' labels.
func (p *pruner) keepPlaces(block int) {
	visited, kept := p.visited.block(block), p.spare.block(block)
	for i, node := range p.placed.block(block) {
		isVisited := len(visited) > 0 && visited[0].Place == node.Place
		if isVisited {
			visited = visited[1:]
		}
		for len(kept) > 0 && p.rank[kept[0].Job] < p.rank[node.Job] {
			kept = kept[1:]
		}
		if isVisited && len(kept) > 0 && kept[0].Job == node.Job {
			node.First, node.Count = kept[0].First, kept[0].Count
			p.sparePlaced.nodes = append(p.sparePlaced.nodes, node)
		} else {
			p.erase(p.onward, block, p.placed.block(block)[i:i+1])
		}
	}
	p.sparePlaced.endBlock()
}
