package ils

import (
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/waiting"
)

// waitingChain takes a chain's place where there are release dates, under which a chain's moves cannot be priced.
type waitingChain struct{ *waiting.Search }

func newWaitingChain(run *solver.Run, first []int) waitingChain {
	return waitingChain{waiting.NewSearch(run.Instance(), run.Rand(), first)}
}

func (c waitingChain) wholeWork() work { return work(c.Work()) * 2 / 3 }

func (waitingChain) release() {}

func (c waitingChain) improve(run *solver.Run, steps int, _ func() float64) bool {
	// A move is an evaluation, and a beam's work counts as the steps and moves that would take as long.
	next := func() bool { return run.Next() && run.Spend(waiting.MovesPerStep) }
	goesOn, uncounted := true, 0
	count := func(work int) bool {
		for uncounted += work; uncounted >= waiting.StepWork && goesOn; uncounted -= waiting.StepWork {
			goesOn = next()
		}
		return goesOn
	}
	for ; steps > 0 && count(waiting.StepWork); steps-- {
		c.Step(count)
		if c.Cost() < run.Best() {
			run.Offer(c.Sequence(), c.Cost())
		}
	}
	return goesOn && !run.Stopped()
}
