package exact

import (
	"errors"
	"fmt"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeprice"
)

const (
	// Up to smallJobs, local search soon has little use for more time.
	smallJobs = 128
	// mostPlainJobs is well above what the search can prove without the relaxation.
	mostPlainJobs = 32
)

// attempt goes from the quickest bound to a proof, as far as budget and memory allow.
type attempt struct {
	*pace
	level   simd.Level
	bounder *timeprice.Bounder
	// quick is the best of the bounds that need no table over jobs and time.
	quick timeprice.Bound
	// prover is set once the proof has begun.
	prover *prover
}

func newAttempt(run *solver.Run, shares sharing, level simd.Level) *attempt {
	a := &attempt{pace: &pace{run: run, sharing: shares}, level: level}
	a.promises = a.isPromising
	return a
}

// boundAtOnce hurries if it takes much of the allowance.
func (a *attempt) boundAtOnce() {
	a.resume()
	a.bounder = timeprice.New(a.run.Instance())
	began := a.run.Progress()
	mustHurry := func() bool { return a.run.Stopped() || a.run.Progress()-began > a.allowance/4 }
	a.offerBound(a.bounder.Alone(mustHurry))
	a.pause()
}

func (a *attempt) offerBound(bound timeprice.Bound) {
	if bound.Objective >= a.quick.Objective {
		a.quick = bound
		a.run.Prove(bound.Objective)
	}
}

// boundInPairs prices time for shares of the best sequence's setups, since the jobs of a bound find shorter ones.
func (a *attempt) boundInPairs(memory int64) {
	in := a.run.Instance()
	work, bytes := a.bounder.PairsNeed()
	if !in.HasSetups() || bytes > memory {
		return
	}
	var setups, jobs float64
	for _, step := range in.Schedule(a.run.BestSequence()) {
		if in.Weights()[step.Job] > 0 {
			setups += float64(step.Setup)
			jobs++
		}
	}
	count := func(work int) bool { return a.count(lagrange.Work(work)) }
	for _, share := range []float64{0.8, 0.35} {
		if !a.goesOn() || float64(a.work)+work > a.affordable() {
			return
		}
		bound, ok := a.bounder.InPairs(share*setups/jobs, count)
		if ok {
			a.offerBound(bound)
		}
	}
}

// make returns what stopped it, or "" if the proof is complete or went on as long as the run.
func (a *attempt) make(search *ils.Search, firstKicks int) (obstacle string) {
	if a.run.Stopped() {
		return ""
	}
	a.boundAtOnce()
	if a.run.Stopped() || !search.Improve(firstKicks) {
		return ""
	}
	a.shareWith(search)
	return a.prove()
}

// prove is make after the first bound and the first kicks.
func (a *attempt) prove() (obstacle string) {
	a.resume()
	memory := a.run.Size(memoryParam.Name)
	usable := memory / 2 // the garbage collector lets the heap grow to twice what is in use
	a.boundInPairs(usable)
	err := a.proveWithin(usable)
	a.prover = nil // its tables are of no more use
	switch {
	case a.isGivenUp:
		return "it did not seem within reach of the budget"
	case !a.goesOn():
		return ""
	case errors.Is(err, lagrange.ErrTooSlow):
		return fmt.Sprintf("the budget is too small for one of %d jobs", a.run.Instance().Size())
	}
	return fmt.Sprintf("memory=%s is too little for %v", bytesize.Format(memory), err)
}

// proveWithin returns what does not fit, which counts only if the proof could otherwise go on.
func (a *attempt) proveWithin(memory int64) error {
	in := a.run.Instance()
	if !a.goesOn() || canonical.Bytes(in)+lagrange.LeastBytes(in.Size()) > memory/2 {
		return fmt.Errorf("tables over %d jobs", in.Size())
	}
	// There is at least a time for each job, and a survey looks at every pair of jobs in each block of times.
	if n := float64(in.Size()); n*n*n/lagrange.BlockTicks > a.affordable() {
		return lagrange.ErrTooSlow
	}
	p := newProver(a.pace)
	a.prover = p
	memory -= canonical.Bytes(in) + lagrange.LeastBytes(in.Size())
	p.claim(0)
	if !a.goesOn() {
		return nil
	}

	// Prices that bound next to nothing are no guide.
	prices := a.quick.Prices
	if a.quick.Objective < a.run.Best()/5 {
		prices = nil
	}
	options := lagrange.Options{Memory: memory / 4 * 3, Level: a.level, MostWork: a.affordable()}
	// If only a better bound can be hoped for, the allowance must hold several surveys.
	if in.Size() > smallJobs && !p.problem.HasTwins() {
		options.MostWork /= 4
	}
	err := p.relax(prices, options)
	switch {
	case err == nil:
		p.proveRelaxed(memory)
		return errors.New("the search")
	case in.Size() <= mostPlainJobs:
		p.provePlainly(memory)
		return fmt.Errorf("%w, and for a search without them", err)
	}
	return err
}

// isPromising reports whether a proof seems within reach.
func (a *attempt) isPromising() bool {
	// The gap must be within what so many jobs cost on average.
	const jobsOfGap = 2
	n := a.run.Instance().Size()
	switch {
	case n <= smallJobs:
		return true
	case a.prover == nil:
		return false
	case a.prover.problem.HasTwins() && !a.prover.isPriced:
		return true
	}
	return a.prover.Cost()-a.prover.proved <= a.prover.Cost()/int64(n)*jobsOfGap
}
