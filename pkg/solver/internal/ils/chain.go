package ils

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// chain is one line of search, through rounds of cooling.
type chain struct {
	start
	style    *style
	schedule schedule
	pool     pool
	// width is that of the last beam search.
	width int
	// beamWork is about what those between rounds have taken. It is no part of any round.
	beamWork work

	// Without windows, the one walker holds the whole sequence from round to round.
	// With them there is one for each thread, and current is the sequence.
	walkers []*walker
	windows int
	current []int
	// fresh says that the sequence has not yet had a descent.
	fresh bool
}

func newChain(run *solver.Run, style *style, level simd.Level, first start) *chain {
	n := run.Instance().Size()
	c := &chain{
		start:    first,
		style:    style,
		schedule: newSchedule(style.cooling, n),
		pool:     pool{size: style.poolSize},
		width:    firstWidth,
		windows:  countWindows(n, run.Threads()),
	}
	for range min(c.windows, run.Threads()) {
		c.walkers = append(c.walkers, &walker{style: style, level: level})
	}
	if c.hasWindows() {
		c.pool.size = 0
		c.schedule.growth = max(c.schedule.growth, 4)
	}
	c.moveTo(run, first.sequence)
	return c
}

func (c *chain) hasWindows() bool { return c.windows > 1 }

func (c *chain) release() {
	for _, w := range c.walkers {
		w.close()
	}
}

func (c *chain) moveTo(run *solver.Run, sequence []int) {
	if c.hasWindows() {
		c.current = slices.Clone(sequence)
		c.fresh = true
		return
	}
	w := c.walkers[0]
	w.open(run, timeline.Whole(run.Instance(), slices.Clone(sequence)), true)
	w.descendEverywhere()
}

func (c *chain) work() (total work) {
	for _, w := range c.walkers {
		total += w.work
	}
	return total
}

func (c *chain) wholeWork() work { return c.work() + c.beamWork }

func (c *chain) improve(run *solver.Run, steps int, progress func() float64) bool {
	const stepsAtOneHeat = 16
	for steps > 0 {
		now := moment{work: c.work(), progress: progress()}
		if c.schedule.roundIsOver(now) {
			c.chooseStart(run)
			now = moment{work: c.work(), progress: progress()}
			c.schedule.beginRound(now)
		}
		heat := c.schedule.heat(now)

		var made int
		var goesOn bool
		if c.hasWindows() {
			made, goesOn = c.visitWindows(run, heat)
		} else {
			made = min(steps, stepsAtOneHeat)
			goesOn = c.walkers[0].walk(run, heat, made)
		}
		if !goesOn {
			return false
		}
		steps -= made
	}
	return true
}

// chooseStart moves to where the next round is to begin, unless that is where the last one ended.
func (c *chain) chooseStart(run *solver.Run) {
	switch {
	case c.pool.size > 0:
		w := c.walkers[0]
		c.pool.add(w.best, w.bestCost)
		if c.pool.isFull() {
			c.moveTo(run, c.pool.breed(run.Rand()))
		} else {
			c.moveTo(run, c.sequence)
		}
	case c.beam != nil && c.width < c.beam.Widest():
		c.width = min(6*c.width, c.beam.Widest())
		const workPerState = 1000
		c.beamWork += work(workPerState * c.width * run.Instance().Size())
		best := run.Best()
		if sequence := c.beam.Run(run, c.width); sequence != nil && dispatch.Submit(run, sequence) <= best {
			c.moveTo(run, sequence)
		}
	}
}
