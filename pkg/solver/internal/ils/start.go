package ils

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/beam"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

// start is what a chain begins with.
type start struct {
	sequence []int
	// beam, without setups, can find better sequences at greater widths.
	beam *beam.Search
	// fluid is nil if the run ended before it was made.
	fluid *fluid.Solution
}

const firstWidth = 16

// construct offers the ATCS sequence, which takes no time, and then those that follow
// the fluid schedule. ATCS looks only a few jobs ahead, so on a large instance it
// lets the wrong jobs be late, and local search would never put all that right.
func construct(run *solver.Run) start {
	in := run.Instance()
	atcs := dispatch.ATCS(in).Sequence(in)
	dispatch.Submit(run, atcs)
	if run.Stopped() {
		return start{sequence: atcs}
	}

	// Search brings setups down to about this share of a dispatch rule's.
	const setupShare = 0.2
	prices := fluid.Solve(in, setupShare*meanSetupOf(in, atcs), func(int) bool { return !run.Stopped() })
	dispatch.Submit(run, prices.Order)
	if in.HasSetups() || in.HasReleases() {
		offerRegroupings(run, prices.Order)
		return start{sequence: slices.Clone(run.BestSequence()), fluid: prices}
	}

	var search *beam.Search
	if !run.Stopped() {
		search = beam.New(in, prices)
		if sequence := search.Run(run, firstWidth); sequence != nil {
			dispatch.Submit(run, sequence)
		}
	}
	return start{sequence: slices.Clone(run.BestSequence()), beam: search, fluid: prices}
}

func meanSetupOf(in *problem.Instance, sequence []int) float64 {
	var sum int64
	for _, step := range in.Schedule(sequence) {
		sum += step.Setup
	}
	return float64(sum) / float64(in.Size())
}

// offerRegroupings strays ever further from an order to save setups, until that stops paying.
func offerRegroupings(run *solver.Run, order []int) {
	in := run.Instance()
	usualSetup := mean(in.SetupsAfter(order[0])) + 1
	last := int64(math.MaxInt64)
	for reach := 4; reach <= len(order) && !run.Stopped(); reach *= 2 {
		cost := dispatch.Submit(run, regroup(in, order, reach, usualSetup))
		if cost >= last {
			return
		}
		last = cost
	}
}

// regroup takes next the job with the least setup or wait, counting a penalty for how late it comes in an order.
// The cheapest of reach setups is about 2/reach of the usual one, so that is the penalty for reach places.
func regroup(in *problem.Instance, order []int, reach int, usualSetup float64) []int {
	penalties := make([]float64, len(order))
	for place, job := range order {
		penalties[job] = 2 * usualSetup * float64(place) / float64(reach*reach)
	}
	sequence := slices.Clone(order)
	last, now := problem.Start, int64(0)
	for k := range sequence {
		setups := in.SetupsAfter(last)
		delay := func(job int) int64 { return max(setups[job], in.Release()[job]-now) }
		score := func(job int) float64 { return float64(delay(job)) + penalties[job] }
		best := k
		for i := k + 1; i < min(len(sequence), k+4*reach) && in.Weights()[sequence[i]] > 0; i++ {
			if score(sequence[i]) < score(sequence[best]) {
				best = i
			}
		}
		last = sequence[best]
		now += delay(last) + in.Processing()[last]
		copy(sequence[k+1:best+1], sequence[k:best])
		sequence[k] = last
	}
	return sequence
}
