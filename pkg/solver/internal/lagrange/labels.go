package lagrange

import "slices"

// What a kernel takes for a node, an arc, and a call.
const nodeWork, arcWork, callWork = 18, 2, 20

// call runs a kernel on some nodes of the sweep's block.
func (r *Relaxation) call(kernel func(*Sweep) bool, nodes []Node) (changed bool) {
	r.sweep.Nodes = nodes
	return len(nodes) > 0 && kernel(&r.sweep)
}

// settle repeats a sweep over the nodes of short jobs, whose labels depend on one another, and returns how often.
// Each time takes in sequences with one more job in the block, so the labels hold even if they are still falling.
func (r *Relaxation) settle(sweep func() (changed bool)) (sweeps int) {
	for sweeps = 1; sweep() && sweeps < r.mostSweeps && r.sweep.Lowest >= lowestLabel; {
		sweeps++
	}
	return sweeps
}

func (r *Relaxation) countShort(nodes []Node) (count int) {
	for count < len(nodes) && r.isShort[nodes[count].Job] {
		count++
	}
	return count
}

// pullBlock labels a block's nodes, given those of later blocks, and returns the work beyond one sweep.
func (r *Relaxation) pullBlock(block int, nodes []Node) (extra Work) {
	r.sweep.Time = block * BlockTicks
	short := nodes[:r.countShort(nodes)]
	if len(short) > 0 {
		r.erase(r.sweep.Onward, block, short)
		extra = Work(r.settle(func() bool { return r.pull(short) })-1) * workOf(short)
	}
	r.pull(nodes[len(short):])
	return extra
}

// pushBlock passes a block's Before labels on, and returns the value of each node's best path.
func (r *Relaxation) pushBlock(block int, nodes []Node, through []Value) []Value {
	r.sweep.Time = block * BlockTicks
	through = slices.Grow(through[:0], len(nodes))[:len(nodes)]
	short := r.countShort(nodes)
	r.sweep.Through = through[short:]
	r.push(nodes[short:])
	r.sweep.Through = through
	if r.settle(func() bool { return r.push(nodes[:short]) }) == r.mostSweeps {
		r.strayLabels = true
	}
	return through
}

func workOf(nodes []Node) Work {
	return Work(callWork + nodeWork*len(nodes) + arcWork*countArcs(nodes))
}

var unreachedBlock = [BlockTicks]Value(slices.Repeat([]Value{Unreached}, BlockTicks))

func (r *Relaxation) erase(labels []Value, block int, nodes []Node) {
	for _, node := range nodes {
		*(*[BlockTicks]Value)(labels[int(node.Place)*r.stride+block*BlockTicks:]) = unreachedBlock
	}
	for _, node := range r.waiting(block, nodes) {
		fill(r.waitOf(labels, node), Unreached)
	}
}

// eraseScratch leaves no label in scratch, and no node in visited.
func (r *Relaxation) eraseScratch() {
	if r.strayLabels {
		fill(r.scratch, Unreached)
		r.strayLabels = false
	}
	r.eraseAll(r.scratch, &r.visited)
}

// eraseAll erases the labels of a graph's nodes, and empties it.
func (r *Relaxation) eraseAll(labels []Value, g *graph) {
	for block := range g.ends {
		r.erase(labels, block, g.block(block))
	}
	g.nodes, g.ends = g.nodes[:0], g.ends[:0]
}

// rootLabel returns the value of the cheapest path that the sweep's Onward labels give.
func (r *Relaxation) rootLabel() Value { return r.sweep.Onward[int(barePlace(r.n))*r.stride] }

func fill(values []Value, value Value) {
	if len(values) == 0 {
		return
	}
	values[0] = value
	for done := 1; done < len(values); {
		done += copy(values[done:], values[:min(done, 4096)])
	}
}
