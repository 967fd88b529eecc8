package lagrange

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// graph holds, at block*n + job, the jobs next to that job when it completes
// within that block of times. Job n is the start, or in a reversed graph the end.
type graph []jobset.Set

func (r *Relaxation) emptyGraph() graph { return make(graph, (r.horizon/r.width+1)*r.n) }

func (r *Relaxation) node(job, time int) int { return time/r.width*r.n + job }

func (g graph) arcs() (count int) {
	for _, neighbours := range g {
		count += neighbours.Len()
	}
	return count
}

func (r *Relaxation) fullGraph() graph {
	g := r.emptyGraph()
	earliest, latest := make([]int, r.n+1), make([]int, r.n+1)
	for job := range r.n {
		earliest[job], latest[job] = int(r.in.Processing()[job]/r.tick), int(max(-1, min(int64(r.horizon), r.latest(job)/r.tick)))
	}
	for from := range r.n + 1 {
		for to := range r.n {
			duration := int(r.durations[from*r.n+to])
			first, last := earliest[from]+duration, min(latest[to], latest[from]+duration)
			if from == to || first > last {
				continue
			}
			for node := r.node(to, first); node <= r.node(to, last); node += r.n {
				g[node] = g[node].With(from)
			}
		}
	}
	return g
}

// addPath adds a sequence's arcs, as far as the horizon.
func (r *Relaxation) addPath(g graph, sequence []int) {
	time, last := 0, r.n
	for _, job := range sequence {
		if time += int(r.durations[last*r.n+job]); time > r.horizon {
			return
		}
		node := r.node(job, time)
		g[node], last = g[node].With(last), job
	}
}

// reverse lists successors. An arc's block of times can straddle two blocks of
// its tail; it is listed in both.
func (r *Relaxation) reverse(g graph) graph {
	reversed := r.emptyGraph()
	for node, predecessors := range g {
		if predecessors.Empty() {
			continue
		}
		job, time := node%r.n, node/r.n*r.width
		if time+r.width > r.earliestEnd && r.in.Weights()[job] > 0 {
			reversed[node] = reversed[node].With(r.n)
		}
		for from := range predecessors.Without(r.n).All {
			first := time - int(r.durations[from*r.n+job])
			for _, tail := range [2]int{r.node(from, max(0, first)), r.node(from, max(0, first+r.width-1))} {
				reversed[tail] = reversed[tail].With(job)
			}
		}
	}
	for node := range reversed {
		if g[node].Empty() {
			reversed[node] = jobset.Set{}
		}
	}
	return reversed
}

// load compiles a graph into a pass's program, and clears its labels.
func (r *Relaxation) load(pass *Pass, g graph) {
	isForward := pass == &r.forward
	// words[job*(n+1)+neighbour] is an arc's word.
	words := make([]uint32, r.n*(r.n+1))
	for i := range words {
		job, neighbour := i/(r.n+1), i%(r.n+1)
		shift, number := 0, neighbour
		switch {
		case isForward:
			shift = -int(r.durations[neighbour*r.n+job])
		case neighbour < r.n:
			shift = int(r.durations[job*r.n+neighbour])
		default:
			number = JobMask // as n, the end would make start → job → end look like a cycle
		}
		words[i] = uint32(r.index(neighbour, shift)-Lanes)<<JobBits | uint32(number)
	}
	program := pass.Program[:0]
	if size := g.arcs() + HeaderWords*len(g); cap(program) < size {
		program = make([]uint32, 0, size)
	}
	for step := range g {
		node, offset := step, 0
		if !isForward {
			node, offset = len(g)-1-step, r.width-Lanes
		}
		if g[node].Empty() {
			continue
		}
		job, time := node%r.n, node/r.n*r.width+offset
		// Times are stored Lanes too high, and arcs as much too low, to keep both unsigned.
		program = append(program, uint32(r.index(job, time)), uint32(time+Lanes), uint32(job), uint32(g[node].Len()))
		row := words[job*(r.n+1):]
		for neighbour := range g[node].All {
			program = append(program, row[neighbour])
		}
	}
	pass.Program = program
	fill(pass.Best, Unreached)
	fill(pass.Second, Unreached)
	if isForward {
		pass.Best[r.index(r.n, 0)] = JobMask
	} else if r.earliestEnd <= r.horizon {
		fill(pass.Best[r.index(r.n, r.earliestEnd):r.index(r.n, r.horizon+1)], JobMask)
	}
}

func fill(labels []int32, label int32) {
	labels[0] = label
	for done := 1; done < len(labels); done += copy(labels[done:], labels[:min(done, 4096)]) {
	}
}

// keep returns the forward program's graph without the arcs whose cheapest path, in Through, is above limit.
func (r *Relaxation) keep(limit int64) graph {
	g, through := r.emptyGraph(), r.forward.Through
	most := int32(max(lowestLabel, min(dead, limit-r.priceSum)))
	for program := r.forward.Program; len(program) > 0; {
		arcs := program[HeaderWords : HeaderWords+program[3]]
		var kept jobset.Set
		for i, arc := range arcs {
			if through[i] <= most {
				kept = kept.With(int(arc & JobMask))
			}
		}
		g[r.node(int(program[2]), int(program[1])-Lanes)] = kept
		program, through = program[HeaderWords+len(arcs):], through[len(arcs):]
	}
	return g
}

// killNodes marks the single times that no better sequence uses.
func (r *Relaxation) killNodes() {
	most := r.Limit() - r.priceSum
	forward, backward, costs := r.forward.Best, r.backward.Best, r.forward.Costs
	for program := r.forward.Program; len(program) > 0; program = program[HeaderWords+program[3]:] {
		price := r.forward.Prices[program[2]]
		for at := program[0]; at < program[0]+uint32(r.width); at++ {
			// Both labels include the node's own cost.
			if int64(forward[at]>>JobBits+backward[at]>>JobBits-(costs[at]-price)>>JobBits) > most {
				costs[at] = dead
			}
		}
	}
}

// threshold returns a limit for keep that leaves about some arcs.
func (r *Relaxation) threshold(arcs int) int64 {
	through := r.forward.Through
	if arcs >= len(through) {
		return dead
	}
	const samples = 4096
	var sample []int32
	for i := 0; i < len(through); i += len(through)/samples + 1 {
		sample = append(sample, through[i])
	}
	slices.Sort(sample)
	return int64(sample[len(sample)*arcs/len(through)]) + r.priceSum
}
