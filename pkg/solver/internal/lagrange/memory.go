package lagrange

import (
	"maps"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
)

// pair is a job and the next.
type pair struct{ from, to int }

// memory lists, for a pair of jobs, the earlier jobs that a path still remembers after that step (L2).
// A list is never changed in place.
type memory map[pair][]int

// with returns a memory that also rules out some cycles, each of which returns to its first job after its last.
func (m memory) with(cycles [][]int, p *canonical.Problem) memory {
	more := make(memory, len(m))
	maps.Copy(more, m)
	for _, cycle := range cycles {
		for i, job := range cycle[1:] {
			more.add(pair{from: cycle[i], to: job}, cycle[0])
			if areNear(p, job, cycle[0]) || more.countWays(job, cycle[0], p.N) > 1 {
				more.addToAll(job, cycle[0], p.N)
			}
		}
	}
	return more
}

func (m memory) add(step pair, earlier int) {
	if !slices.Contains(m[step], earlier) {
		m[step] = append(slices.Clip(m[step]), earlier)
	}
}

// addToAll has every step to a job keep an earlier one. That takes more
// places than one step would, but rules out all the ways round that are still to come.
func (m memory) addToAll(job, earlier, n int) {
	for from := range n {
		m.add(pair{from: from, to: job}, earlier)
	}
}

// countWays returns how many steps to a job keep an earlier one.
func (m memory) countWays(job, earlier, n int) (ways int) {
	for from := range n {
		if slices.Contains(m[pair{from: from, to: job}], earlier) {
			ways++
		}
	}
	return ways
}

// areNear reports whether the setups from a job to another and back are short among the job's round trips.
func areNear(p *canonical.Problem, job, other int) bool {
	const nearShare = 0.65
	roundTrip := func(to int) float64 { return float64(p.Setup(job, to)) + float64(p.Setup(to, job)) }
	var mean float64
	for to := range p.N {
		mean += roundTrip(to) / float64(p.N)
	}
	return roundTrip(other) < nearShare*mean
}

// The first places are no job's. Then come the jobs, and the start, with nothing remembered.
const (
	nowhere Place = iota
	end
	firstBarePlace
	// extraRows counts those and the start.
	extraRows    = int(firstBarePlace) + 1
	placeNumbers = math.MaxUint16
)

func barePlace(job int) Place { return firstBarePlace + Place(job) }

// places are the states that a memory lets paths be in.
type places struct {
	memory memory
	// jobs and remembered describe each place, and ofJob lists each job's.
	jobs       []int
	remembered [][]int
	ofJob      [][]Place
	// next[place*(n+1)+job] is where a step leads.
	next []Place
}

// newPlaces follows the steps that isLive allows. It returns nil if there would be more than most places.
func newPlaces(n int, m memory, isLive []bool, most int) *places {
	p := &places{
		memory:     m,
		jobs:       make([]int, firstBarePlace),
		remembered: make([][]int, firstBarePlace),
		ofJob:      make([][]Place, n+1),
		next:       make([]Place, int(firstBarePlace)*(n+1)),
	}
	for job := range n + 1 {
		p.add(job, nil)
	}
	// Rows are made only for the jobs that have some memory.
	keeps := make([][][]int, n+1)
	for step, jobs := range m {
		if keeps[step.from] == nil {
			keeps[step.from] = make([][]int, n+1)
		}
		keeps[step.from][step.to] = jobs
	}

	var kept []int
	for place := int(firstBarePlace); place < len(p.jobs); place++ {
		if len(p.jobs) > most {
			return nil
		}
		job, remembered := p.jobs[place], p.remembered[place]
		for next := range n {
			if !isLive[job*(n+1)+next] || slices.Contains(remembered, next) {
				p.next = append(p.next, nowhere)
				continue
			}
			kept = kept[:0]
			if keeps[job] != nil {
				for _, earlier := range keeps[job][next] {
					if earlier == job || slices.Contains(remembered, earlier) {
						kept = append(kept, earlier)
					}
				}
			}
			p.next = append(p.next, p.find(next, kept))
		}
		p.next = append(p.next, end)
	}
	return p
}

// after returns where a step from a place leads.
func (p *places) after(place Place, job int) Place { return p.next[int(place)*len(p.ofJob)+job] }

func (p *places) add(job int, remembered []int) Place {
	place := Place(len(p.jobs))
	p.jobs = append(p.jobs, job)
	p.remembered = append(p.remembered, slices.Clone(remembered))
	p.ofJob[job] = append(p.ofJob[job], place)
	return place
}

func (p *places) find(job int, remembered []int) Place {
	if len(remembered) == 0 {
		return barePlace(job)
	}
	slices.Sort(remembered)
	for _, place := range p.ofJob[job] {
		if slices.Equal(p.remembered[place], remembered) {
			return place
		}
	}
	return p.add(job, remembered)
}
