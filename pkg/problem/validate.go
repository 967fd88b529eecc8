package problem

import (
	"errors"
	"fmt"
	"math/bits"
	"slices"
)

var errOverflow = errors.New("times and weights are too large: the objective could overflow 64 bits; use coarser units")

func (d Data) checkShape() error {
	n := len(d.Processing)
	switch {
	case n == 0:
		return errors.New("there are no jobs")
	case n > MaxJobs:
		return fmt.Errorf("%d jobs are more than the limit of %d", n, MaxJobs)
	case len(d.Weights) != n || len(d.Due) != n:
		return fmt.Errorf("%d processing times, but %d weights and %d due dates", n, len(d.Weights), len(d.Due))
	case d.Setups != nil && len(d.Setups) != (n+1)*n:
		return fmt.Errorf("%d jobs need %d setups, not %d", n, (n+1)*n, len(d.Setups))
	case d.Release != nil && len(d.Release) != n:
		return fmt.Errorf("%d jobs, but %d release dates", n, len(d.Release))
	case d.JobNames != nil && len(d.JobNames) != n:
		return fmt.Errorf("%d jobs, but %d names", n, len(d.JobNames))
	case min(d.TimeDecimals, d.WeightDecimals) < 0 || max(d.TimeDecimals, d.WeightDecimals) > MaxDecimals:
		return fmt.Errorf("values can have 0 to %d decimal places", MaxDecimals)
	}
	return d.Header.check()
}

// checkValues refuses negative values, and those for which a time or an objective
// could pass MaxValue. It returns the horizon.
func (in *Instance) checkValues() (horizon int64, err error) {
	longestSetups, err := in.longestSetups()
	if err != nil {
		return 0, err
	}

	if slices.Min(in.Release()) < 0 {
		return 0, errors.New("a release date is negative")
	}
	horizon = slices.Max(in.Release())

	var totalWeight, earliestDue int64
	for job, processing := range in.data.Processing {
		weight, due, setup := in.data.Weights[job], in.data.Due[job], longestSetups[job]
		switch {
		case processing < 0 || weight < 0:
			return 0, fmt.Errorf("job %s has a negative processing time or weight", in.JobName(job))
		case max(processing, weight, due, setup) > MaxValue || due < -MaxValue:
			return 0, errOverflow
		case processing+setup > MaxValue-horizon || weight > MaxValue-totalWeight:
			return 0, errOverflow
		}
		horizon += processing + setup
		totalWeight += weight
		earliestDue = min(earliestDue, due)
	}

	// No objective exceeds the total weight times the longest tardiness.
	high, low := bits.Mul64(uint64(max(totalWeight, 1)), uint64(horizon-earliestDue))
	if high != 0 || low > MaxValue {
		return 0, errOverflow
	}
	return horizon, nil
}

// longestSetups returns each job's longest setup, unless some setup is negative.
func (in *Instance) longestSetups() ([]int64, error) {
	longest := make([]int64, in.Size())
	if !in.HasSetups() {
		return longest, nil
	}

	for from := Start; from < in.Size(); from++ {
		for to, setup := range in.SetupsAfter(from) {
			if setup < 0 {
				return nil, fmt.Errorf("the setup from %d to %d is negative", from, to)
			}
			longest[to] = max(longest[to], setup)
		}
	}
	return longest, nil
}
