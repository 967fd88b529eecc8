package exact

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// plainBound needs no table over time. It gives every job its least setup.
type plainBound struct {
	// jobs are the weighted ones, densest first.
	jobs []plainJob
}

type plainJob struct {
	number                int
	duration, weight, due int64
}

func newPlainBound(in *problem.Instance) *plainBound {
	var b plainBound
	for job, weight := range in.Weights() {
		setup := in.SetupsAfter(problem.Start)[job]
		for from := range in.Size() {
			if from != job {
				setup = min(setup, in.SetupsAfter(from)[job])
			}
		}
		if weight > 0 {
			b.jobs = append(b.jobs, plainJob{job, in.Processing()[job] + setup, weight, min(in.Due()[job], in.Horizon())})
		}
	}
	slices.SortStableFunc(b.jobs, func(x, y plainJob) int { return cmp.Compare(y.weight*x.duration, x.weight*y.duration) })
	return &b
}

// of bounds the cost of the jobs not done, from time now. Tardiness is at least
// lateness, whose weighted sum over any set of jobs is least when the densest
// go first. It tries two sets: the jobs that are late even if next, and all.
func (b *plainBound) of(done jobset.Set, now int64) int64 {
	var lateCost, allCost int64
	lateEnd, allEnd := now, now
	for _, job := range b.jobs {
		if done.Has(job.number) {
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
