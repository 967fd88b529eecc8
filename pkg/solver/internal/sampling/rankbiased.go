package sampling

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// rankBiased draws the rank first, so the jobs need sorting only when it is not the top one.
type rankBiased struct {
	run        *solver.Run
	index      *dispatch.Index
	cumulative []float64
	ranked     []rankedJob
}

type rankedJob struct {
	index      float64
	job, place int
}

func newRankBiased(run *solver.Run, index *dispatch.Index) chooser {
	n, bias := run.Instance().Size(), run.Float("bias")
	r := &rankBiased{run: run, index: index, cumulative: make([]float64, n), ranked: make([]rankedJob, n)}
	total := 0.0
	for rank := range n {
		total += portable.Pow(float64(rank+1), -bias)
		r.cumulative[rank] = total
	}
	return r
}

func (r *rankBiased) choose(jobs []int, now int64, last int) int {
	setups := r.run.Instance().SetupsAfter(last)
	rank := draw(r.cumulative[:len(jobs)], float64(r.run.Rand().Float64()*r.cumulative[len(jobs)-1]))
	if rank == 0 {
		return r.index.Pick(jobs, now, setups)
	}
	ranked := r.ranked[:len(jobs)]
	for place, job := range jobs {
		ranked[place] = rankedJob{r.index.Of(job, now, setups[job]), job, place}
	}
	slices.SortFunc(ranked, func(a, b rankedJob) int { return cmp.Or(cmp.Compare(b.index, a.index), a.job-b.job) })
	return ranked[rank].place
}
