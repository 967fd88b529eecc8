package lagrange

import (
	"cmp"
	"slices"
)

// longestCycle is the most jobs of a cycle that is worth its memory.
const longestCycle = 12

// Refine makes paths remember enough to avoid their commonest cycles,
// within some places, and reports whether it could.
func (p *Pricer) Refine(places int) bool {
	cycles := commonCycles(p.model.Active(), p.n)
	earlier := p.places.memory
	for count := min(len(cycles), p.n); count > 0; count /= 4 {
		if p.remember(earlier.with(cycles[:count], p.problem), places) {
			p.noteMemory(earlier)
			p.resurvey()
			p.loosen()
			return true
		}
	}
	return false
}

// commonCycles returns the cycles of some paths. Those first are the most frequent for the memory that they need.
func commonCycles(planes []*plane, n int) [][]int {
	type weighted struct {
		jobs   []int
		weight float64
	}
	var all []weighted
	lastAt := make([]int, n)
	for _, pl := range planes {
		jobs := pl.Source.jobs()
		clear(lastAt)
		for i, job := range jobs {
			if from := lastAt[job] - 1; from >= 0 && i-from <= longestCycle {
				all = append(all, weighted{jobs: jobs[from:i], weight: pl.Weight})
			}
			lastAt[job] = i + 1
		}
	}
	slices.SortStableFunc(all, func(a, b weighted) int { return slices.Compare(a.jobs, b.jobs) })

	var distinct []weighted
	for _, cycle := range all {
		if len(distinct) == 0 || !slices.Equal(cycle.jobs, distinct[len(distinct)-1].jobs) {
			distinct = append(distinct, weighted{jobs: cycle.jobs})
		}
		distinct[len(distinct)-1].weight += cycle.weight / float64(len(cycle.jobs)-1)
	}
	slices.SortStableFunc(distinct, func(a, b weighted) int { return cmp.Compare(b.weight, a.weight) })
	cycles := make([][]int, len(distinct))
	for i := range distinct {
		cycles[i] = distinct[i].jobs
	}
	return cycles
}
