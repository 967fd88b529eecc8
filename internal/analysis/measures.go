package analysis

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
)

// Measures sum up one algorithm over some instances. A measure that is undefined is NaN.
type Measures struct {
	// Instances counts those with at least one run.
	Instances, Runs, Failed, Missing int
	// Hits are runs at or below the reference, and Proofs those that proved themselves optimal.
	Hits, Proofs int
	// ZeroRuns are the runs that Gap leaves out, since their reference is 0.
	ZeroRuns int
	// Gap is the mean gap of a run, and SumGap the gap of the instances' summed means to their summed references.
	Gap, SumGap float64
	// BoundGap is the mean gap of a run to the verified bound, where there is one.
	BoundGap float64
	// Improvement is by how many percent an instance's mean is below its ATCS value, on average.
	Improvement float64
	// CPUSeconds is the mean of a run.
	CPUSeconds float64
}

// Measure sums up the algorithm in a column.
func Measure(instances []*Instance, column int) Measures {
	var m Measures
	var sum struct {
		gaps, means, references, improvements float64
		cpu                                   time.Duration
		timedRuns, boundedRuns                int
		boundGaps                             float64
	}
	for _, in := range instances {
		cell := &in.Cells[column]
		m.Failed += int(cell.Failed)
		m.Missing += int(cell.Missing)
		runs := len(cell.Objectives)
		if runs == 0 {
			continue
		}

		hits, _ := slices.BinarySearch(cell.Objectives, in.Reference+1)
		m.Instances++
		m.Runs += runs
		m.Hits += hits
		m.Proofs += int(cell.Proofs)
		sum.cpu += cell.CPU
		if !cell.IsReported() {
			sum.timedRuns += runs
		}

		// Instances can differ in their decimals, so objectives are added in the user's units.
		mean := cell.Mean()
		unit := math.Pow10(int(in.Decimals))
		sum.means += mean / unit
		sum.references += float64(in.Reference) / unit
		if in.Reference > 0 {
			sum.gaps += float64(runs) * in.Gap(mean)
		} else {
			m.ZeroRuns += runs
		}
		if in.VerifiedBound() > 0 {
			sum.boundGaps += float64(runs) * in.BoundGap(mean)
			sum.boundedRuns += runs
		}
		if in.Atcs > 0 {
			sum.improvements += 100 * (float64(in.Atcs) - mean) / float64(in.Atcs)
		}
	}

	m.Gap = ratio(sum.gaps, float64(m.Runs-m.ZeroRuns))
	m.SumGap = ratio(100*(sum.means-sum.references), sum.references)
	m.BoundGap = ratio(sum.boundGaps, float64(sum.boundedRuns))
	m.Improvement = ratio(sum.improvements, float64(m.Instances))
	m.CPUSeconds = ratio(sum.cpu.Seconds(), float64(sum.timedRuns))
	return m
}

// Gaps returns an algorithm's mean gap on each instance that has runs and a reference above 0.
func Gaps(instances []*Instance, column int) []float64 {
	var gaps []float64
	for _, in := range instances {
		cell := &in.Cells[column]
		if in.Reference > 0 && len(cell.Objectives) > 0 {
			gaps = append(gaps, in.Gap(cell.Mean()))
		}
	}
	return gaps
}

// meansOf returns an algorithm's mean objective on each instance that has runs. They are
// in the user's units, since they are set against each other across instances.
func meansOf(instances []*Instance, column int) (means []float64) {
	for _, in := range instances {
		if cell := &in.Cells[column]; len(cell.Objectives) > 0 {
			means = append(means, cell.Mean()*in.InUnits(1).Float())
		}
	}
	return means
}

func differences(a, b []float64) []float64 { return floats.SubTo(make([]float64, len(a)), a, b) }

func ratio(numerator, denominator float64) float64 {
	if denominator == 0 {
		return math.NaN()
	}
	return numerator / denominator
}
