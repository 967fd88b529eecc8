package sampling

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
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
	// widestExponent bounds the logarithm of the time's factor.
	widestExponent = 200
	// Below leastTotal, chances that underflowed might have mattered.
	leastTotal = 1e-150
)

func newValueBiased(in *problem.Instance, index *dispatch.Index, bias float64, source *random.Source) chooser {
	n := in.Size()
	v := &valueBiased{
		in:           in,
		source:       source,
		index:        index,
		bias:         bias,
		pairFactors:  make([][]float64, n+1),
		topLogRatio:  slices.Max(index.LogRatio),
		slackFactors: make([]float64, n),
		cumulative:   make([]float64, n),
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

// pairFactorsAfter returns each job's factor when it follows last, which may be the start.
func (v *valueBiased) pairFactorsAfter(last int) []float64 {
	if row := v.pairFactors[last+1]; row != nil {
		return row
	}

	row := make([]float64, v.in.Size())
	for job, setup := range v.in.SetupsAfter(last) {
		logIndex := v.index.LogRatio[job] - float64(v.index.SetupRate*float64(setup))
		row[job] = v.power(logIndex, v.topLogRatio)
	}
	v.pairFactors[last+1] = row
	return row
}

func (v *valueBiased) choose(jobs []int, now int64, last int) int {
	total := v.weighByFactors(jobs, now, last)
	if total < leastTotal {
		total = v.weighByLogarithms(jobs, now, last)
	}
	if total == 0 {
		return v.source.IntN(len(jobs)) // only jobs of weight 0 are left
	}
	return firstAbove(v.cumulative[:len(jobs)], float64(v.source.Float64()*total))
}

// weighByFactors fills cumulative with the running total of the jobs' chances, and returns the total.
func (v *valueBiased) weighByFactors(jobs []int, now int64, last int) (total float64) {
	if now < v.origin || v.slackExponent(now-v.origin) > widestExponent {
		v.moveOrigin(now)
	}
	timeFactor := portable.Exp(v.slackExponent(now - v.origin))
	pairFactors := v.pairFactorsAfter(last)
	slackFactors := v.slackFactors
	cumulative := v.cumulative[:len(jobs)]

	for place, job := range jobs {
		total += float64(pairFactors[job] * atMostOne(slackFactors[job]*timeFactor))
		cumulative[place] = total
	}
	return total
}

// atMostOne is min(x, 1) for x ≥ 0. Such doubles order as their bits do, and an integer minimum needs no branch.
func atMostOne(x float64) float64 {
	return math.Float64frombits(min(math.Float64bits(x), math.Float64bits(1)))
}

// weighByLogarithms is the slow twin of weighByFactors. It scales by the top
// job of those given, whose chance therefore cannot underflow.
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
