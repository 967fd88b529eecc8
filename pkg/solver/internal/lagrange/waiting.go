package lagrange

import "slices"

// This file is rule L5. The kernels add durations and know nothing of waits. So the part of a place's row
// before its job's earliest tick is made to stand for that tick: its Onward labels are copies of that tick's,
// and the least of its Before labels is passed on to that tick. They are erased with that tick's node.

func (g *Grid) setEarliest() {
	p := g.problem
	g.earliest = make([]Tick, g.n+1)
	if p.LastRelease == 0 {
		return
	}
	g.releases = make([]bool, g.blocks)
	for job, release := range p.Release {
		if release == 0 {
			continue
		}
		tick := Tick(min(max(0, p.Earliest(job)-g.offsets[job])/g.tick, int64(g.horizon)+1))
		g.earliest[job] = tick
		if tick <= g.horizon {
			g.releases[tick/BlockTicks] = true
		}
		if p.Weights[job] > 0 {
			g.earliestEnd = max(g.earliestEnd, tick)
		}
	}
}

// after returns when a job completes if it follows one that does at some time.
func (g *Grid) after(from int, time Tick, to int) Tick {
	return max(time+g.Durations(from)[to], g.earliest[to])
}

// waiting returns those of a block's nodes that hold their job's earliest tick. The next call overwrites them.
func (r *Relaxation) waiting(block int, nodes []Node) []Node {
	if r.releases == nil || !r.releases[block] {
		return nil
	}
	r.waiters = r.waiters[:0]
	for _, node := range nodes {
		if tick := r.earliest[node.Job]; tick > 0 && int(tick)/BlockTicks == block {
			r.waiters = append(r.waiters, node)
		}
	}
	return r.waiters
}

// waitOf returns a place's labels up to its job's earliest tick, and with it.
func (r *Relaxation) waitOf(labels []Value, node Node) []Value {
	return labels[int(node.Place)*r.stride:][:r.earliest[node.Job]+1]
}

// pull runs the kernel on some nodes of the sweep's block, and reports whether any label has changed.
func (r *Relaxation) pull(nodes []Node) (changed bool) {
	for _, waiter := range r.waiting(r.sweep.Time/BlockTicks, nodes) {
		at := slices.Index(nodes, waiter)
		changed = r.call(r.kernels.pull, nodes[:at]) || changed

		// The kernel overwrites the copies within the block, and the next node may read them.
		block := r.sweep.block(r.sweep.Onward, int(waiter.Place)*r.stride)
		old := *block
		r.call(r.kernels.pull, nodes[at:at+1])
		labels := r.waitOf(r.sweep.Onward, waiter)
		fill(labels, labels[len(labels)-1])
		changed = changed || *block != old
		nodes = nodes[at+1:]
	}
	return r.call(r.kernels.pull, nodes) || changed
}

// push is pull's counterpart.
func (r *Relaxation) push(nodes []Node) (changed bool) {
	for _, node := range r.waiting(r.sweep.Time/BlockTicks, nodes) {
		labels := r.waitOf(r.sweep.Before, node)
		labels[len(labels)-1] = slices.Min(labels)
	}
	return r.call(r.kernels.push, nodes)
}
