package lagrange

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver"
)

const (
	passesPerRound = 100
	// workingShare is the part of all possible arcs that each survey adds to the working graph.
	workingShare = 0.04
	// The ascent's first step is a share of a price: large from a guess, small from the prices before a split.
	firstStep, branchStep = 0.5, 0.03
	// worthwhileRise is the share of the gap that a round must close for another to follow.
	worthwhileRise = 0.03
)

// Pricer searches for the prices that give the highest bound.
//
// It sifts: most passes run on a small working graph of the most promising
// arcs, whose optimum is no bound. A survey of the live graph after each round
// gives a true one, and adds the arcs that the new prices favour.
type Pricer struct {
	*Relaxation
	run    *solver.Run
	ascent *ascent
	// best are the prices of bound, the highest so far; surveyed, those of the labels.
	best, surveyed []float64
	bound          int64
	path           []int
	gradient       []float64
	visits         visits
	inBranch       bool
	interlude      func() bool
}

// NewPricer starts from the prices that the run's best sequence suggests.
// interlude, if set, gets a turn after every pass, and reports whether the run goes on.
func NewPricer(run *solver.Run, r *Relaxation, interlude func() bool) *Pricer {
	prices := firstPrices(r.in, run.BestSequence())
	p := &Pricer{
		Relaxation: r, run: run, best: make([]float64, r.n), bound: math.MinInt64,
		gradient: make([]float64, r.n), visits: make(visits, r.n), interlude: interlude,
	}
	p.working = r.emptyGraph()
	p.restart(prices, firstStep)
	return p
}

// restart begins a new ascent from prices, with a first step of some share of a price.
func (p *Pricer) restart(prices []float64, step float64) {
	p.surveyAt(prices)
	p.surveyed = slices.Clone(prices)
	p.ascent = newAscent(prices, step*max(1, slices.Max(prices))/math.Sqrt(float64(p.n)))
}

// Bound returns the highest lower bound so far.
func (p *Pricer) Bound() int64 { return p.Unscaled(p.bound) }

// Survey brings the labels up to date with the best prices and the run's best sequence.
func (p *Pricer) Survey() { p.surveyAt(p.best) }

// surveyAt moves prices towards the best ones until they are sound. Those are:
// they start at 0, where no label is negative, and dropping arcs lowers no label.
func (p *Pricer) surveyAt(prices []float64) {
	p.Improved(p.run.Best())
	bound, sound := p.survey(prices, p.run.Stopped)
	for tries := 1; !sound; tries++ {
		if p.run.Stopped() {
			return
		}
		for job, best := range p.best {
			prices[job] = best + float64((prices[job]-best)*0.5)
		}
		if tries == 10 {
			copy(prices, p.best)
		}
		bound, sound = p.survey(prices, p.run.Stopped)
	}
	if bound > p.bound {
		p.bound = bound
		copy(p.best, prices)
	}
	if !p.inBranch {
		p.run.Prove(p.Bound())
	}
	p.sift()
}

func (p *Pricer) sift() {
	favoured := p.keep(p.threshold(int(workingShare * float64(len(p.live)*p.n))))
	for node := range p.working {
		p.working[node] = p.working[node].Union(favoured[node]).Intersect(p.live[node])
	}
}

// Tighten improves the prices for as long as that pays, and leaves the labels fresh.
func (p *Pricer) Tighten() {
	const mostRounds = 30
	for rounds := 1; p.bound <= p.Limit() && p.round() && rounds < mostRounds; {
		rounds++
	}
	if !slices.Equal(p.best, p.surveyed) && !p.run.Stopped() {
		p.Survey()
	}
}

// round reports whether another looks worthwhile.
func (p *Pricer) round() bool {
	if p.run.Stopped() {
		return false
	}
	before := p.bound
	guided := slices.Clone(p.working)
	if !p.inBranch {
		p.addPath(guided, p.run.BestSequence()) // one whole sequence keeps the prices from growing without end
	}
	for job := range p.visits {
		p.visits[job] = p.visits[job][:0]
	}
	p.load(&p.forward, guided)
	p.ascent.restartAt(p.surveyed)
	highest := int64(math.MinInt64)
	for range passesPerRound {
		if p.run.Stopped() || !p.run.Next() || p.interlude != nil && !p.interlude() {
			return false
		}
		p.run.Spend(1)
		p.setPrices(p.ascent.point)
		var value int64
		var sound bool
		if value, p.path, sound = p.cheapestPath(p.path); sound && value > highest {
			highest = value
			copy(p.surveyed, p.ascent.point)
		}
		if p.recordVisits(); !p.findGradient() || highest > p.Limit() {
			break
		}
		p.ascent.advance(p.gradient)
	}
	p.surveyAt(p.surveyed)
	return p.bound <= p.Limit() && float64(max(highest, p.bound))-float64(before) > worthwhileRise*float64(p.Limit()-p.bound)
}

// findGradient counts each job's missing visits. If there are none the path is a sequence, which it offers.
func (p *Pricer) findGradient() (nonZero bool) {
	for job, weight := range p.in.Weights() {
		p.gradient[job] = float64(min(weight, 1))
	}
	for _, job := range p.path {
		p.gradient[job] -= float64(min(p.in.Weights()[job], 1))
	}
	if slices.ContainsFunc(p.gradient, func(g float64) bool { return g != 0 }) {
		return true
	}
	slices.Reverse(p.path)
	sequence := Complete(p.path, p.n)
	p.run.Offer(sequence, p.in.Evaluate(sequence))
	return false
}

// Complete returns a sequence of n jobs: those of path at their first visits, then the others.
func Complete(path []int, n int) []int {
	sequence, seen := make([]int, 0, n), make([]bool, n)
	add := func(job int) {
		if !seen[job] {
			sequence, seen[job] = append(sequence, job), true
		}
	}
	for _, job := range path {
		add(job)
	}
	for job := range n {
		add(job)
	}
	return sequence
}
