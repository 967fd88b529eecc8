package analysis

import (
	"math"
	"time"
)

// Curves follow algorithms over CPU time. A run that has ended keeps its result.
type Curves struct {
	// Seconds rise geometrically.
	Seconds []float64
	// Gap is, by column, the mean gap at each time. It is NaN until every run has a sequence.
	Gap map[int][]float64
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

// Curves reads the traces of the algorithms in some columns, on some instances.
func (r *Results) Curves(instances []*Instance, columns []int) (Curves, error) {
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

	curves := Curves{Gap: map[int][]float64{}, Share: map[int][]float64{}}
	for point := range points {
		curves.Seconds = append(curves.Seconds, secondsAt(point))
	}
	for column, builder := range builders {
		curves.Gap[column] = builder.meanGaps(points)
		curves.Share[column] = builder.shares(points)
	}
	return curves, err
}

// curveBuilder holds what changes at each point for one algorithm, to be added up afterwards.
type curveBuilder struct {
	gapChanges, newHits [maxPoint + 1]float64
	// gapRuns are the runs that have a gap, since their reference is not 0.
	runs, gapRuns float64
	// firstGapPoint is the point by which each of gapRuns has a sequence.
	firstGapPoint int
}

func (b *curveBuilder) add(run Run) {
	in, result := run.Instance, run.Result
	times := result.TraceCpuNanos
	objectives := result.TraceObjectives
	if len(times) == 0 {
		times = []int64{result.CpuNanos}
		objectives = []int64{result.Objective}
	}

	b.runs++
	previousGap := 0.0
	for i, objective := range objectives {
		point := pointAt(time.Duration(times[i]))
		hitBefore := i > 0 && objectives[i-1] <= in.Reference
		if objective <= in.Reference && !hitBefore {
			b.newHits[point]++
		}
		if in.Reference == 0 {
			continue
		}

		if i == 0 {
			b.gapRuns++
			b.firstGapPoint = max(b.firstGapPoint, point)
		}
		gap := in.Gap(float64(objective))
		b.gapChanges[point] = b.gapChanges[point] + gap - previousGap
		previousGap = gap
	}
}

func (b *curveBuilder) meanGaps(points int) []float64 {
	means := make([]float64, points)
	sum := 0.0
	for point := range means {
		sum += b.gapChanges[point]
		if point < b.firstGapPoint {
			means[point] = math.NaN()
			continue
		}
		// Rounding removes the error that is left by adding a gap and taking it away again.
		means[point] = math.Round(ratio(sum, b.gapRuns)*1e9) / 1e9
	}
	return means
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
