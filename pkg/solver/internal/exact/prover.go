package exact

import (
	"fmt"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// prover raises the run's lower bound until it meets the best sequence. Every
// choice that it makes depends on work counted, never on time.
type prover struct {
	run           *solver.Run
	in            *problem.Instance
	weights, due  []int64
	all, weighted jobset.Set
	memory        int64
	// pricer is nil if the instance does not fit the relaxation.
	pricer *lagrange.Pricer
	// interlude, if set, gets a turn in every iteration, and reports whether the run goes on.
	interlude func() bool
}

func newProver(run *solver.Run, interlude func() bool) *prover {
	in := run.Instance()
	p := &prover{run: run, in: in, weights: in.Weights(), due: in.Due(), memory: run.Size(memoryParam.Name), interlude: interlude}
	for job, weight := range in.Weights() {
		if p.all = p.all.With(job); weight > 0 {
			p.weighted = p.weighted.With(job)
		}
	}
	return p
}

// goesOn counts an iteration.
func (p *prover) goesOn() bool {
	return !p.run.Stopped() && p.run.Next() && (p.interlude == nil || p.interlude())
}

// prove returns why it gave up, or "" if the proof is complete or the run has ended.
func (p *prover) prove(level simd.Level) (obstacle string) {
	if p.in.Size() > lagrange.MaxJobs {
		return fmt.Sprintf("proofs are tried for at most %d jobs", lagrange.MaxJobs)
	}
	usable := p.memory / 2 // the garbage collector lets the heap grow to twice what is in use
	outOfMemory := "the search needs more than memory=" + bytesize.Format(p.memory)
	relaxation, err := lagrange.New(p.in, p.run.BestSequence(), usable/4*3, level)
	if err != nil {
		if newForward(p, nil).settle(region{memory: usable}); !p.run.Optimal() {
			obstacle = err.Error()
		}
		if p.goesOn() {
			obstacle += "; without it, " + outOfMemory
		}
		return obstacle
	}
	p.pricer = lagrange.NewPricer(p.run, relaxation, p.interlude)
	if p.pricer.Tighten(); p.goesOn() {
		p.race(usable - relaxation.Bytes())
	}
	if p.goesOn() {
		return outOfMemory
	}
	return ""
}

// backwardWorkPerIteration takes about as long as an iteration of the forward search.
const backwardWorkPerIteration = 60_000

// race runs both searches in turns. The fewer jobs are late, the likelier the
// backward one is to win, and the more it gets; in between, either can be the
// faster by a hundredfold.
func (p *prover) race(memory int64) {
	late := 0
	for _, step := range p.in.Schedule(p.run.BestSequence()) {
		if step.Cost > 0 {
			late++
		}
	}
	if p.pricer.Rounded() || 5*late > 2*p.in.Size() {
		newForward(p, nil).settle(region{memory: memory})
		return
	}
	rival, headStart, share := newBackward(p, memory/4), 0, int64(backwardWorkPerIteration)
	if 5*late <= p.in.Size() {
		headStart, share = 3000, 4*share
	}
	for ; headStart > 0; headStart-- {
		if !p.goesOn() || !rival.advance(backwardWorkPerIteration) {
			return
		}
	}
	newForward(p, func() bool { return rival.advance(share) }).settle(region{memory: memory - memory/4})
}
