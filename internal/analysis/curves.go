package analysis

import (
	"math"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis/stats"
)

// Curves follow algorithms over CPU time. A run that has ended keeps its result.
type Curves struct {
	// Instances are those that the curves are over.
	Instances []*Instance
	// Seconds rise geometrically.
	Seconds []float64
	// Gap is, by column, the mean gap at each time. It is NaN until every run has a sequence.
	// With other seeds on the same instances, it would lie from Low to High with 95% confidence.
	Gap, Low, High map[int][]float64
	// Share is, by column, the percentage of runs at the reference.
	Share map[int][]float64
}

// The times of a curve are numbered points, from 0 to maxPoint.
const (
	firstPointSeconds = 1e-5
	pointsPerDecade   = 20
	maxPoint          = 12 * pointsPerDecade
)

// pointAt returns the first point that is not before a time.
func pointAt(cpu time.Duration) int {
	point := math.Ceil(pointsPerDecade * math.Log10(max(cpu.Seconds()/firstPointSeconds, 1)))
	return min(int(point), maxPoint)
}

func secondsAt(point int) float64 {
	return firstPointSeconds * math.Pow(10, float64(point)/pointsPerDecade)
}

// Curves reads the traces of the algorithms in some columns, on the instances that they have all finished.
// Reported algorithms have none, and do not count.
func (r *Results) Curves(columns []int) (Curves, error) {
	isReported := func(column int) bool { return r.Algorithms[column].IsReported() }
	columns = slices.DeleteFunc(slices.Clone(columns), isReported)
	instances := r.Finished(columns)
	wanted := map[*Instance]bool{}
	for _, in := range instances {
		wanted[in] = true
	}
	builders := map[int]*curveBuilder{}
	for _, column := range columns {
		builders[column] = new(curveBuilder)
	}

	lastPoint := pointsPerDecade // a curve spans at least a decade
	err := r.Runs(func(run Run) {
		builder := builders[run.Column]
		if builder == nil || !wanted[run.Instance] || run.Result == nil {
			return
		}
		builder.add(run)
		lastPoint = max(lastPoint, pointAt(time.Duration(run.Result.CpuNanos)))
	})
	// A little past the last run's end, so that the last values show as lines.
	points := min(lastPoint+pointsPerDecade/4, maxPoint) + 1

	curves := Curves{Instances: instances, Gap: map[int][]float64{}, Share: map[int][]float64{}}
	curves.Low, curves.High = map[int][]float64{}, map[int][]float64{}
	for point := range points {
		curves.Seconds = append(curves.Seconds, secondsAt(point))
	}
	for column, builder := range builders {
		curves.Gap[column], curves.Low[column], curves.High[column] = builder.meanGaps(points)
		curves.Share[column] = builder.shares(points)
	}
	return curves, err
}

// curveBuilder gathers one algorithm's runs, which come instance by instance.
type curveBuilder struct {
	runs    float64
	newHits [maxPoint + 1]float64
	// onInstance has the gaps of the runs on the present instance, and gaps those of the instances before.
	instance   *Instance
	onInstance [maxPoint + 1]stats.Sample
	gaps       [maxPoint + 1]stats.Strata
	// firstGapPoint is the point by which each run that has a gap has a sequence.
	firstGapPoint int
}

func (b *curveBuilder) add(run Run) {
	in := run.Instance
	times, objectives := traceOf(run.Result)
	b.runs++
	if hit := slices.IndexFunc(objectives, func(objective int64) bool { return objective <= in.Reference }); hit >= 0 {
		b.newHits[pointAt(time.Duration(times[hit]))]++
	}
	if in.Reference == 0 {
		return
	}

	if in != b.instance {
		b.endInstance()
		b.instance = in
	}
	point := pointAt(time.Duration(times[0]))
	b.firstGapPoint = max(b.firstGapPoint, point)
	for i, objective := range objectives {
		end := maxPoint + 1
		if i+1 < len(times) {
			end = pointAt(time.Duration(times[i+1]))
		}
		for gap := in.Gap(float64(objective)); point < end; point++ {
			b.onInstance[point].Add(gap)
		}
	}
}

func (b *curveBuilder) endInstance() {
	for point, sample := range b.onInstance {
		b.gaps[point].Add(sample)
	}
	clear(b.onInstance[:])
}

func (b *curveBuilder) meanGaps(points int) (means, lows, highs []float64) {
	b.endInstance()
	for point := range points {
		interval := stats.Interval{Mean: math.NaN(), Low: math.NaN(), High: math.NaN()}
		if point >= b.firstGapPoint {
			interval = b.gaps[point].Interval()
		}
		means = append(means, interval.Mean)
		lows = append(lows, interval.Low)
		highs = append(highs, interval.High)
	}
	return means, lows, highs
}

func (b *curveBuilder) shares(points int) []float64 {
	shares := make([]float64, points)
	hits := 0.0
	for point := range shares {
		hits += b.newHits[point]
		shares[point] = ratio(100*hits, b.runs)
	}
	return shares
}
