// Package canonical states an instance as the proofs see it, and singles out one
// of its optimal sequences, which every rule that discards sequences must keep.
//
// A path is a sequence up to its last job with weight; the other jobs follow at
// no cost. Paths are ordered by cost, then by when they end, then as words of
// job numbers. The first in that order is the canonical path.
//
//   - C1: a rule may discard a path only if its cost is not below the best known,
//     or if some other path comes before it in the order. So rules need not know
//     of one another: if the best known sequence is not optimal, all keep the canonical path.
//   - C2: jobs are numbered by due date, then processing time, then falling weight.
//   - C3: twins are jobs that can change places without changing any setup. Of two
//     adjacent twins, the order that costs more is discarded, and at equal cost the
//     one with the higher number first. The other order must not make either wait longer.
//   - C4: a job comes before its twin if it is no longer, no lighter, and due and released no later.
//     If it is shorter, the jobs between the two must be free to move up: none may wait for its release.
package canonical

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/journal"
)

// Problem is an instance without what cannot matter: common factors, lateness
// from before time 0, and weightless jobs that shorten no setup.
// Job N stands for the start.
type Problem struct {
	N                        int
	Processing, Weights, Due []int64
	// Release holds each job's release date, and LastRelease the latest of them.
	Release     []int64
	LastRelease int64
	// Horizon is a time by which every sequence has ended.
	Horizon int64
	// Family numbers the sets of twins.
	Family  []int
	members [][]int

	// durations[from*N+to] is setup plus processing.
	durations []int64
	in        *problem.Instance
	// original holds each job's number in the instance.
	original []int
	// An objective of the instance is base + unit × cost.
	base, unit int64
	// timeUnit is the part of unit that times were divided by.
	timeUnit int64
}

// Bytes returns about the memory that New takes.
func Bytes(in *problem.Instance) int64 { return 8 * int64(in.Size()+1) * int64(in.Size()) }

// New takes time and memory in the square of the instance's size.
func New(in *problem.Instance) *Problem {
	p := &Problem{in: in, Horizon: in.Horizon()}
	for job := range in.Size() {
		if in.Weights()[job] > 0 || isShortcut(in, job) {
			p.original = append(p.original, job)
		}
	}
	due := func(job int) int64 { return min(max(0, in.Due()[job]), in.Horizon()) }
	slices.SortStableFunc(p.original, func(a, b int) int {
		return cmp.Or(
			cmp.Compare(due(a), due(b)),
			cmp.Compare(in.Processing()[a], in.Processing()[b]),
			cmp.Compare(in.Weights()[b], in.Weights()[a]))
	})

	p.N = len(p.original)
	for _, job := range p.original {
		p.Processing = append(p.Processing, in.Processing()[job])
		p.Weights = append(p.Weights, in.Weights()[job])
		p.Due = append(p.Due, due(job))
		p.Release = append(p.Release, in.Release()[job])
		p.base += in.Weights()[job] * max(0, -in.Due()[job])
	}
	p.durations = make([]int64, 0, (p.N+1)*p.N)
	for _, from := range slices.Concat(p.original, []int{problem.Start}) {
		setups := in.SetupsAfter(from)
		for _, to := range p.original {
			p.durations = append(p.durations, setups[to]+in.Processing()[to])
		}
	}
	p.removeFactors()
	for _, release := range p.Release {
		p.LastRelease = max(p.LastRelease, release)
	}
	p.findFamilies(p.haveSameSetups)
	return p
}

// isShortcut reports whether running a job between two others can take less time than the setup between them.
func isShortcut(in *problem.Instance, job int) bool {
	if !in.HasSetups() {
		return false
	}
	onward := in.SetupsAfter(job)
	for from := problem.Start; from < in.Size(); from++ {
		direct := in.SetupsAfter(from)
		detour := direct[job] + in.Processing()[job]
		for to, setup := range direct {
			if from != job && to != job && detour+onward[to] < setup {
				return true
			}
		}
	}
	return false
}

