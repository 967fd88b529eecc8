// Package ils is iterated local search over exchanges of adjacent segments:
// kick the sequence, descend to a local optimum, and accept it as annealing would.
package ils

import (
	"math"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// Definition returns iterated local search as a solver.
func Definition() solver.Definition {
	return solver.Definition{
		Name: "ils", Summary: "vectorised iterated local search, for any size",
		Iteration: "one kick and descent", Revision: 1, DefaultBudget: solver.Budget{Time: time.Second},
		Solver: solver.Func(func(run *solver.Run) error {
			level, err := simd.Choose()
			if err != nil {
				return err
			}
			search := New(run, level)
			defer search.Release()
			search.Improve(math.MaxInt)
			return nil
		}),
	}
}

// The search cools over a round of kicks, then heats up again. Rounds start
// short and grow, so that it suits any budget without knowing it. Heat is a share
// of what one careless move costs.
const (
	leastStartingHeat, finalHeat = 0.06, 0.03
	// Round lengths are in kicks per job.
	firstRound, roundGrowth, longestRound = 2.0, 1.3, 50.0
	// A larger instance is warm in many places at once, and must be that much colder.
	jobsAtFullHeat = 60
)

// Search can be paused and taken up again, so that other methods can share a run with it.
type Search struct {
	descent
	source *random.Source
	// current is the local optimum that the next kick starts from.
	current     []int
	currentCost int64

	heat, cooling, roundLength float64
	// carelessCost is carelessDelay to every late job.
	carelessDelay, carelessCost float64
}

// New starts a search from the ATCS sequence, and offers the first local optimum to the run.
func New(run *solver.Run, level simd.Level) *Search {
	in := run.Instance()
	s := &Search{source: run.Rand(), current: dispatch.ATCS(in).Sequence(in), roundLength: firstRound, carelessDelay: carelessDelay(in)}
	s.currentCost = dispatch.Submit(run, s.current)
	s.descent = newDescent(run, timeline.Fastest(in, s.current, level))
	s.wakeAll()
	s.settle(0)
	return s
}

// carelessDelay is mostly a matter of setups: without them, a move delays the jobs after it not at all.
func carelessDelay(in *problem.Instance) float64 {
	var setups, processing float64
	for _, setup := range in.Data().Setups {
		setups += float64(setup)
	}
	for _, p := range in.Processing() {
		processing += float64(p)
	}
	n := float64(in.Size())
	meanSetup, meanProcessing := setups/(n*n), processing/n
	return (meanSetup + min(meanSetup, float64(meanProcessing/4)) + meanProcessing/50) * min(1, jobsAtFullHeat/n)
}

// Release ends the search, and lets another reuse its memory.
func (s *Search) Release() { s.line.Release() }

// Improve makes up to some kicks, and reports whether the run goes on.
func (s *Search) Improve(kicks int) bool {
	for range kicks {
		if len(s.current) < 2 {
			s.run.Prove(s.currentCost) // there is no other sequence
			return false
		}
		if !s.run.Next() {
			return false
		}
		if s.heat *= s.cooling; s.heat < finalHeat {
			s.beginRound()
		}
		s.kick()
		s.settle(-portable.Log(1-s.source.Float64()) * s.heat * s.carelessCost)
	}
	return true
}

func (s *Search) beginRound() {
	in, lateWeight := s.run.Instance(), int64(0)
	for _, step := range in.Schedule(s.current) {
		if step.Tardiness > 0 {
			lateWeight += in.Weights()[step.Job]
		}
	}
	s.carelessCost = float64(lateWeight) * s.carelessDelay
	spread := 2.0
	if !in.HasSetups() {
		spread = 16 // what a move costs is then much less predictable
	}
	s.heat = leastStartingHeat * portable.Pow(spread, s.source.Float64())
	s.cooling = portable.Pow(finalHeat/s.heat, 1/(s.roundLength*float64(in.Size())))
	s.roundLength = min(s.roundLength*roundGrowth, longestRound)
}

// settle descends, and moves to the local optimum unless it is worse than the present one by more than tolerance.
func (s *Search) settle(tolerance float64) {
	s.descend()
	cost := s.line.Cost()
	if float64(cost-s.currentCost) > tolerance {
		s.line.Reset(s.current)
		return
	}
	copy(s.current, s.line.Jobs())
	s.currentCost = cost
	s.run.Offer(s.current, cost)
}
