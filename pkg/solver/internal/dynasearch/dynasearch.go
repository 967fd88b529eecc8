// Package dynasearch has the iterated dynasearch of Congram, Potts and van de
// Velde, for instances without setups.
package dynasearch

import (
	"errors"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// Definition returns iterated dynasearch as a solver.
func Definition() solver.Definition {
	return solver.Definition{
		Name: "dynasearch", Summary: "iterated dynasearch, for instances without setups (Congram, Potts and van de Velde)",
		Iteration: "one kick and descent", Revision: 1, DefaultBudget: solver.Budget{Time: time.Second}, Solver: solver.Func(iterate),
		Params: []solver.Param{
			solver.IntParam("kick", 6, 1, 1000, "random swaps in a kick"),
			solver.IntParam("backtrack", 5, 1, 1_000_000, "iterations between returns to the best sequence"),
		},
		Accepts: func(in *problem.Instance) error {
			if in.HasSetups() {
				return errors.New("dynasearch solves only instances without setups")
			}
			return nil
		},
	}
}

func iterate(run *solver.Run) error {
	in, source := run.Instance(), run.Rand()
	s := newSearch(run, dispatch.ATCS(in).Sequence(in))
	dispatch.Submit(run, s.jobs)
	kick, backtrack, n := run.Int("kick"), run.Int("backtrack"), in.Size()
	best, bestCost := make([]int, n), run.Best()
	copy(best, s.jobs)
	for iteration := 1; n > 1 && run.Next(); iteration++ {
		// Taking ties lets the search drift over plateaus.
		if cost := s.descend(); cost <= bestCost {
			copy(best, s.jobs)
			bestCost = cost
		}
		if iteration%backtrack == 0 {
			copy(s.jobs, best)
		}
		s.loosen()
		for range kick {
			a := source.IntN(n)
			b := (a + 1 + source.IntN(n-1)) % n
			s.jobs[a], s.jobs[b] = s.jobs[b], s.jobs[a]
		}
	}
	return nil
}

// search holds a sequence and sums over its first k positions, at index k.
type search struct {
	run                    *solver.Run
	p, w, d                []int64
	jobs                   []int
	end, cost, tardyWeight []int64
	gain                   []int64
	partner                []int
}

func newSearch(run *solver.Run, jobs []int) *search {
	in, size := run.Instance(), len(jobs)+1
	return &search{
		run: run, p: in.Processing(), w: in.Weights(), d: in.Due(), jobs: jobs, partner: make([]int, size),
		end: make([]int64, size), cost: make([]int64, size), tardyWeight: make([]int64, size), gain: make([]int64, size),
	}
}

func (s *search) costOf(job int, end int64) int64 { return s.w[job] * max(0, end-s.d[job]) }

func (s *search) measure() int64 {
	for k, job := range s.jobs {
		s.end[k+1] = s.end[k] + s.p[job]
		s.cost[k+1], s.tardyWeight[k+1] = s.cost[k]+s.costOf(job, s.end[k+1]), s.tardyWeight[k]
		if s.end[k+1] > s.d[job] {
			s.tardyWeight[k+1] += s.w[job]
		}
	}
	return s.cost[len(s.jobs)]
}

// loosen transposes neighbours at random where both stay on time, since no descent would.
func (s *search) loosen() {
	now := int64(0)
	for k := 1; k < len(s.jobs); k++ {
		a, b := s.jobs[k-1], s.jobs[k]
		if now+s.p[a]+s.p[b] <= min(s.d[a], s.d[b]) && s.run.Rand().IntN(3) == 0 {
			s.jobs[k-1], s.jobs[k] = b, a
		}
		now += s.p[s.jobs[k-1]]
	}
}

func (s *search) descend() int64 {
	for {
		cost := s.measure()
		s.run.Offer(s.jobs, cost)
		if !s.swapBestSet() {
			return cost
		}
	}
}

// swapBestSet makes the most gainful set of swaps whose ranges do not overlap.
// gain[k] is the most that the first k positions can gain.
func (s *search) swapBestSet() (improved bool) {
	n := len(s.jobs)
	for b := range n {
		if b%32 == 0 && s.run.Stopped() || !s.run.Spend(int64(b)) {
			return false
		}
		late := s.jobs[b]
		best, partner := s.gain[b], b
		for a, early := range s.jobs[:b] {
			shift := s.p[late] - s.p[early]
			gain := s.gain[a] + s.cost[b+1] - s.cost[a] - s.costOf(late, s.end[a]+s.p[late]) - s.costOf(early, s.end[b+1])
			// The jobs between cost at least this, since their cost is convex in the shift.
			if gain-max(0, s.cost[b]-s.cost[a+1]+shift*(s.tardyWeight[b]-s.tardyWeight[a+1])) <= best {
				continue
			}
			for k := b - 1; k > a && gain > best; k-- {
				gain -= s.costOf(s.jobs[k], s.end[k+1]+shift)
			}
			if gain > best {
				best, partner = gain, a
			}
		}
		s.gain[b+1], s.partner[b+1] = best, partner
	}
	for k := n; k > 0; k = s.partner[k] {
		s.jobs[k-1], s.jobs[s.partner[k]] = s.jobs[s.partner[k]], s.jobs[k-1]
	}
	return s.gain[n] > 0
}
