package certificate

import (
	"math"
	"slices"
)

// Nothing in this file needs to be trusted: a wrong proposal can only make a bound weaker.

// propose sets in by the Hungarian method, starting from the matching of an assignment with one more job.
func (a *assignment) propose(from *assignment) {
	a.in, a.sourceOf = make([]int, a.n+1), slices.Repeat([]int{-1}, a.n+1)
	isMatched := make([]bool, a.n+1)
	if from != nil {
		copy(a.in, from.in)
		copy(a.out, from.out)
		for _, target := range a.targets {
			if source := from.sourceOf[target]; source != a.targets[0] {
				a.sourceOf[target], isMatched[source] = source, true
			}
		}
	}
	for _, source := range a.sources {
		if !isMatched[source] {
			a.match(source)
		}
	}
}

// match finds a source a partner along the shortest path, by Dijkstra's method.
func (a *assignment) match(free int) {
	distance, previous := slices.Repeat([]int{math.MaxInt}, a.n+1), make([]int, a.n+1)
	open := slices.Clone(a.targets)
	var settled []int
	source, reached, sofar := free, -1, 0
	for source >= 0 {
		nearest := 0
		for i, target := range open {
			if d := sofar + a.ticksOf(source, target) - a.out[source] - a.in[target]; d < distance[target] {
				distance[target], previous[target] = d, reached
			}
			if distance[target] < distance[open[nearest]] {
				nearest = i
			}
		}
		reached = open[nearest]
		open = slices.Delete(open, nearest, nearest+1)
		settled = append(settled, reached)
		source, sofar = a.sourceOf[reached], distance[reached]
	}

	a.out[free] += sofar
	for _, target := range settled[:len(settled)-1] {
		a.in[target] -= sofar - distance[target]
		a.out[a.sourceOf[target]] += sofar - distance[target]
	}
	for target := reached; target >= 0; target = previous[target] {
		a.sourceOf[target] = free
		if previous[target] >= 0 {
			a.sourceOf[target] = a.sourceOf[previous[target]]
		}
	}
}
