package certificate

// forbidden is the length of a step that no path takes.
const forbidden = 2 * mostTicks

// ticksOf returns a step's length. From n it is from the start, and to n it is to the end.
// A job without weight may stay out of a path, which counts as a step to itself.
func (g *grid) ticksOf(from, to int) int {
	switch {
	case from == to && (to == g.n || g.weights[to] > 0), to == g.n && g.weights[from] == 0:
		return forbidden
	case from == to, to == g.n:
		return 0
	}
	return g.steps[from][to]
}

// assignment bounds how many ticks the jobs before an ending take, with its first (B2). The
// start and each job that is not placed has a step out, and each such job and the first a step in.
type assignment struct {
	*grid
	sources, targets []int
	// A step takes at least out of its source plus in of its target, and least is the sum of all those.
	out, in []int
	least   int
	// sourceOf has each target's partner in a matching, or -1. It only helps to propose in.
	sourceOf []int
}

func newAssignment(g *grid, e endingKey, from *assignment) *assignment {
	a := &assignment{grid: g, sources: []int{g.n}, targets: []int{e.first}, out: make([]int, g.n+1)}
	for job := range g.n {
		if !has(e.placed[:], job) {
			a.sources, a.targets = append(a.sources, job), append(a.targets, job)
		}
	}

	// Whatever is proposed, out is then made so that the bound holds.
	a.propose(from)
	for _, target := range a.targets {
		a.in[target] = min(max(a.in[target], -forbidden), forbidden)
		a.least += a.in[target]
	}
	for _, source := range a.sources {
		a.out[source] = 2 * forbidden
		for _, target := range a.targets {
			a.out[source] = min(a.out[source], g.ticksOf(source, target)-a.in[target])
		}
		a.least += a.out[source]
	}
	return a
}

// leastWith is the bound for paths that take some step.
func (a *assignment) leastWith(source, target int) int {
	return a.least + a.ticksOf(source, target) - a.out[source] - a.in[target]
}
