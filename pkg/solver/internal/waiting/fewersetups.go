package waiting

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// FewerSetups returns a sequence with the same objective, and as little setup time as it finds in
// some moves or until goesOn says no. At equal setups it fills waits. It serves instances without release dates too.
func FewerSetups(in *problem.Instance, sequence []int, moves int64, goesOn func() bool) []int {
	if in.Size() < 2 {
		return sequence
	}
	a := newAnnealer(in, random.New(1), sequence)
	a.leastCost, a.season = a.best.cost, a.againstSetups
	for a.moves < moves && a.best.setups > 0 && goesOn() {
		a.step()
	}
	if !in.HasReleases() {
		return a.bestSequence()
	}
	a.line.Open(a.bestSequence(), 0, in.Size())
	const placesPerMove = 10
	lastWork := a.line.work + placesPerMove*moves
	for wait := a.line.places[0].nextWait; wait <= a.line.Len() && a.line.work < lastWork && goesOn(); {
		if !a.line.fillWait(wait) {
			wait++
		}
		wait = a.line.places[wait-1].nextWait
	}
	return a.line.AppendJobs(nil, 1, in.Size()+1)
}

// fillWait tries to put a few later jobs before one that waits, so that the machine goes on
// sooner and ends no later, with the same cost and no more setup. It reports whether it could.
func (l *Line) fillWait(wait int) bool {
	const reach, longest = 100, 8
	start, end := l.places[wait].start, l.places[l.Len()].end
	var jobs []int
	for first := wait + 1; first <= min(l.Len(), wait+reach); first++ {
		job := l.places[first].job
		if max(l.jobs[job].release, l.places[wait-1].end+l.setup(l.places[wait-1].job, job)) >= start {
			continue
		}
		for after := first + 1; after <= min(l.Len()+1, first+longest); after++ {
			m := move{wait, first, first, after}
			jobs = l.jobsAfter(jobs[:0], m)
			if l.setupChange(m) > 0 || l.Price(wait, jobs, 0) != 0 {
				continue
			}
			before := l.AppendJobs(nil, wait, after)
			l.Reorder(wait, jobs)
			if l.places[l.Len()].end <= end {
				return true
			}
			l.Reorder(wait, before)
		}
	}
	return false
}

// againstSetups lets some rounds pass through later sequences, and keeps others too cold for that.
func (a *annealer) againstSetups() (hot, cold climate) {
	const coldest = 0.1
	setup := max(a.anySetup, 1)
	temperature := a.between(coldest, max(1, 3*a.usualWeight*setup))
	hot = climate{temperature: temperature, setupPrice: temperature / (setup * a.between(0.1, 0.6))}
	return hot, climate{temperature: temperature / 100, setupPrice: hot.setupPrice / 10}
}
