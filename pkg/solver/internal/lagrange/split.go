package lagrange

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/bundle"
)

// Split divides the sequences by whether a job, which has weight, completes before a block of
// times (L4). The bound is weak because the relaxation blends paths that disagree on such things.
type Split struct {
	Job, Block int
}

func (s Split) allows(job, block int, early bool) bool {
	return job != s.Job || block < s.Block == early
}

// dispute is a split, and how much the blended paths disagree on it.
type dispute struct {
	Split
	size float64
}

const trialSplits, trialPasses = 6, 20

// ChooseSplit tries the most disputed splits on the working graph, and picks the one whose two sides rise the most.
func (p *Pricer) ChooseSplit() (split Split, ok bool) {
	disputes := p.disputes()
	if len(disputes) == 0 {
		return Split{}, false
	}
	passWork := p.loadWorking()
	split = disputes[0].Split
	highest := 0.0
	for _, d := range disputes[:min(len(disputes), trialSplits)] {
		rise := p.trialRise(d.Split, true, passWork) * p.trialRise(d.Split, false, passWork)
		if rise > highest {
			split, highest = d.Split, rise
		}
	}
	return split, true
}

// trialRise returns the share of the gap that a short climb closes on one side of a split.
func (p *Pricer) trialRise(split Split, early bool, passWork Work) float64 {
	costs := p.sweep.Costs[split.Job*p.stride:][:p.stride]
	if early {
		costs = costs[split.Block*BlockTicks:]
	} else {
		costs = costs[:split.Block*BlockTicks]
	}
	trueCosts, trueModel := slices.Clone(costs), p.model
	defer func() {
		copy(costs, trueCosts)
		p.model = trueModel
	}()
	fill(costs, dead)

	p.model = bundle.New[path](p.best, trueModel.Reach, len(trueModel.Planes())+trialPasses)
	for _, pl := range trueModel.Planes() {
		isRuledOut := func(v visit) bool { return !split.allows(int(v.job), int(v.time)/BlockTicks, early) }
		if !slices.ContainsFunc(pl.Source, isRuledOut) {
			p.model.Add(&plane{Height: pl.Height, Slope: pl.Slope, Source: pl.Source})
		}
	}
	height, _ := p.climb(passWork, trialPasses, 0)
	// A side that does not rise at all must not hide what the other does.
	const least = 0.005
	return min(1, max(least, (height-p.height())/p.gap()))
}

// disputes returns each job's most disputed split, the most disputed first.
func (p *Pricer) disputes() (all []dispute) {
	visits := make([][]weightedTime, p.n)
	for _, pl := range p.model.Active() {
		for _, v := range pl.Source {
			visits[v.job] = append(visits[v.job], weightedTime{time: v.time, weight: pl.Weight})
		}
	}
	for job, times := range visits {
		if d := p.disputeOn(job, times); d.size > 0 {
			all = append(all, d)
		}
	}
	slices.SortStableFunc(all, func(a, b dispute) int { return cmp.Compare(b.size, a.size) })
	return all
}

type weightedTime struct {
	time   Tick
	weight float64
}

// disputeOn measures a split by the weights on its two sides, the distance between their means, and the job's weight.
func (p *Pricer) disputeOn(job int, visits []weightedTime) (most dispute) {
	slices.SortStableFunc(visits, func(a, b weightedTime) int { return cmp.Compare(a.time, b.time) })
	due := float64(p.problem.Due[job] / p.tick)
	// Disagreement about how late it is counts for more than about how early.
	const lateFactor = 3
	moment := func(v weightedTime) float64 {
		return float64(v.weight * (float64(v.time) + float64(lateFactor*max(0, float64(v.time)-due))))
	}
	var earlyWeight, earlyMoment, lateWeight, lateMoment float64
	for _, v := range visits {
		lateWeight += v.weight
		lateMoment += moment(v)
	}
	for i := 1; i < len(visits); i++ {
		v := visits[i-1]
		earlyWeight, lateWeight = earlyWeight+v.weight, lateWeight-v.weight
		earlyMoment, lateMoment = earlyMoment+moment(v), lateMoment-moment(v)
		last, next := int(v.time)/BlockTicks, int(visits[i].time)/BlockTicks
		if last == next || min(earlyWeight, lateWeight) < 1e-6 {
			continue
		}
		size := (float64(lateMoment*earlyWeight) - float64(earlyMoment*lateWeight)) * float64(p.problem.Weights[job])
		if size > most.size {
			most = dispute{Split: Split{Job: job, Block: (last + next + 1) / 2}, size: size}
		}
	}
	return most
}
