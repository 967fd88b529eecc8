package certificate

import (
	"errors"
	"math"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

const (
	// With these, no sum along a path leaves 64 bits, or comes near unreached.
	mostTicks, mostValue = 1 << 26, 1 << 31
	unreached            = 1 << 60
)

// grid counts time in ticks (G1), and cost in values (G2). Both are only ever rounded down.
type grid struct {
	*paths
	tick    int64
	offsets []int64
	// steps has the durations in ticks, each at least 1.
	steps [][]int
	// isExact says that no time is rounded.
	isExact bool
	// A path ends from firstEnd to lastEnd.
	firstEnd, lastEnd int

	up, down int64
	// limit is the highest value that a path below the goal can have.
	limit int64
}

func readGrid(r *reader, p *paths) (*grid, error) {
	numbers, err := r.numbers("grid", p.n+1, 0, problem.MaxValue/2)
	if err != nil {
		return nil, err
	}
	g := &grid{paths: p, tick: numbers[0], offsets: append(numbers[1:], 0)}
	if g.tick == 0 || !g.setSteps() {
		return nil, errors.New("each job must take at least one tick")
	}
	if !g.setEnds() {
		return nil, errors.New("there are too many ticks")
	}

	scale, err := r.numbers("scale", 2, 1, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	g.up, g.down = scale[0], scale[1]
	if p.goal-1 > math.MaxInt64/g.up || g.value(p.goal-1) > mostValue {
		return nil, errors.New("the scale makes costs too large")
	}
	g.limit = g.value(p.goal - 1)
	return g, nil
}

func (g *grid) setSteps() (allPositive bool) {
	g.isExact = true
	for from, durations := range g.durations {
		g.isExact = g.isExact && g.offsets[from] == 0
		steps := make([]int, g.n)
		for to, duration := range durations {
			shifted := duration + g.offsets[from] - g.offsets[to]
			if to != from && shifted < g.tick {
				return false
			}
			steps[to] = int(min(shifted/g.tick, mostTicks+1))
			g.isExact = g.isExact && duration%g.tick == 0
		}
		g.steps = append(g.steps, steps)
	}
	return true
}

func (g *grid) setEnds() (fewEnough bool) {
	var first, last int64
	for job, weight := range g.weights {
		if weight == 0 {
			continue
		}
		first += int64(shortestInto(g.steps, job))
		last = max(last, g.latest(job)/g.tick)
	}
	g.firstEnd, g.lastEnd = int(min(first, mostTicks+1)), int(min(last, mostTicks))
	return last <= mostTicks
}

func (g *grid) canEnd(job, tick int) bool {
	return job < g.n && g.weights[job] > 0 && tick >= g.firstEnd
}

// own returns the value of visiting a node, less its job's price.
func (g *grid) own(job, tick int, prices []int64) int64 {
	if job == g.n {
		return 0
	}
	return g.value(g.cost(job, g.timeOf(job, tick))) - prices[job]
}

// timeOf returns the soonest that a job completes if it does so at some tick.
func (g *grid) timeOf(job, tick int) int64 { return int64(tick)*g.tick + g.offsets[job] }

// value takes a cost below the goal.
func (g *grid) value(cost int64) int64 { return cost * g.up / g.down }
