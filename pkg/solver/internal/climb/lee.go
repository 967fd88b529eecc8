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
		Name: "lee", Summary: "hill climbing from ATCS, moving the costliest job (Lee, Bhaskaran and Pinedo)",
		Iteration: "one search for the best move", Revision: 1, Deterministic: true, Params: []solver.Param{Window},
		Solver: solver.Func(func(run *solver.Run) error {
			start := dispatch.ATCS(run.Instance()).Sequence(run.Instance())
			dispatch.Submit(run, start)
			New(run, start).Climb(start, run.Next)
			return nil
		}),
	}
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
	return &Climber{run: run, window: run.Int(Window.Name), line: timeline.New(run.Instance(), sequence), buffer: make([]int, len(sequence))}
}

// Climb improves a copy of sequence until no move helps or proceed says no, offering what it finds.
func (c *Climber) Climb(sequence []int, proceed func() bool) {
	c.line.Reset(sequence)
	for proceed() && c.step() {
		c.run.Offer(c.line.Jobs(), c.line.Cost())
	}
}

func (c *Climber) step() (improved bool) {
	line, n, costliest := c.line, len(c.buffer), 0
	for k := range n {
		if line.CostAt(k) > line.CostAt(costliest) {
			costliest = k
		}
	}
	first := max(0, min(costliest-c.window/2, n-1-c.window))
	bestChange, bestTarget, bestIsSwap := int64(0), 0, false
	for k, going := first, true; k <= min(n-1, first+c.window) && going; k++ {
		if k == costliest {
			continue
		}
		if change := line.PriceReorder(line.Swapped(costliest, k, c.buffer)); change < bestChange {
			bestChange, bestTarget, bestIsSwap = change, k, true
		}
		if !c.run.Spend(1) {
			break
		}
		if change := line.Price(timeline.Insertion(costliest, k)); change < bestChange {
			bestChange, bestTarget, bestIsSwap = change, k, false
		}
		going = c.run.Spend(1)
	}
	if bestIsSwap {
		at, jobs := line.Swapped(costliest, bestTarget, c.buffer)
		line.Reorder(at, jobs, bestChange)
	} else if bestChange < 0 {
		line.Apply(timeline.Insertion(costliest, bestTarget), bestChange)
	}
	return bestChange < 0
}
