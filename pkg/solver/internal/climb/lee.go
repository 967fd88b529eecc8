// Package climb has the hill climber of Lee, Bhaskaran and Pinedo.
package climb

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// Window is the parameter that every solver using the climber declares.
var Window = solver.IntParam("window", 20, 1, problem.MaxJobs, "nearest positions tried for the costliest job")

// Definition returns the climber as a solver that starts from ATCS.
func Definition() solver.Definition {
	return solver.Definition{
		Name:          "lee",
		Summary:       "hill climbing from ATCS, moving the costliest job (Lee, Bhaskaran and Pinedo)",
		Iteration:     "one search for the best move",
		Revision:      1,
		Deterministic: true,
		Params:        []solver.Param{Window},
		Solver:        solver.Func(climbFromATCS),
	}
}

func climbFromATCS(run *solver.Run) error {
	in := run.Instance()
	start := dispatch.ATCS(in).Sequence(in)
	dispatch.Submit(run, start)
	New(run, start).Climb(start, run.Next)
	return nil
}

// Climber holds the climb's working memory.
type Climber struct {
	run    *solver.Run
	window int
	line   *timeline.Timeline
	buffer []int
}

// New returns a climber for the run's instance, of which sequence is any order.
func New(run *solver.Run, sequence []int) *Climber {
	return &Climber{
		run:    run,
		window: run.Int(Window.Name),
		line:   timeline.New(run.Instance(), sequence),
		buffer: make([]int, len(sequence)),
	}
}

// Climb improves a copy of sequence until no move helps or proceed says no, offering what it finds.
func (c *Climber) Climb(sequence []int, proceed func() bool) {
	c.line.Reset(sequence)
	for proceed() {
		from := c.costliestPosition()
		best := c.bestMove(from)
		if best.change >= 0 {
			return
		}

		c.apply(from, best)
		c.run.Offer(c.line.Jobs(), c.line.Cost())
	}
}

// costliestPosition returns the first position of the highest weighted tardiness.
func (c *Climber) costliestPosition() int {
	line := c.line
	costliest := 0
	for k := range len(c.buffer) {
		if line.CostAt(k) > line.CostAt(costliest) {
			costliest = k
		}
	}
	return costliest
}

// move takes a job to another position, by a swap or else by an insertion.
type move struct {
	to     int
	isSwap bool
	// change is the rise in the objective.
	change int64
}

// bestMove returns the first of the best moves of the job at a position, among
// those that the window and the budget allow. Its change is 0 if none helps.
func (c *Climber) bestMove(from int) move {
	line := c.line
	n := len(c.buffer)
	// At either end of the sequence, the window shifts rather than shrinks.
	first := max(0, min(from-c.window/2, n-1-c.window))
	last := min(n-1, first+c.window)

	var best move
	for to := first; to <= last; to++ {
		if to == from {
			continue
		}

		if change := line.PriceReorder(line.Swapped(from, to, c.buffer)); change < best.change {
			best = move{to: to, isSwap: true, change: change}
		}
		if !c.run.Spend(1) {
			break
		}

		if change := line.Price(timeline.Insertion(from, to)); change < best.change {
			best = move{to: to, change: change}
		}
		if !c.run.Spend(1) {
			break
		}
	}
	return best
}

func (c *Climber) apply(from int, m move) {
	if m.isSwap {
		first, jobs := c.line.Swapped(from, m.to, c.buffer)
		c.line.Reorder(first, jobs, m.change)
	} else {
		c.line.Apply(timeline.Insertion(from, m.to), m.change)
	}
}
