package sampling

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// rankBiased draws jobs in proportion to a power of their rank by ATCS index.
// It draws the rank first, so the jobs need sorting only when it is not the top one.
type rankBiased struct {
	in     *problem.Instance
	source *random.Source
	index  *dispatch.Index
	// cumulative holds the running total of the ranks' weights.
	cumulative []float64
	ranked     []rankedJob
}

type rankedJob struct {
	index      float64
	job, place int
}

func newRankBiased(in *problem.Instance, index *dispatch.Index, bias float64, source *random.Source) chooser {
	r := &rankBiased{
		in:         in,
		source:     source,
		index:      index,
		cumulative: make([]float64, in.Size()),
		ranked:     make([]rankedJob, in.Size()),
	}

	total := 0.0
	for rank := range r.cumulative {
		total += portable.Pow(float64(rank+1), -bias)
		r.cumulative[rank] = total
	}
	return r
}

func (r *rankBiased) choose(jobs []int, now int64, last int) int {
	setups := r.in.SetupsAfter(last)
	cumulative := r.cumulative[:len(jobs)]
	total := cumulative[len(jobs)-1]
	rank := firstAbove(cumulative, float64(r.source.Float64()*total))
	if rank == 0 {
		return r.index.Pick(jobs, now, setups)
	}

	ranked := r.ranked[:len(jobs)]
	for place, job := range jobs {
		ranked[place] = rankedJob{index: r.index.Of(job, now, setups[job]), job: job, place: place}
	}
	slices.SortFunc(ranked, func(a, b rankedJob) int {
		return cmp.Or(cmp.Compare(b.index, a.index), a.job-b.job)
	})
	return ranked[rank].place
}
