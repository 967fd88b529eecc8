package lagrange

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/bundle"
)

const (
	// Each survey adds to the working graph the best paths through this many nodes for each job.
	siftedPerJob = 100
	// The graph is pruned when the gap has shrunk to this share.
	pruneShare = 0.7
	// The model holds this many planes for each job, and a few more.
	planesPerJob = 2
)

// Incumbent is the best sequence known, in the problem's terms.
type Incumbent interface {
	Cost() int64
	// Offer takes a path that visits every job with weight once.
	Offer(path []int)
}

// Pricer searches for the prices that give the highest bound.
//
// It sifts: most passes run on a small working graph of the most promising
// arcs, whose optimum is no bound. A survey of the live graph after each climb
// gives a true one, and adds the arcs that the new prices favour.
type Pricer struct {
	*Relaxation
	incumbent Incumbent
	space     *space
	model     *bundle.Bundle[path]
	// best is the point of bound, the highest so far.
	best  []float64
	bound Value
	// prunedLimit is the limit when the graph was last pruned, and prunedGap how far the bound was below it.
	prunedLimit, prunedGap Value
	// isFresh says that the last survey has pruned the graph.
	isFresh bool
	// spent says that the meter has said no.
	spent bool
	// passes counts those on working graphs.
	passes int
}

// NewPricer surveys the graph at some first prices. A good path shows which jobs' prices move together.
func NewPricer(r *Relaxation, incumbent Incumbent, prices []float64, good []int) *Pricer {
	p := &Pricer{Relaxation: r, incumbent: incumbent, space: newSpace(r.problem, good), bound: lowestLabel}
	p.best = p.space.pointOf(prices)
	p.remodel(nil, 1)
	p.resurvey()
	p.model.Reach = firstReach * p.gap() / float64(r.n)
	return p
}

// remodel starts a model at the best point, with the planes of some paths.
func (p *Pricer) remodel(paths []path, reach float64) {
	p.model = bundle.New[path](p.best, reach, planesPerJob*p.n+20)
	for _, found := range paths {
		p.model.Add(p.planeOf(found))
	}
}

// Bound returns the highest lower bound so far.
func (p *Pricer) Bound() int64 { return p.Unscaled(p.bound) }

// height is that in units of cost, and not rounded.
func (p *Pricer) height() float64 { return float64(p.bound) / p.valuePerCost() }

// gap returns how far the bound is below the upper bound, in units of cost.
func (p *Pricer) gap() float64 { return max(0, float64(p.Limit()-p.bound))/p.valuePerCost() + 1 }

func (p *Pricer) isOver() bool { return p.spent || p.bound > p.Limit() }

// IsFresh reports whether the last survey has pruned the graph.
func (p *Pricer) IsFresh() bool { return p.isFresh && !p.isOver() }

// Freshen leaves the labels ready for a search.
func (p *Pricer) Freshen() {
	p.Improved(p.incumbent.Cost())
	if !p.isFresh || p.Limit() < p.prunedLimit {
		p.resurvey()
	}
}

// Trim shortens the tables to the times that are left, and freshens the labels. No Snapshot may be held across it.
func (p *Pricer) Trim() {
	p.Freshen()
	if !p.isOver() {
		p.trim()
		p.resurvey()
	}
}

// resurvey returns to the best point, and prunes the graph there.
func (p *Pricer) resurvey() {
	p.prunedGap = math.MaxInt32
	p.try(slices.Clone(p.best))
	p.model.MoveTo(p.best)
}

// try surveys the graph at some point. If the labels do not fit, it moves
// the point towards the best one, and at last to 0, where none is negative.
func (p *Pricer) try(point []float64) {
	p.Improved(p.incumbent.Cost())
	if p.isOver() {
		return
	}
	outcome := p.surveyAndSift(point)
	for tries := 1; outcome == overflowed; tries++ {
		for i, best := range p.best {
			point[i] = best + float64((point[i]-best)*0.5)
		}
		if tries >= 4 {
			clear(point)
		}
		outcome = p.surveyAndSift(point)
	}
	p.spent = outcome == interrupted
}

func (p *Pricer) surveyAndSift(point []float64) outcome {
	p.isFresh = false
	bound, outcome := p.survey(p.space.pricesAt(point))
	if outcome != complete {
		return outcome
	}
	if bound > p.bound {
		p.bound = bound
		copy(p.best, point)
		p.Journal.Survey(p.pricesLine(), p.Bound())
	}
	if p.isOver() {
		return complete
	}
	p.model.Add(p.planeOf(p.cheapestPath(p.live)))

	nodes := siftedPerJob * p.n
	gap := p.Limit() - bound
	if float64(gap) < pruneShare*float64(p.prunedGap) {
		ordered, outcome := p.prune()
		if outcome != complete {
			return outcome
		}
		p.Journal.Pruning(p.pricesLine())
		if ordered {
			return p.surveyAndSift(point)
		}
		p.prunedLimit, p.prunedGap, p.isFresh = p.Limit(), gap, true
		p.aimSift(bound, nodes)
		p.meter(Work(50 * p.n * len(p.model.Planes())))
		p.model.Drop(func(pl *plane) bool { return !p.isAlive(pl.Source) })
	}
	return p.sift(bound, nodes)
}

// plane is a path's value, in units of cost, as a function of the point.
type plane = bundle.Plane[path]

// planeOf offers the path if it is a sequence.
func (p *Pricer) planeOf(found path) *plane {
	missing := slices.Grow(slices.Repeat([]float64{1}, p.n), len(p.best)-p.n)
	var value float64
	for _, v := range found {
		missing[v.job]--
		value += float64(p.sweep.Costs[int(v.job)*p.stride+int(v.time)])
	}
	isSequence := true
	for job, weight := range p.problem.Weights {
		mayBeLeftOut := weight == 0 && missing[job] == 1
		isSequence = isSequence && (missing[job] == 0 || mayBeLeftOut)
		// Its price is as high as it may be.
		if mayBeLeftOut && p.sweep.Prices[job] == 0 {
			missing[job] = 0
		}
	}
	if isSequence {
		p.incumbent.Offer(found.jobs())
	}
	return &plane{Height: value / p.valuePerCost(), Slope: p.space.slopeOf(missing), Source: found}
}
