// Package dispatch has the rules that build a sequence one job at a time.
package dispatch

import (
	"math"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Index is the logarithm of an apparent-tardiness-cost index, in its parts:
//
//	LogRatio[j] − SlackRate·max(Latest[j] − now, 0) − SetupRate·setup
//
// The index itself underflows.
type Index struct {
	// LogRatio is log(w/p), which is −Inf for weight 0.
	LogRatio []float64
	// Latest is d − p, the last start that is on time.
	Latest               []int64
	SlackRate, SetupRate float64
}

// leastScale keeps the look-ahead parameters positive on instances unlike the benchmark's.
const leastScale = 0.01

// ATCS returns the index of Lee, Bhaskaran and Pinedo's rule.
func ATCS(in *problem.Instance) *Index {
	traits := in.Traits()
	k1 := 6 - float64(2*traits.R)
	if traits.R <= 0.5 {
		k1 = 4.5 + traits.R
	}
	index := withoutSetups(in, traits, k1)
	if traits.MeanSetup > 0 && traits.Eta > 0 {
		k2 := max(traits.Tau/(2*math.Sqrt(traits.Eta)), leastScale)
		index.SetupRate = 1 / max(k2*traits.MeanSetup, leastScale)
	}
	return index
}

func withoutSetups(in *problem.Instance, traits problem.Traits, k float64) *Index {
	index := &Index{
		LogRatio: make([]float64, in.Size()), Latest: make([]int64, in.Size()),
		SlackRate: slackRate(traits, k),
	}
	for j, p := range in.Processing() {
		index.LogRatio[j] = portable.Log(ratio(in.Weights()[j], p))
		index.Latest[j] = in.Due()[j] - p
	}
	return index
}

func slackRate(traits problem.Traits, k float64) float64 {
	return 1 / (max(k, leastScale) * max(traits.MeanProcessing, leastScale))
}

// ratio is weight over duration, where no duration at all counts as a very short one.
func ratio(weight, duration int64) float64 {
	return float64(weight) / max(float64(duration), 1e-9)
}

// Of returns a job's index at time now, when it would need setup.
func (x *Index) Of(job int, now, setup int64) float64 {
	return x.LogRatio[job] - float64(x.SlackRate*float64(max(x.Latest[job]-now, 0))) - float64(x.SetupRate*float64(setup))
}

// Pick returns the place in jobs of the highest index; ties go to the lowest job number.
func (x *Index) Pick(jobs []int, now int64, setups []int64) int {
	best, highest := 0, math.Inf(-1)
	for place, job := range jobs {
		if value := x.Of(job, now, setups[job]); value >= highest && (value > highest || job < jobs[best]) {
			best, highest = place, value
		}
	}
	return best
}

// Sequence applies the rule.
func (x *Index) Sequence(in *problem.Instance) []int { return build(in, x.Pick) }

func build(in *problem.Instance, pick func(jobs []int, now int64, setups []int64) int) []int {
	sequence := identity(in.Size())
	now, last := int64(0), problem.Start
	for k := range sequence {
		setups := in.SetupsAfter(last)
		chosen := k + pick(sequence[k:], now, setups)
		sequence[k], sequence[chosen] = sequence[chosen], sequence[k]
		last = sequence[k]
		now += setups[last] + in.Processing()[last]
	}
	return sequence
}

func identity(n int) []int {
	jobs := make([]int, n)
	for j := range jobs {
		jobs[j] = j
	}
	return jobs
}