func (p *Problem) removeFactors() {
	var timeUnit int64
	times := [][]int64{p.durations, p.Processing, p.Due, p.Release}
	for _, values := range times {
		timeUnit = CommonFactor(timeUnit, values)
	}
	timeUnit = max(1, timeUnit)
	for _, values := range times {
		divide(values, timeUnit)
	}
	p.Horizon /= timeUnit

	weightUnit := max(1, CommonFactor(0, p.Weights))
	divide(p.Weights, weightUnit)
	p.timeUnit, p.unit = timeUnit, timeUnit*weightUnit
}

// CommonFactor returns the greatest number that divides a first one and all values, or 0 if they are all 0.
func CommonFactor(factor int64, values []int64) int64 {
	for _, value := range values {
		if factor == 1 {
			break
		}
		for value != 0 {
			factor, value = value, factor%value
		}
	}
	return factor
}

func divide(values []int64, factor int64) {
	if factor > 1 {
		for i := range values {
			values[i] /= factor
		}
	}
}

// Heading returns the lines with which a certificate states the problem.
func (p *Problem) Heading() string {
	return journal.Line("order", p.original...) + journal.Line("units", p.timeUnit, p.unit/p.timeUnit)
}

// Durations returns each job's setup and processing after a job. That of the job itself means nothing.
func (p *Problem) Durations(from int) []int64 { return p.durations[from*p.N : (from+1)*p.N] }

// Earliest returns the time before which a job cannot complete, by its release date.
func (p *Problem) Earliest(job int) int64 { return p.Release[job] + p.Processing[job] }

// After returns when a job completes if it follows one that does at some time.
func (p *Problem) After(from int, time int64, to int) int64 {
	return max(time+p.Durations(from)[to], p.Earliest(to))
}

// LeastDuration returns a job's setup and processing after its best predecessor.
func (p *Problem) LeastDuration(job int) int64 {
	least := p.Durations(p.N)[job]
	for from := range p.N {
		if from != job {
			least = min(least, p.Durations(from)[job])
		}
	}
	return least
}

// Cost returns what a job costs if it completes at a time, which must not be past the horizon.
func (p *Problem) Cost(job int, time int64) int64 { return p.Weights[job] * max(0, time-p.Due[job]) }

// Objective converts a cost, or a bound on costs, to the instance's units.
func (p *Problem) Objective(cost int64) int64 { return p.base + p.unit*cost }

// CostOf converts the objective of one of the instance's sequences to a cost.
func (p *Problem) CostOf(objective int64) int64 { return (objective - p.base) / p.unit }

// Prices converts what each of the instance's jobs adds to the objective.
func (p *Problem) Prices(ofInstance []float64) []float64 {
	prices := make([]float64, p.N)
	for job, original := range p.original {
		base := p.in.Weights()[original] * max(0, -p.in.Due()[original])
		prices[job] = (ofInstance[original] - float64(base)) / float64(p.unit)
	}
	return prices
}

// Path converts a sequence of the instance.
func (p *Problem) Path(sequence []int) []int {
	numbers := slices.Repeat([]int{-1}, p.in.Size())
	for job, original := range p.original {
		numbers[original] = job
	}
	var path []int
	length := 0
	for _, original := range sequence {
		if numbers[original] >= 0 {
			path = append(path, numbers[original])
		}
		if p.in.Weights()[original] > 0 {
			length = len(path)
		}
	}
	return path[:length]
}

// Sequence returns a sequence of the instance: the jobs of a path at their first visits, then the others.
func (p *Problem) Sequence(path []int) []int {
	sequence := make([]int, 0, p.in.Size())
	seen := make([]bool, p.in.Size())
	add := func(original int) {
		if !seen[original] {
			seen[original] = true
			sequence = append(sequence, original)
		}
	}
	for _, job := range path {
		add(p.original[job])
	}
	for original := range seen {
		add(original)
	}
	return sequence
}
