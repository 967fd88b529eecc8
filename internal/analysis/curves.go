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

const (
	firstCurveSeconds = 1e-5
	pointsPerDecade   = 20
	curveDecades      = 12
)

// curvePoint returns the first point that is not before a time.
func curvePoint(cpu time.Duration) int {
	point := math.Ceil(pointsPerDecade * math.Log10(max(cpu.Seconds()/firstCurveSeconds, 1)))
	return min(int(point), pointsPerDecade*curveDecades)
}

// curveSums holds the changes at each point, to be added up afterwards.
type curveSums struct {
	gaps, hits       [pointsPerDecade*curveDecades + 1]float64
	runs, gapRuns    float64
	allHaveASequence int
}

func (s *curveSums) add(run Run) {
	in, result, previous := run.Instance, run.Result, 0.0
	times, objectives := result.TraceCpuNanos, result.TraceObjectives
	if len(times) == 0 {
		times, objectives = []int64{result.CpuNanos}, []int64{result.Objective}
	}
	s.runs++
	for i, objective := range objectives {
		point := curvePoint(time.Duration(times[i]))
		if objective <= in.Reference && (i == 0 || objectives[i-1] > in.Reference) {
			s.hits[point]++
		}
		if in.Reference == 0 {
			continue
		}
		if i == 0 {
			s.gapRuns, s.allHaveASequence = s.gapRuns+1, max(s.allHaveASequence, point)
		}
		gap := in.Gap(float64(objective))
		s.gaps[point], previous = s.gaps[point]+gap-previous, gap
	}
}

// Curves reads the traces of the algorithms in some columns, on some instances.
func (r *Results) Curves(instances []*Instance, columns []int) (Curves, error) {
	wanted, sums, last := map[*Instance]bool{}, map[int]*curveSums{}, pointsPerDecade
	for _, in := range instances {
		wanted[in] = true
	}
	for _, column := range columns {
		sums[column] = new(curveSums)
	}
	err := r.Runs(func(run Run) {
		if s := sums[run.Column]; s != nil && wanted[run.Instance] && run.Result != nil {
			s.add(run)
			last = max(last, curvePoint(time.Duration(run.Result.CpuNanos)))
		}
	})
	curves := Curves{Gap: map[int][]float64{}, Share: map[int][]float64{}}
	// A little past the last run's end, so that the last values show as lines.
	for point := range min(last+pointsPerDecade/4, pointsPerDecade*curveDecades) + 1 {
		curves.Seconds = append(curves.Seconds, firstCurveSeconds*math.Pow(10, float64(point)/pointsPerDecade))
	}
	for column, s := range sums {
		var gaps, hits float64
		for point := range curves.Seconds {
			gaps, hits = gaps+s.gaps[point], hits+s.hits[point]
			gap := math.Round(ratio(gaps, s.gapRuns)*1e9) / 1e9 // what was added and taken away again leaves dust
			if point < s.allHaveASequence {
				gap = math.NaN()
			}
			curves.Gap[column], curves.Share[column] = append(curves.Gap[column], gap), append(curves.Share[column], ratio(100*hits, s.runs))
		}
	}
	return curves, err
}
