package lagrange

import (
	"math"
	"slices"
)

// The model's reach, as a share of the gap.
const (
	// It starts at firstReach, and after a change in the graph is at least laterReach, each divided by the jobs.
	firstReach, laterReach, mostReach = 0.02, 0.2, 0.5
	// It grows after a pass that keeps the model's promise, and shrinks after a pass or a survey far below it.
	growth, passShrinkage, surveyShrinkage = 1.5, 0.9, 0.5
)

const (
	// A climb makes at least fewestPasses, and works for as long as surveysPerClimb would.
	fewestPasses, surveysPerClimb = 15, 2
	// It ends when it has closed mostClimb of the gap, since the working graph is less true the further it goes.
	mostClimb = 0.4

	// The prices are good enough when the bound has last risen by less than riseShare of the gap, promises
	// to rise by less than flatShare, and the blended paths miss a job by a mean square of less than mostImbalance.
	riseShare, flatShare, mostImbalance = 0.06, 0.03, 0.005
	mostFlats, mostPassesPerJob         = 8, 15
	// With fewArcsPerJob left, a search is quicker than better prices.
	fewArcsPerJob = 15
)

// Tighten improves the prices for as long as that pays. It calls back after each survey.
func (p *Pricer) Tighten(afterSurvey func()) {
	lastPass := p.passes + mostPassesPerJob*p.n
	for flats := 0; !p.isOver() && p.passes < lastPass && flats < mostFlats; {
		before := p.height()
		reached, promise := p.climb(p.loadWorking(), fewestPasses, surveysPerClimb*p.surveyWork)
		if math.IsInf(promise, 1) {
			break // the working graph has no path
		}
		if reached > before {
			p.try(slices.Clone(p.model.Centre()))
			afterSurvey()
			if p.height() == before {
				p.model.MoveTo(p.best)
				p.model.Reach *= surveyShrinkage
			}
		}

		if len(p.live.nodes) < fewArcsPerJob*p.n && countArcs(p.live.nodes) < fewArcsPerJob*p.n {
			break
		}
		isFlat := max(promise, reached)-p.height() < flatShare*p.gap()
		if isFlat && p.height()-before < riseShare*p.gap() && p.model.Imbalance() < mostImbalance*float64(p.n) {
			break
		}
		if isFlat {
			p.model.Reach *= 2
			flats++
		}
	}
}

// climb moves the model's centre up the working graph's function. It
// returns the height that it reached, and the one that the model last promised.
func (p *Pricer) climb(passWork Work, leastPasses int, leastWork Work) (height, promise float64) {
	point := make([]float64, len(p.best))
	height = p.height()
	enough := height + float64(mostClimb*p.gap())
	var worked Work
	for passes := 0; height <= enough && (passes < leastPasses || worked < leastWork); passes++ {
		p.passes++
		promise = math.Inf(1)
		copy(point, p.model.Centre())
		if len(p.model.Planes()) > 0 {
			promise = p.model.Propose(point)
		}
		found, work := p.probe(point)
		work += passWork + Work(p.model.Multiplications/2+100*p.n)
		p.model.Multiplications = 0
		worked += work
		if !p.meter(work) {
			p.spent = true
			break
		}
		if !math.IsInf(promise, 1) {
			height = p.step(point, height, min(found, promise), promise)
		}
	}
	return height, promise
}

// probe adds the working graph's cheapest path at a point to the model.
// It returns its height, and the work beyond the usual.
func (p *Pricer) probe(point []float64) (height float64, extra Work) {
	extra, outcome := p.pass(p.space.pricesAt(point))
	switch {
	case outcome == overflowed:
		return math.Inf(-1), extra
	case p.rootLabel() == Unreached:
		return math.Inf(1), extra
	}
	pl := p.planeOf(p.cheapestPath(p.working.arcs))
	p.model.Add(pl)
	return pl.At(point), extra
}

// step moves the centre to a point if that is higher by enough of what
// was promised, and returns the centre's height.
func (p *Pricer) step(point []float64, height, found, promise float64) float64 {
	rise, expected := found-height, promise-height
	if rise > 0 && rise > 0.1*expected {
		p.model.MoveTo(point)
		if rise > 0.5*expected {
			p.model.Reach = min(p.model.Reach*growth, mostReach*p.gap())
		}
		return found
	}
	if rise < -expected {
		p.model.Reach *= passShrinkage
	}
	return height
}

// loosen lets the prices move again after a change in the graph.
func (p *Pricer) loosen() { p.model.Reach = max(p.model.Reach, laterReach*p.gap()/float64(p.n)) }
