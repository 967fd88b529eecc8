package exact

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// forward is dynamic programming over (jobs done, last job) from the start of
// the sequence. Limited in width it is a beam search; a pass that the width
// never limited is a proof.
type forward struct {
	*prover
	firstWidth, splitWidth, mostSplits int
	scale                              *lagrange.Scale
	// plain bounds the jobs left when there is no relaxation to do it better.
	plain   *plainBound
	prices  []int32
	current []state
	next    layer
	// trail holds each layer's links, from which a sequence is read back.
	trail [][]link
	steps int
	// rival, if set, gets a turn in every iteration.
	rival func() bool
}

// statesPerIteration makes an iteration take about as long as a pass of the relaxation.
const statesPerIteration = 1024

// step counts a state, and reports whether the run goes on.
func (f *forward) step() bool {
	if f.steps++; f.steps%statesPerIteration != 0 {
		return true
	}
	return f.run.Spend(statesPerIteration) && f.goesOn() && (f.rival == nil || f.rival())
}

func newForward(p *prover, rival func() bool) *forward {
	f := &forward{prover: p, rival: rival, firstWidth: firstWidth, splitWidth: splitWidth, mostSplits: mostSplits, prices: make([]int32, p.in.Size())}
	if f.next.dominates = f.dominates; p.pricer != nil {
		f.scale = p.pricer.Scale
	} else {
		f.scale, f.plain = lagrange.NewScale(p.run.Best(), 0), newPlainBound(p.in)
	}
	return f
}

// widthFor returns the widest pass that fits some memory: two layers, their
// table, a layer being regrown, and the trail.
func widthFor(memory int64, jobs int) int {
	return int(min(maxWidth, memory/int64(3*stateBytes+3*stateBytes/2+24+4*jobs)))
}

// dominates reports whether every completion of b costs less after a, or the
// same and ends no later. Ties must go one way, or the two sides of a split
// could each discard the optimum in favour of its twin on the other.
func (f *forward) dominates(a, b *state) bool {
	later := a.time - b.time
	if later == 0 && a.cost == b.cost {
		return a.ticks == b.ticks // rounded, they could lie on different sides of a split
	}
	if later <= 0 && a.cost <= b.cost {
		return true
	}
	if later >= 0 && a.cost >= b.cost {
		return false
	}
	// Ending later can delay every job that is left. Ending earlier helps at least those already due.
	horizon, weight := int64(math.MaxInt64), int64(0)
	if later < 0 {
		horizon = a.time
	}
	for job := range f.weighted.Minus(a.done).All {
		if f.due[job] <= horizon {
			weight += f.weights[job]
		}
	}
	return a.cost+later*weight < b.cost
}

// pass searches with some width and offers what it finds. It returns a lower
// bound, which is 0 if the run ended first. The relaxation's labels must be fresh.
func (f *forward) pass(width int) (bound int64) {
	root := state{link: link(len(f.prices))}
	for job := range f.prices {
		if f.plain == nil {
			f.prices[job] = f.pricer.Price(job)
			root.pricesLeft += f.prices[job]
		}
	}
	f.current, f.trail = append(f.current[:0], root), nil
	f.next.width, f.next.leastCut = width, dominated
	for len(f.current) > 0 {
		links := make([]link, len(f.current))
		f.trail = append(f.trail, links)
		f.scale.Improved(f.run.Best())
		f.next.reset(int32(f.scale.Limit()), len(f.current))
		for place := range f.current {
			if !f.step() {
				return 0
			}
			links[place] = f.current[place].link
			f.expand(place)
		}
		f.next.cut()
		f.current, f.next.states = f.next.states, f.current
	}
	f.scale.Improved(f.run.Best())
	return f.scale.Unscaled(int64(f.next.leastCut))
}

func (f *forward) expand(place int) {
	parent := &f.current[place]
	if parent.cost >= f.run.Best() {
		return
	}
	last, candidates := parent.link.job(), f.all.Minus(parent.done)
	setups, base := jobset.SetupsAfter(f.in, last), int32(f.scale.Scaled(parent.cost))+parent.pricesLeft
	var durations []int32
	if f.plain == nil {
		if durations = f.pricer.Durations(last); last < len(f.prices) {
			candidates = candidates.Intersect(f.pricer.Successors(last, parent.ticks))
		}
	}
	for job := range candidates.All {
		var ticks, bound int32
		if f.plain == nil {
			ticks = parent.ticks + durations[job]
			if bound = base + f.pricer.Onward(job, ticks, parent.done); bound > f.next.cutoff || ticks > f.pricer.Horizon() {
				continue
			}
		}
		time := parent.time + setups[job] + f.in.Processing()[job]
		child := state{
			done: parent.done.With(job), cost: parent.cost + f.weights[job]*max(0, time-f.due[job]), time: time,
			ticks: ticks, bound: bound, pricesLeft: parent.pricesLeft - f.prices[job], link: link(place<<linkJobBits | job),
		}
		switch {
		case child.cost >= f.run.Best():
		case f.weighted.Minus(child.done).Empty():
			f.offer(&child)
		case f.plain == nil || f.passesPlainBound(&child):
			f.next.add(&child)
		}
	}
}

func (f *forward) passesPlainBound(s *state) bool {
	bound := s.cost + f.plain.of(s.done, s.time)
	if bound >= f.run.Best() {
		return false
	}
	s.bound = int32(f.scale.Scaled(bound))
	return s.bound <= f.next.cutoff
}

func (f *forward) offer(final *state) {
	var path []int
	for l, depth := final.link, len(f.trail)-1; depth >= 0; l, depth = f.trail[depth][l.parent()], depth-1 {
		path = append(path, l.job())
	}
	slices.Reverse(path)
	f.run.Offer(lagrange.Complete(path, len(f.prices)), final.cost)
}
