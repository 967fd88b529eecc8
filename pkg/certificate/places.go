package certificate

import (
	"fmt"
	"slices"
)

// memory lists, for a job and the next, the earlier jobs that a path still remembers after that step (M1).
type memory map[[2]int][]int

// places are the states that a memory lets a path be in: a job, with what is remembered on reaching it.
// They are numbered within each job, and the first remembers nothing.
type places struct {
	// remembered goes by job and place, and next by those and the next job. It is -1 if that is remembered.
	remembered [][][]int
	next       [][][]int32
	known      map[string]int32
}

// findPlaces follows the steps that follows allows, by job and next job.
func (m memory) findPlaces(l *limits, n int, follows [][]bool) (*places, error) {
	p := &places{remembered: make([][][]int, n+1), next: make([][][]int32, n+1), known: map[string]int32{}}
	for job := range n + 1 {
		p.remembered[job] = [][]int{nil}
	}

	for grew := true; grew; {
		grew = false
		for job := range n + 1 {
			for len(p.next[job]) < len(p.remembered[job]) {
				grew = true
				p.next[job] = append(p.next[job], p.stepsFrom(m, job, len(p.next[job]), follows[job]))
				if err := l.fit(int64(len(p.known)), int64(16*n+200)); err != nil {
					return nil, err
				}
			}
		}
	}
	return p, nil
}

func (p *places) stepsFrom(m memory, job, place int, follows []bool) []int32 {
	remembered := p.remembered[job][place]
	steps := slices.Repeat([]int32{-1}, len(follows))
	for next, allowed := range follows {
		if !allowed || slices.Contains(remembered, next) {
			continue
		}
		var kept []int
		for _, earlier := range m[[2]int{job, next}] {
			if earlier == job || slices.Contains(remembered, earlier) {
				kept = append(kept, earlier)
			}
		}
		steps[next] = p.find(next, kept)
	}
	return steps
}

func (p *places) find(job int, remembered []int) int32 {
	if len(remembered) == 0 {
		return 0
	}
	slices.Sort(remembered)
	key := fmt.Sprint(job, remembered)
	if _, known := p.known[key]; !known {
		p.known[key] = int32(len(p.remembered[job]))
		p.remembered[job] = append(p.remembered[job], remembered)
	}
	return p.known[key]
}
