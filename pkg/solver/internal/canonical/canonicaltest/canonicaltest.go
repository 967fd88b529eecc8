// Package canonicaltest finds the canonical path by trying every path, for tests of the rules that must keep it.
package canonicaltest

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
)

// Path is some jobs, when each completes, and what they cost.
type Path struct {
	Jobs []int
	Ends []int64
	Cost int64
}

// End returns when the last job completes.
func (p Path) End() int64 {
	if len(p.Ends) == 0 {
		return 0
	}
	return p.Ends[len(p.Ends)-1]
}

// First returns the first path in the order of rule C1. It is for up to about 8 jobs.
func First(p *canonical.Problem) Path {
	var first Path
	found := false
	var extend func(path Path, last int)
	extend = func(path Path, last int) {
		if found && path.Cost > first.Cost {
			return
		}
		isWhole := true
		for job := range p.N {
			if slices.Contains(path.Jobs, job) {
				continue
			}
			isWhole = isWhole && p.Weights[job] == 0
			end := p.After(last, path.End(), job)
			cost := path.Cost + p.Cost(job, end)
			extend(Path{Jobs: append(path.Jobs, job), Ends: append(path.Ends, end), Cost: cost}, job)
		}
		if isWhole && (!found || compare(path, first) < 0) {
			first, found = Path{Jobs: slices.Clone(path.Jobs), Ends: slices.Clone(path.Ends), Cost: path.Cost}, true
		}
	}
	extend(Path{Jobs: make([]int, 0, p.N), Ends: make([]int64, 0, p.N)}, p.N)
	return first
}

func compare(a, b Path) int {
	return cmp.Or(cmp.Compare(a.Cost, b.Cost), cmp.Compare(a.End(), b.End()), slices.Compare(a.Jobs, b.Jobs))
}
