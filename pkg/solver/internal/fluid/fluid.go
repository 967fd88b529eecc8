// Package fluid solves the problem as if jobs were a fluid, which can be split at will.
//
// The answer is a price for machine time at each moment, at which the jobs, each
// taking its cheapest time, just fill the machine. That shows which jobs should be
// on time, and when the late ones should run: the decisions that local search finds
// hardest on a large instance, since each depends on hundreds of others.
//
// Products are wrapped in float64 so that every CPU rounds them alike.
package fluid

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Solution is the fluid schedule of an instance's weighted jobs.
type Solution struct {
	// Order holds all jobs by the time that each would choose, the weightless ones last.
	Order []int
	// Horizon is when the weighted jobs end.
	Horizon float64

	interval float64
	// prices are those at the ends of the intervals, and costs the integrals up to there.
	prices, costs []float64
}

// equilibrium is the prices at the ends of equal intervals, and when the middle of each job runs at them.
type equilibrium struct {
	interval        float64
	prices, middles []float64
}

// roundWork is what a round of the market takes for each job.
const roundWork = 30

// Work returns about what Solve takes.
func Work(in *problem.Instance) float64 {
	if in.HasReleases() {
		slots := float64(Slots(in.Size()))
		return slots * slots * slots / 2
	}
	return float64(rounds * roundWork * in.Size())
}

// Solve takes every job to need the same setup. It gives up refining the prices when
// goesOn, which is told of work done in about nanoseconds, says so.
func Solve(in *problem.Instance, setup float64, goesOn func(work int) bool) *Solution {
	const shortest = 1e-3 // a job of no duration has no density
	p, w := in.Processing(), in.Weights()
	var weighted, weightless []int
	var flows []flow
	for job := range in.Size() {
		if w[job] == 0 {
			weightless = append(weightless, job)
			continue
		}
		weighted = append(weighted, job)
		duration := max(float64(p[job])+setup, shortest)
		flows = append(flows, flow{
			duration: duration,
			weight:   float64(w[job]),
			due:      float64(in.Due()[job]),
			release:  max(0, float64(in.Release()[job])-setup),
		})
	}
	if len(flows) == 0 {
		return &Solution{Order: weightless, interval: 1, prices: []float64{0}, costs: []float64{0}}
	}
	var m equilibrium
	if in.HasReleases() {
		m = assignSlots(flows, goesOn)
	} else {
		m = newMarket(flows).equilibrate(func() bool { return !goesOn(roundWork * in.Size()) })
	}

	middles := make([]float64, in.Size())
	for i, job := range weighted {
		middles[job] = m.middles[i]
	}
	slices.SortStableFunc(weighted, func(a, b int) int {
		return cmp.Or(cmp.Compare(middles[a], middles[b]), cmp.Compare(w[b]*p[a], w[a]*p[b]))
	})
	s := &Solution{
		Order:    append(weighted, weightless...),
		Horizon:  m.interval * float64(len(m.prices)-1),
		interval: m.interval,
		prices:   m.prices,
		costs:    make([]float64, len(m.prices)),
	}
	for i := range len(m.prices) - 1 {
		s.costs[i+1] = s.costs[i] + float64((s.prices[i]+s.prices[i+1])/2*s.interval)
	}
	return s
}

// CostUntil returns the price of all machine time from 0 until a time.
func (s *Solution) CostUntil(time float64) float64 {
	place := time / s.interval
	last := len(s.prices) - 1
	if place >= float64(last) {
		return s.costs[last]
	}
	i := int(place)
	share := place - float64(i)
	meanPrice := s.prices[i] + float64((s.prices[i+1]-s.prices[i])*share/2)
	return s.costs[i] + float64(meanPrice*share*s.interval)
}
