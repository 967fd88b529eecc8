package exact

import (
	"errors"
	"fmt"
	"math/bits"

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
	// Without the relaxation, the search usually proves mostJobsProvedPlainly, and never mostPlainJobs.
	mostJobsProvedPlainly, mostPlainJobs = 20, 32
)

var errTooManyJobs = errors.New("the tables over pairs of jobs do not fit")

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

// carryOut returns what stopped it, or "" if the proof is complete or went on as long as the run.
func (a *attempt) carryOut(search *ils.Search, firstKicks int) (obstacle string) {
	if a.run.Stopped() {
		return ""
	}
	a.boundAtOnce(search.Fluid())
	if a.run.Stopped() || !search.Improve(firstKicks) {
		return ""
	}
	a.shareWith(search)
	return a.prove()
}

// prove is carryOut after the first bound and the first kicks.
func (a *attempt) prove() (obstacle string) {
	a.resume()
	memory := a.run.Size(memoryParam.Name)
	usable := memory / 2 // the garbage collector lets the heap grow to twice what is in use
	a.boundWithSetups(usable)
	err := a.proveWithin(usable)
	a.prover = nil // its tables are of no more use

	var tables lagrange.TooLarge
	switch {
	case a.isGivenUp:
		return "it did not seem within reach of the budget"
	case !a.goesOn():
		return ""
	case errors.Is(err, lagrange.ErrTooSlow):
		return fmt.Sprintf("the budget is too small to try one on %d jobs", a.run.Instance().Size())
	case errors.Is(err, errTooManyJobs):
		return fmt.Sprintf("memory=%s is far too little for %d jobs", bytesize.Format(memory), a.run.Instance().Size())
	case errors.As(err, &tables):
		return tablesNeed(memory, tables.Factor)
	}
	return "its search needs more than memory=" + bytesize.Format(memory)
}

// tablesNeed names the next power of two that will do, unless no machine has that.
func tablesNeed(memory int64, factor float64) string {
	const most = 1 << 40
	needed := float64(memory) * factor
	if needed > most {
		return "the horizon is too long beside the usual job"
	}
	enough := int64(1) << bits.Len64(uint64(needed))
	return fmt.Sprintf("its tables need up to memory=%s, not %s", bytesize.Format(enough), bytesize.Format(memory))
}

// proveWithin returns what stood in the way of the relaxation, if anything.
func (a *attempt) proveWithin(memory int64) error {
	in := a.run.Instance()
	if !a.goesOn() {
		return nil
	}
	// There is at least a time for each job, and a survey looks at every pair of jobs in each block of times.
	if n := float64(in.Size()); n*n*n/lagrange.BlockTicks > a.affordable() {
		return lagrange.ErrTooSlow
	}
	forPairs := canonical.Bytes(in) + lagrange.LeastBytes(in.Size())
	if forPairs > memory/2 {
		return errTooManyJobs
	}
	p := newProver(a.pace)
	a.prover = p
	defer p.justify()
	memory -= forPairs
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
	case err == nil && p.run.Certifying() && p.journal == nil && p.problem.N <= mostJobsProvedPlainly:
		p.pricer = nil // no certificate could follow the relaxation
		p.provePlainly(memory)
	case err == nil:
		p.proveRelaxed(memory)
	case in.Size() <= mostPlainJobs:
		p.provePlainly(memory)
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
