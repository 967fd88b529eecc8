package exact

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// plainBound needs no table over time. It gives every job its least setup.
type plainBound struct {
	n int
	// jobs are the weighted ones, densest first.
	jobs []plainJob
}

type plainJob struct {
	number                int
	duration, weight, due int64
}

func newPlainBound(p *canonical.Problem) *plainBound {
	b := &plainBound{n: p.N}
	for job, weight := range p.Weights {
		if weight > 0 {
			least := p.LeastDuration(job)
			b.jobs = append(b.jobs, plainJob{number: job, duration: least, weight: weight, due: p.Due[job]})
		}
	}
	slices.SortStableFunc(b.jobs, func(x, y plainJob) int {
		return cmp.Compare(y.weight*x.duration, x.weight*y.duration)
	})
	return b
}

// steps appends every job that is not done.
func (b *plainBound) steps(steps []lagrange.Step, done jobset.Wide) []lagrange.Step {
	for job := range b.n {
		if !done.Has(job) {
			steps = append(steps, lagrange.Step{Job: int32(job)})
		}
	}
	return steps
}

// of bounds the cost of the jobs after those done and a last one, from time now. Tardiness is at
// least lateness, whose weighted sum over any set of jobs is least when the densest
// go first. It tries two sets: the jobs that are late even if next, and all.
func (b *plainBound) of(done jobset.Wide, last int, now int64) int64 {
	var lateCost, allCost int64
	lateEnd, allEnd := now, now
	for _, job := range b.jobs {
		if done.Has(job.number) || job.number == last {
			continue
		}
		allEnd += job.duration
		allCost += job.weight * (allEnd - job.due)
		if lateEnd+job.duration > job.due {
			lateEnd += job.duration
			lateCost += job.weight * (lateEnd - job.due)
		}
	}
	return max(lateCost, allCost)
}
