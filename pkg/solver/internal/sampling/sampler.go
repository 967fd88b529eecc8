package sampling

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/climb"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// chooser draws the next job of a sample.
type chooser interface {
	// choose returns a place in jobs, which are those not yet sequenced.
	choose(jobs []int, now int64, last int) int
}

// sampler tries the ATCS sequence, and then one random sequence an iteration.
type sampler struct {
	newChooser func(in *problem.Instance, index *dispatch.Index, bias float64, source *random.Source) chooser
	climbs     bool
}

func (s sampler) Solve(run *solver.Run) error {
	in := run.Instance()
	index := dispatch.ATCS(in)
	sequence := index.Sequence(in)
	jobChooser := s.newChooser(in, index, run.Float("bias"), run.Rand())

	var climber *climb.Climber
	if s.climbs {
		climber = climb.New(run, sequence)
	}
	notStopped := func() bool { return !run.Stopped() }

	for {
		dispatch.Submit(run, sequence)
		if s.climbs {
			climber.Climb(sequence, notStopped)
		}

		if !run.Next() {
			return nil
		}
		if !drawSample(run, jobChooser, sequence) {
			return nil
		}
	}
}

// drawSample reorders sequence from the front, and reports false if the run stopped before it was done.
func drawSample(run *solver.Run, jobChooser chooser, sequence []int) bool {
	const jobsPerClockCheck = 256
	in := run.Instance()
	var now int64
	last := problem.Start
	for k := range sequence {
		if (k+1)%jobsPerClockCheck == 0 && run.Stopped() {
			return false
		}

		chosen := k + jobChooser.choose(sequence[k:], now, last)
		job := sequence[chosen]
		sequence[k], sequence[chosen] = job, sequence[k]

		now += in.SetupsAfter(last)[job] + in.Processing()[job]
		last = job
	}
	return true
}

// firstAbove returns the first place whose running total exceeds point.
func firstAbove(cumulative []float64, point float64) int {
	for place, total := range cumulative {
		if total > point {
			return place
		}
	}
	return len(cumulative) - 1
}
