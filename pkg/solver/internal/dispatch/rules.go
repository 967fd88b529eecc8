package dispatch

import (
	"cmp"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// picker returns the place in jobs of the one to run next, given the time and each job's setup.
type picker func(jobs []int, now int64, setups []int64) int

// build fills a sequence from the front; the jobs not yet picked wait behind those that are.
func build(in *problem.Instance, pick picker) []int {
	if in.HasReleases() {
		return buildWithReleases(in, pick)
	}
	sequence := identity(in.Size())
	var now int64
	last := problem.Start
	for k := range sequence {
		setups := in.SetupsAfter(last)
		chosen := k + pick(sequence[k:], now, setups)
		sequence[k], sequence[chosen] = sequence[chosen], sequence[k]

		last = sequence[k]
		now += setups[last] + in.Processing()[last]
	}
	return sequence
}

// buildWithReleases counts a job's wait as part of its setup, and
// leaves the choice to the jobs that could start before any other ends.
func buildWithReleases(in *problem.Instance, pick picker) []int {
	processing, release := in.Processing(), in.Release()
	sequence := identity(in.Size())
	delays := make([]int64, in.Size())
	var now int64
	last := problem.Start
	for k := range sequence {
		left, setups := sequence[k:], in.SetupsAfter(last)
		firstEnd := int64(math.MaxInt64)
		for _, job := range left {
			delays[job] = max(setups[job], release[job]-now)
			if in.Weights()[job] > 0 {
				firstEnd = min(firstEnd, delays[job]+processing[job])
			}
		}
		ready := 0
		for i, job := range left {
			if release[job]-now <= firstEnd {
				left[ready], left[i] = job, left[ready]
				ready++
			}
		}
		chosen := pick(left[:ready], now, delays)
		left[0], left[chosen] = left[chosen], left[0]

		last = left[0]
		now += delays[last] + processing[last]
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

func rachamaduguMorton(lookAhead float64) rule {
	return func(in *problem.Instance) []int {
		return indexWithoutSetups(in, in.Traits(), lookAhead).Sequence(in)
	}
}

// raman cannot use an Index, since its ratio of weight to duration changes with the setup.
func raman(in *problem.Instance) []int {
	traits := in.Traits()
	rate := slackRate(traits, 5.5-traits.Tau-traits.R+traits.Eta)
	processing := in.Processing()
	weights := in.Weights()
	due := in.Due()

	return build(in, func(jobs []int, now int64, setups []int64) int {
		best := 0
		highest := math.Inf(-1)
		for place, job := range jobs {
			duration := processing[job] + setups[job]
			density := ratio(weights[job], duration)
			slack := max(due[job]-duration-now, 0)
			slackTerm := float64(rate * float64(slack))

			// log x ≤ x − 1 rules most jobs out without taking the logarithm; 0.999 allows for rounding.
			if density-0.999-slackTerm < highest {
				continue
			}
			value := portable.Log(density) - slackTerm
			if value > highest || (value == highest && job < jobs[best]) {
				best, highest = place, value
			}
		}
		return best
	})
}

// EDD returns the jobs by due date.
func EDD(in *problem.Instance) []int {
	due := in.Due()
	jobs := identity(in.Size())
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(due[a], due[b]) })
	return jobs
}

// wspt returns the jobs by falling ratio of weight to processing time, compared exactly.
func wspt(in *problem.Instance) []int {
	processing := in.Processing()
	weights := in.Weights()
	jobs := identity(in.Size())
	slices.SortStableFunc(jobs, func(a, b int) int {
		// By the products alone, a job of no weight and no time would tie with every other.
		if weights[a] == 0 || weights[b] == 0 {
			return cmp.Compare(weights[b], weights[a])
		}
		return cmp.Compare(weights[b]*processing[a], weights[a]*processing[b])
	})
	return jobs
}
