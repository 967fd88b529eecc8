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

	// k1 and k2 are the paper's look-ahead parameters, for slack and for setups.
	k1 := 6 - float64(2*traits.R)
	if traits.R <= 0.5 {
		k1 = 4.5 + traits.R
	}
	index := indexWithoutSetups(in, traits, k1)

	if traits.MeanSetup > 0 && traits.Eta > 0 {
		k2 := max(traits.Tau/(2*math.Sqrt(traits.Eta)), leastScale)
		index.SetupRate = 1 / max(k2*traits.MeanSetup, leastScale)
	}
	return index
}

// indexWithoutSetups returns the index of Rachamadugu and Morton's rule.
func indexWithoutSetups(in *problem.Instance, traits problem.Traits, lookAhead float64) *Index {
	index := &Index{
		LogRatio:  make([]float64, in.Size()),
		Latest:    make([]int64, in.Size()),
		SlackRate: slackRate(traits, lookAhead),
	}
	for j, p := range in.Processing() {
		index.LogRatio[j] = portable.Log(ratio(in.Weights()[j], p))
		index.Latest[j] = in.Due()[j] - p
	}
	return index
}

func slackRate(traits problem.Traits, lookAhead float64) float64 {
	return 1 / (max(lookAhead, leastScale) * max(traits.MeanProcessing, leastScale))
}

// ratio is weight over duration, where no duration at all counts as a very short one.
func ratio(weight, duration int64) float64 {
	return float64(weight) / max(float64(duration), 1e-9)
}

// Of returns a job's index at time now, when it would need setup.
func (x *Index) Of(job int, now, setup int64) float64 {
	slack := max(x.Latest[job]-now, 0)
	return x.LogRatio[job] - float64(x.SlackRate*float64(slack)) - float64(x.SetupRate*float64(setup))
}

// Pick returns the place in jobs of the highest index; ties go to the lowest job number.
func (x *Index) Pick(jobs []int, now int64, setups []int64) int {
	best := 0
	highest := math.Inf(-1)
	for place, job := range jobs {
		value := x.Of(job, now, setups[job])
		// Most jobs fail the first comparison, and need no other.
		if value >= highest && (value > highest || job < jobs[best]) {
			best, highest = place, value
		}
	}
	return best
}

// Sequence applies the rule.
func (x *Index) Sequence(in *problem.Instance) []int { return build(in, x.Pick) }
