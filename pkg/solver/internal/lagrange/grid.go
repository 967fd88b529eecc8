package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
)

// Grid is a problem's time in ticks. If the tick does not divide every duration they
// are rounded down, which keeps the bound valid but weakens it.
type Grid struct {
	problem *canonical.Problem
	n       int
	tick    int64
	// A job that completes at tick t does so no sooner than t·tick + offsets[job].
	offsets []int64
	// slack is the most by which a true time can be later than its tick.
	slack int64
	// durations[from*(n+1)+to] is setup plus processing. Job n is the start, and as a next job the end.
	durations []Tick
	longest   Tick
	// earliest holds the tick before which each job cannot complete, by its release date, or 0.
	// releases holds for each block whether there is any such tick in it. It is nil without release dates.
	earliest []Tick
	releases []bool
	// A path may end from earliestEnd to horizon.
	earliestEnd, horizon Tick
	// A table's row has stride times, which leaves room for any arc from the last block.
	blocks, stride int

	// A short job can complete in the same block as the one before it. order has those first, and rank inverts it.
	isShort     []bool
	order, rank []int
	// mostSweeps is more than the number of jobs that a sequence can complete within one block.
	mostSweeps int
}

// Rounding takes about half a tick from each job. So it is not worth its speed while the horizon is within
// quickTicks, or the usual job within ampleTicks. Memory can force it, until that job is down to fewestTicks.
const quickTicks, ampleTicks, fewestTicks = 1 << 15, 256, 32

// extent is what a problem's times call for.
type extent struct {
	// least holds each job's shortest duration, and usual the median of those.
	least []int64
	usual int64
	// No better path ends after horizon. longest is the longest duration that matters, and factor divides all.
	horizon, longest, factor int64
	// wholeTicks asks that no job be rounded to nothing, if that can be helped.
	wholeTicks bool
}

func measure(p *canonical.Problem, upper int64) extent {
	var e extent
	for job := range p.N {
		e.least = append(e.least, p.LeastDuration(job))
		if p.Release[job] > 0 {
			e.factor = canonical.CommonFactor(e.factor, []int64{p.Earliest(job)})
		}
		if p.Weights[job] > 0 {
			e.horizon = max(e.horizon, latest(p, job, upper))
		}
	}
	for from := range p.N + 1 {
		durations := p.Durations(from)
		for _, others := range [][]int64{durations[:from], durations[min(from+1, p.N):]} {
			e.factor = canonical.CommonFactor(e.factor, others)
			for _, duration := range others {
				e.longest = max(e.longest, min(duration, e.horizon+1))
			}
		}
	}
	e.factor = max(1, e.factor)
	e.usual = slices.Sorted(slices.Values(e.least))[p.N/2]
	return e
}

// padding is the most that a row has beyond the horizon and the longest duration.
const padding = 4 * BlockTicks

// leastEntries returns how many a row has with the coarsest tick that will do.
func (e extent) leastEntries() int64 {
	return (e.horizon+e.longest)/max(e.factor, e.usual/fewestTicks) + 1 + padding
}

// tickFor returns the tick with which a row has at most some entries, which must be at least leastEntries.
func (e extent) tickFor(entries int64) int64 {
	tick := max(e.factor, min(e.horizon/quickTicks, e.usual/ampleTicks))
	if e.wholeTicks {
		tick = max(e.factor, min(tick, slices.Min(e.least)))
	}
	if span := e.horizon + e.longest; span/tick > entries-padding {
		return span/(entries-padding) + 1
	}
	return tick
}

func newGrid(p *canonical.Problem, e extent, tick int64, good []int) *Grid {
	g := &Grid{problem: p, n: p.N, tick: tick, longest: Tick(e.longest/tick + 1)}
	g.offsets = make([]int64, p.N+1)
	if e.factor%tick != 0 {
		g.slack = int64(p.N)*min(tick-1, p.Horizon/int64(p.N)+1) + tick
		g.alignWith(good, e)
	}
	g.setDurations()
	g.setOrder(e.least)
	g.setHorizon(Tick(e.horizon / tick))
	g.setEarliest()
	return g
}

// alignWith sets the offsets so that rounding takes nothing from a path, and so less from those like it.
func (g *Grid) alignWith(path []int, e extent) {
	last, time := g.n, int64(0)
	for _, job := range path {
		time = g.problem.After(last, time, job)
		most := e.least[job] // any more could make a duration negative
		if e.wholeTicks {
			most = max(0, most-g.tick)
		}
		g.offsets[job] = min(time%g.tick, most)
		last, time = job, time-time%g.tick+g.offsets[job]
	}
}

func (g *Grid) setHorizon(horizon Tick) {
	g.horizon = horizon
	g.earliestEnd = min(g.earliestEnd, horizon+1)
	g.blocks = int(horizon)/BlockTicks + 1
	// An odd number of cache lines spreads the rows over the cache's sets.
	g.stride = ((g.blocks + int(g.longest)/BlockTicks + 2) | 1) * BlockTicks
}

// latest returns the last time at which a job can complete in a sequence cheaper than upper.
func latest(p *canonical.Problem, job int, upper int64) int64 {
	if p.Weights[job] == 0 {
		return p.Horizon
	}
	return min(p.Horizon, p.Due[job]+(upper-1)/p.Weights[job])
}

// setDurations cuts any that would pass the horizon to longest, which still does.
func (g *Grid) setDurations() {
	p := g.problem
	g.durations = make([]Tick, (g.n+1)*(g.n+1))
	for from := range g.n + 1 {
		for to, duration := range p.Durations(from) {
			shifted := max(0, duration+g.offsets[from]-g.offsets[to])
			g.durations[from*(g.n+1)+to] = Tick(min(shifted/g.tick, int64(g.longest)))
		}
	}
}

// setOrder also sets what else follows from the jobs' least durations.
func (g *Grid) setOrder(least []int64) {
	p := g.problem
	var earliestEnd int64
	var long []int
	g.isShort = make([]bool, g.n+1)
	g.mostSweeps = BlockTicks + 1
	for job := range g.n {
		ticks := (least[job] - g.offsets[job]) / g.tick
		if p.Weights[job] > 0 {
			earliestEnd += ticks
		}
		if ticks == 0 {
			g.mostSweeps++
		}
		g.isShort[job] = ticks < BlockTicks
		if g.isShort[job] {
			g.order = append(g.order, job)
		} else {
			long = append(long, job)
		}
	}
	g.earliestEnd = Tick(min(earliestEnd, math.MaxInt32))

	// Labels settle in fewer sweeps if the jobs that tend to come later are swept first.
	slices.SortStableFunc(g.order, func(a, b int) int {
		return cmp.Compare(p.Weights[a]*least[b], p.Weights[b]*least[a])
	})
	g.order = slices.Concat(g.order, long, []int{g.n})
	g.rank = make([]int, g.n+1)
	for rank, job := range g.order {
		g.rank[job] = rank
	}
}

// TickLength returns the length of a tick in the problem's units.
func (g *Grid) TickLength() int64 { return g.tick }

// Rounded reports whether times in ticks can be below the true ones.
func (g *Grid) Rounded() bool { return g.slack > 0 }

// Horizon returns the latest tick at which a better path can end.
func (g *Grid) Horizon() Tick { return g.horizon }

// Durations returns each job's setup and processing after a job, or after n for the start.
func (g *Grid) Durations(from int) []Tick { return g.durations[from*(g.n+1):][:g.n+1] }

// LatestEnd returns the latest true time at which a better path can end.
func (g *Grid) LatestEnd() int64 { return min(g.problem.Horizon, int64(g.horizon)*g.tick+g.slack) }
