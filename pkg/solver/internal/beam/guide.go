package beam

import (
	"math"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

// job is a weighted job, at its place in the order of due dates.
type job struct {
	number                  int
	processing, weight, due int64
	// cheapest is the least that it can cost, with its machine time at the fluid prices.
	cheapest float64
}

func (j *job) costAt(end int64) int64 { return j.weight * max(0, end-j.due) }

// guide says how much more than it might a job costs at the fluid prices: its excess.
// The excesses of any sequence add up to its objective less a constant, so those of a
// beginning, and the least that the other jobs can still have, rank beginnings.
type guide struct {
	jobs   []job
	prices *fluid.Solution
	// least holds for each job, at points of time a step apart, its least excess from then on.
	least  []float32
	points int
	step   float64
	// leeway is how long before its last start that is on time a job may be passed over and still be on time.
	leeway float64
}

// mostTableEntries keeps the table within 16 MB.
const mostTableEntries = 4 << 20

func newGuide(jobs []job, prices *fluid.Solution) *guide {
	n := len(jobs)
	steps := min(2*n, mostTableEntries/n)
	g := &guide{
		jobs:   jobs,
		prices: prices,
		least:  make([]float32, n*(steps+2)),
		points: steps + 2,
		step:   prices.Horizon / float64(steps),
		leeway: prices.Horizon / float64(n),
	}
	costs := make([]float64, g.points)
	for j := range jobs {
		g.tabulate(j, costs)
	}
	return g
}

func (g *guide) tabulate(j int, costs []float64) {
	job := &g.jobs[j]
	lastStart := float64(job.due - job.processing)
	onTime := g.excess(j, max(0, lastStart))
	least := math.Inf(1)
	for point := g.points - 1; point >= 0; point-- {
		start := float64(point) * g.step
		least = min(least, g.excess(j, start))
		if start <= lastStart {
			least = min(least, onTime)
		}
		costs[point] = least
	}
	job.cheapest = least
	for point, cost := range costs {
		g.least[point*len(g.jobs)+j] = float32(cost - least)
	}
}

// excess returns a job's excess if it starts at a time.
func (g *guide) excess(j int, start float64) float64 {
	job := &g.jobs[j]
	end := start + float64(job.processing)
	tardiness := float64(float64(job.weight) * max(0, end-float64(job.due)))
	return tardiness + g.prices.CostUntil(end) - g.prices.CostUntil(start) - job.cheapest
}

// regret returns the least excess of a job that has been passed over, at a time.
//
// Jobs that are on time may as well be in the order of their due dates. So one that is passed
// over long before it is due is meant to be late, and is charged for that at once; otherwise
// such beginnings, which are countless, would crowd all others out before they paid.
func (g *guide) regret(j int, now float64) float64 {
	job := &g.jobs[j]
	lastStart := float64(job.due - job.processing)
	from := max(now, lastStart+(lastStart-now-g.leeway))
	point := int(min(from/g.step, float64(g.points-2)))
	before := float64(g.least[point*len(g.jobs)+j])
	after := float64(g.least[(point+1)*len(g.jobs)+j])
	if before == after {
		return after
	}
	return min(after, max(before, g.excess(j, from)))
}
