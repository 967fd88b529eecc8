package certificate

import (
	"cmp"
	"slices"
)

// plain is a forward search that needs no graph (F3).
type plain struct {
	*paths
	// least has each job's shortest duration, and byDensity the jobs with weight, the most for that duration first.
	least     []int64
	byDensity []int
}

func newPlain(p *paths) *plain {
	s := &plain{paths: p}
	for job, weight := range p.weights {
		s.least = append(s.least, shortestInto(p.durations, job))
		if weight > 0 {
			s.byDensity = append(s.byDensity, job)
		}
	}
	slices.SortStableFunc(s.byDensity, func(a, b int) int {
		return cmp.Compare(p.weights[b]*s.least[a], p.weights[a]*s.least[b])
	})
	return s
}

func searchPlainly(l *limits, p *paths, mostStates int64) error {
	if p.goal == 0 {
		return nil
	}
	empty := &beginning{done: make([]uint64, p.n/64+1), last: p.n}
	return p.followAll(l, empty, newPlain(p).extend, mostStates)
}

func (p *plain) extend(s *beginning, next *layer) {
	for job := range p.n {
		if has(s.done, job) {
			continue
		}
		time := s.time + p.durations[s.last][job]
		child := &beginning{done: slices.Clone(s.done), last: job, time: time, cost: s.cost + p.cost(job, time)}
		include(child.done, job)
		if child.cost+p.leastAfter(child) < p.goal {
			next.add(child)
		}
	}
}

// leastAfter is the higher of Smith's bounds for two sets of the jobs not done: some that are late, and all.
func (p *plain) leastAfter(s *beginning) int64 {
	var lateCost, allCost int64
	lateEnd, allEnd := s.time, s.time
	for _, job := range p.byDensity {
		if has(s.done, job) {
			continue
		}
		allEnd += p.least[job]
		allCost += p.weights[job] * (allEnd - p.due[job])
		if lateEnd+p.least[job] > p.due[job] {
			lateEnd += p.least[job]
			lateCost += p.cost(job, lateEnd)
		}
	}
	return max(lateCost, allCost)
}
