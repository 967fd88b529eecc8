package timeline

import "github.com/wtgrid/wtgrid/pkg/problem"

// cutSums describes a cut: the jobs on its two sides, and sums over the positions before it.
type cutSums struct {
	// setups are those after the job before the cut, which ends at end.
	setups []int64
	end    int64
	// next is the job after the cut, whose processing begins at start.
	next  int
	start int64

	cost, tardyWeight, lateness, weight int64
}

type prefixSums struct {
	cuts      []cutSums
	positions []int
	// fresh counts the leading positions that are up to date.
	fresh int
}

func (t *Timeline) refresh() {
	s, n := &t.sums, len(t.jobs)
	if s.cuts == nil {
		s.cuts, s.positions = make([]cutSums, n+1), make([]int, n)
		s.cuts[0].setups = t.in.SetupsAfter(problem.Start)
	}
	for k := s.fresh; k < n; k++ {
		job, weight, late, before := t.jobs[k], t.weights[k], t.lateness[k], &s.cuts[k]
		end := late + t.d[job]
		s.positions[job], before.next, before.start = k, job, end-t.p[job]
		s.cuts[k+1] = cutSums{
			setups: t.in.SetupsAfter(job), end: end,
			cost: before.cost + weight*max(0, late), tardyWeight: before.tardyWeight + weight&(-late>>63),
			lateness: before.lateness + weight*late, weight: before.weight + weight,
		}
	}
	s.fresh = n
}

// Positions implements Line.
func (t *Timeline) Positions() []int {
	t.refresh()
	return t.sums.positions
}

// leastCost bounds the cost of the segment between two cuts when it is delayed.
// That cost is convex in the delay, so it lies above its tangents: here, at no
// delay and at both infinities.
func leastCost(from, to *cutSums, delay int64) int64 {
	return max(0, to.cost-from.cost+delay*(to.tardyWeight-from.tardyWeight), to.lateness-from.lateness+delay*(to.weight-from.weight))
}

// delayAfter returns how much later the job after cut to starts if it follows the job before cut from.
func delayAfter(from, to *cutSums) int64 { return from.end + from.setups[to.next] - to.start }

// Best implements Line. It prices only the few exchanges that the bound lets through.
func (t *Timeline) Best(sweeps []Sweep) (best Exchange, lowest int64) {
	t.refresh()
	cuts := t.sums.cuts
	last := &cuts[len(t.jobs)]
	for _, sweep := range sweeps {
		for free := int(sweep.From); free < int(sweep.To); free++ {
			e := sweep.at(free)
			a, b, c := &cuts[e.A], &cuts[e.B], &cuts[e.C]
			second := delayAfter(a, b)
			first := second + delayAfter(c, a)
			least := leastCost(a, b, first) + leastCost(b, c, second) + leastCost(c, last, first+delayAfter(b, c))
			if least-(last.cost-a.cost) >= lowest {
				continue
			}
			if change := t.Price(e); change < lowest {
				best, lowest = e, change
			}
		}
	}
	return best, lowest
}
