package lagrange

import "slices"

// path is one of the relaxation's, which may visit a job any number of times.
type path []visit

// visit is a job, and when it completes.
type visit struct {
	job  int32
	time Tick
}

func (p path) jobs() []int {
	jobs := make([]int, len(p))
	for i, v := range p {
		jobs[i] = int(v.job)
	}
	return jobs
}

// cheapestPath returns that of the last survey or pass, which was on some graph.
func (r *Relaxation) cheapestPath(g *graph) path {
	found := make(path, 0, r.n+r.n/4)
	job, place, time := r.n, barePlace(r.n), Tick(0)
	// Only jobs that take no time can make a longer path.
	for range int(r.horizon) + r.n {
		best, next := Unreached, r.n
		targets := r.sweep.Targets[int(place)*(r.n+1):]
		for _, arc := range r.arcsAt(g, job, time) {
			label := r.sweep.Onward[int(targets[arc.Job])+int(time)]
			if label < best && arc.Lanes.has(time) {
				best, next = label, int(arc.Job)
			}
		}
		if next == r.n {
			break
		}
		time = r.after(job, time, next)
		job, place = next, r.places.after(place, next)
		found = append(found, visit{job: int32(job), time: time})
	}
	return found
}

// arcsAt returns a job's arcs in the block of some time.
func (r *Relaxation) arcsAt(g *graph, job int, time Tick) []Arc {
	nodes := g.block(int(time) / BlockTicks)
	i, found := slices.BinarySearchFunc(nodes, r.rank[job], func(node Node, rank int) int {
		return r.rank[node.Job] - rank
	})
	if !found {
		return nil
	}
	return g.arcsOf(nodes[i])
}

// isAlive reports whether a path is still in the live graph, and the memory allows it.
func (r *Relaxation) isAlive(p path) bool {
	from, place := visit{job: int32(r.n)}, barePlace(r.n)
	for _, to := range p {
		place = r.places.after(place, int(to.job))
		arcs := r.arcsAt(r.live, int(from.job), from.time)
		i, found := slices.BinarySearchFunc(arcs, to.job, func(arc Arc, job int32) int {
			return int(arc.Job) - int(job)
		})
		if place == nowhere || !found || !arcs[i].Lanes.has(from.time) {
			return false
		}
		from = to
	}
	return r.arcsAt(r.live, int(from.job), from.time) != nil
}
