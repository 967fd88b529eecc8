package exact

import (
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/journal"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// prover raises the run's lower bound until it meets the best sequence.
type prover struct {
	*pace
	problem *canonical.Problem
	// pricer is nil if the instance does not fit the relaxation.
	pricer *lagrange.Pricer
	// journal is nil unless the proof is to have a certificate. The searches then keep to the rules that one has.
	journal *journal.Journal
	// isPriced says that the first prices are as good as they get.
	isPriced bool
	// rival, if set, gets a share of the work. It has more while it is ahead of forwardBound.
	rival        *backward
	forwardBound int64
	// rivalMemory is set aside for the rival; with none there is no rival.
	rivalMemory int64
	// proved is the highest bound claimed.
	proved int64
	// objective and cost are the run's best when Cost was last asked.
	objective, cost int64
}

func newProver(pace *pace) *prover {
	p := &prover{pace: pace, problem: canonical.New(pace.run.Instance()), objective: -1}
	if p.run.Certifying() {
		p.problem.PartWeightless()
	}
	return p
}

// Cost returns that of the run's best sequence.
func (p *prover) Cost() int64 {
	if p.objective != p.run.Best() {
		p.objective = p.run.Best()
		p.cost = p.problem.CostOf(p.objective)
	}
	return p.cost
}

// Offer passes a path on to the run.
func (p *prover) Offer(path []int) {
	sequence := p.problem.Sequence(path)
	p.run.Offer(sequence, p.run.Instance().Evaluate(sequence))
}

// claim tells the run that no sequence costs less than a bound, unless the best does.
func (p *prover) claim(bound int64) {
	p.proved = max(p.proved, min(bound, p.Cost()))
	p.run.Prove(p.problem.Objective(p.proved))
}

// spend counts the work of the relaxation or the forward search, and reports whether the proof goes on.
func (p *prover) spend(work lagrange.Work) bool {
	if p.rival != nil {
		p.rival.advance(p.rivalsShareOf(work))
	}
	return p.count(work)
}

// rivalsShareOf favours whichever is ahead, since either search can be the faster by a hundredfold.
// If the backward one wins, it is mostly soon.
func (p *prover) rivalsShareOf(work lagrange.Work) lagrange.Work {
	const headStart = 300_000_000
	switch {
	case p.rival.cleared <= p.forwardBound:
		return work / 10
	case p.rival.done < headStart:
		return 4 * work
	}
	return 2 * work
}

// relax starts the relaxation from the instance's prices, if there are any, or else from the best sequence's.
func (p *prover) relax(instancePrices []float64, options lagrange.Options) error {
	best := p.problem.Path(p.run.BestSequence())
	prices := savings(p.problem, best)
	options.Upper, options.PriceSum, options.Meter = p.Cost(), sum(prices), p.spend
	options.Good, options.Certify = best, p.run.Certifying()
	if instancePrices != nil {
		prices = p.problem.Prices(instancePrices)
		options.PriceSum = max(options.PriceSum, sum(prices))
	}
	relaxation, err := lagrange.New(p.problem, options)
	if err != nil {
		return err
	}
	p.journal = relaxation.Journal
	p.pricer = lagrange.NewPricer(relaxation, p, prices, best)
	return nil
}

// proveRelaxed returns when the proof is complete or has ended, or when memory does not suffice.
func (p *prover) proveRelaxed(memory int64) {
	// Good prices help the backward search, but if they are slow to come it may be done before them.
	const patience = 300_000_000
	began := p.work
	p.rivalMemory = memory / 8
	p.claim(p.pricer.Bound())
	p.pricer.Tighten(func() {
		p.claim(p.pricer.Bound())
		p.forwardBound = p.pricer.Bound()
		if p.work-began > patience && (p.rival == nil || p.pricer.IsFresh()) {
			p.helpRival()
		}
	})
	p.pricer.Trim()
	p.isPriced = true
	p.claim(p.pricer.Bound())
	if p.goesOn() {
		newRegions(p, usualEffort, memory-p.rivalMemory).settleAll(p.work - began)
	}
}

// helpRival gives the last survey's labels, which must be for all sequences, to
// the backward search. It starts that if the instance suits it.
func (p *prover) helpRival() {
	switch {
	case !p.goesOn():
	case p.rival != nil:
		p.rival.relabel()
	case p.rivalMemory > 0 && p.suitsBackward():
		p.rival = newBackward(p, p.rivalMemory)
	}
}

// suitsBackward reports whether there are setups, and few jobs are late.
func (p *prover) suitsBackward() bool {
	in := p.run.Instance()
	if !in.HasSetups() || !p.fitsBackward() || p.journal != nil && p.pricer.Rounded() {
		return false
	}
	late := 0
	for _, step := range in.Schedule(p.run.BestSequence()) {
		if step.Cost > 0 {
			late++
		}
	}
	return 5*late <= 2*p.problem.N
}

// provePlainly is proveRelaxed without a relaxation.
func (p *prover) provePlainly(memory int64) {
	if p.run.Certifying() {
		p.journal = journal.New(p.problem.Heading())
	}
	search, widest := newForward(p), widthFor(memory, p.problem.N)
	for width := usualEffort.firstWidth; p.goesOn(); width *= 4 {
		bound := search.pass(min(width, widest))
		p.journal.Forward(bound, int64(len(search.trail)))
		p.claim(bound)
		if width >= widest {
			return
		}
	}
}
