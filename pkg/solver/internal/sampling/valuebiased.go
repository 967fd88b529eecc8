package sampling

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// valueBiased draws jobs in proportion to a power of their ATCS index. That
// power is a product: a factor of the job and its predecessor, times
// min(1, a factor of the job × a factor of the time). So a step needs one
// exponential, not one per job.
type valueBiased struct {
	in     *problem.Instance
	source *random.Source
	index  *dispatch.Index
	bias   float64
	// pairFactors has a row per predecessor, made on first use.
	pairFactors [][]float64
	topLogRatio float64
	// slackFactors are those at time origin, which moves on before the time's factor can overflow.
	slackFactors []float64
	origin       int64
	cumulative   []float64
}

const (
	widestExponent = 200
	// Below leastTotal, chances that underflowed might have mattered.
	leastTotal = 1e-150
)

func newValueBiased(run *solver.Run, index *dispatch.Index) chooser {
	n := run.Instance().Size()
	v := &valueBiased{
		in: run.Instance(), source: run.Rand(), index: index, bias: run.Float("bias"), topLogRatio: slices.Max(index.LogRatio),
		pairFactors: make([][]float64, n+1), slackFactors: make([]float64, n), cumulative: make([]float64, n),
	}
	v.moveOrigin(0)
	return v
}

func (v *valueBiased) slackExponent(span int64) float64 {
	return float64(v.bias * v.index.SlackRate * float64(span))
}

func (v *valueBiased) moveOrigin(now int64) {
	v.origin = now
	for job, latest := range v.index.Latest {
		v.slackFactors[job] = portable.Exp(-v.slackExponent(max(0, latest-now)))
	}
}

// power returns (index/top)^bias from their logarithms; weight 0 has no chance.
func (v *valueBiased) power(logIndex, logTop float64) float64 {
	if math.IsInf(logIndex, -1) {
		return 0
	}
	return portable.Exp(float64(v.bias * (logIndex - logTop)))
}

func (v *valueBiased) pairRow(last int) []float64 {
	if v.pairFactors[last+1] == nil {
		row := make([]float64, v.in.Size())
		for job, setup := range v.in.SetupsAfter(last) {
			row[job] = v.power(v.index.LogRatio[job]-float64(v.index.SetupRate*float64(setup)), v.topLogRatio)
		}
		v.pairFactors[last+1] = row
	}
	return v.pairFactors[last+1]
}

func (v *valueBiased) choose(jobs []int, now int64, last int) int {
	if now < v.origin || v.slackExponent(now-v.origin) > widestExponent {
		v.moveOrigin(now)
	}
	timeFactor := portable.Exp(v.slackExponent(now - v.origin))
	pairs, slacks, cumulative := v.pairRow(last), v.slackFactors, v.cumulative[:len(jobs)]
	total := 0.0
	for place, job := range jobs {
		// Positive doubles order as their bits do, and an integer minimum needs no branch.
		urgency := math.Float64frombits(min(math.Float64bits(slacks[job]*timeFactor), math.Float64bits(1)))
		total += float64(pairs[job] * urgency)
		cumulative[place] = total
	}
	if total < leastTotal {
		if total = v.weighByLogarithms(jobs, now, last); total == 0 {
			return v.source.IntN(len(jobs))
		}
	}
	return draw(cumulative, float64(v.source.Float64()*total))
}

func (v *valueBiased) weighByLogarithms(jobs []int, now int64, last int) (total float64) {
	setups := v.in.SetupsAfter(last)
	topJob := jobs[v.index.Pick(jobs, now, setups)]
	top := v.index.Of(topJob, now, setups[topJob])
	for place, job := range jobs {
		total += v.power(v.index.Of(job, now, setups[job]), top)
		v.cumulative[place] = total
	}
	return total
}

// draw returns the first place whose running total exceeds point.
func draw(cumulative []float64, point float64) int {
	for place, total := range cumulative {
		if total > point {
			return place
		}
	}
	return len(cumulative) - 1
}
