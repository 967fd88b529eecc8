package analysis

import (
	"math"
	"slices"
	"time"
)

// Mean returns the mean objective, which is NaN with no runs. So are Median and SD.
func (c *Cell) Mean() float64 {
	if len(c.Objectives) == 0 {
		return math.NaN()
	}
	// Summing the excess over the best keeps equal runs' mean exactly equal to them.
	excess := 0.0
	for _, objective := range c.Objectives {
		excess += float64(objective - c.best)
	}
	return float64(c.best) + excess/float64(len(c.Objectives))
}

// Median returns the median objective.
func (c *Cell) Median() float64 {
	n := len(c.Objectives)
	if n == 0 {
		return math.NaN()
	}
	return (float64(c.Objectives[(n-1)/2]) + float64(c.Objectives[n/2])) / 2
}

// SD returns the sample standard deviation, which is 0 for a single run.
func (c *Cell) SD() float64 {
	mean, squares := c.Mean(), 0.0
	for _, objective := range c.Objectives {
		squares += (float64(objective) - mean) * (float64(objective) - mean)
	}
	if math.IsNaN(mean) {
		return mean
	}
	return math.Sqrt(squares / float64(max(1, len(c.Objectives)-1)))
}

// Measures sum up one algorithm over some instances. A measure that is undefined is NaN.
type Measures struct {
	// Instances counts those with at least one run.
	Instances, Runs, Failed, Missing int
	// Hits are runs at or below the reference, and Proofs those that proved themselves optimal.
	Hits, Proofs int
	// ZeroRuns are the runs that Gap leaves out, since their reference is 0.
	ZeroRuns                 int
	Gap, SumGap, Improvement float64
	// CPUSeconds is the mean of a run.
	CPUSeconds float64
}

// Measure sums up the algorithm in a column.
func Measure(instances []*Instance, column int) Measures {
	var m Measures
	var gaps, means, references, improvements float64
	var cpu time.Duration
	for _, in := range instances {
		cell := &in.Cells[column]
		runs := len(cell.Objectives)
		m.Failed, m.Missing = m.Failed+int(cell.Failed), m.Missing+int(cell.Missing)
		if runs == 0 {
			continue
		}
		hits, _ := slices.BinarySearch(cell.Objectives, in.Reference+1)
		m.Instances, m.Runs, m.Hits, m.Proofs, cpu = m.Instances+1, m.Runs+runs, m.Hits+hits, m.Proofs+int(cell.Proofs), cpu+cell.CPU
		mean, unit := cell.Mean(), math.Pow10(int(in.Decimals))
		means, references = means+mean/unit, references+float64(in.Reference)/unit
		if in.Reference > 0 {
			gaps += float64(runs) * in.Gap(mean)
		} else {
			m.ZeroRuns += runs
		}
		if in.Atcs > 0 {
			improvements += 100 * (float64(in.Atcs) - mean) / float64(in.Atcs)
		}
	}
	m.Gap, m.SumGap = ratio(gaps, float64(m.Runs-m.ZeroRuns)), ratio(100*(means-references), references)
	m.Improvement, m.CPUSeconds = ratio(improvements, float64(m.Instances)), ratio(cpu.Seconds(), float64(m.Runs))
	return m
}

func ratio(numerator, denominator float64) float64 {
	if denominator == 0 {
		return math.NaN()
	}
	return numerator / denominator
}
