// Package ils is iterated local search over exchanges of adjacent segments.
package ils

import (
	"math"
	"os"
	"strconv"
	"time"

	"github.com/wtgrid/wtgrid/internal/portable"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/simd"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

func tune(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

var (
	blockLength = int(tune("L", 3))
	neighbours  = int(tune("K", 6))
	reach       = int(tune("REACH", 64))
	maxKick     = int(tune("KICK", 4))
	minKick     = int(tune("MINK", 2))
	kickSpan    = int(tune("SPAN", 30))
	hot         = tune("HOT", 2.0)
	cold        = tune("COLD", 0.3)
	cycle       = tune("CYCLE", 50)
	growth      = tune("GROW", 1.0)
	useDuals    = tune("DUALS", 1) > 0
)

// Definition returns iterated local search as a solver.
func Definition() solver.Definition {
	return solver.Definition{
		Name: "ils", Summary: "vectorised iterated local search, for any size",
		Iteration: "one kick and descent", Revision: 1, DefaultBudget: solver.Budget{Time: time.Second},
		Solver: solver.Func(func(run *solver.Run) error {
			search, err := New(run)
			if err == nil {
				search.Improve(math.MaxInt)
			}
			return err
		}),
	}
}

// Search can be paused and taken up again, so that other methods can share a run with it.
type Search struct {
	descent
	source *random.Source
	// current is the local optimum that the next kick starts from.
	current     []int
	currentCost int64
	// The search cools over a round of kicks, then heats up again.
	heat, cooling float64
	roundLength   float64
}

// New starts a search from the ATCS sequence, which it offers to the run.
func New(run *solver.Run) (*Search, error) {
	level, err := simd.Choose()
	if err != nil {
		return nil, err
	}
	in := run.Instance()
	s := &Search{source: run.Rand(), current: dispatch.ATCS(in).Sequence(in), roundLength: cycle * float64(in.Size())}
	s.currentCost = dispatch.Submit(run, s.current)
	s.descent = newDescent(run, timeline.Fastest(in, s.current, level))
	s.wakeAll()
	s.settle(0)
	return s, nil
}

// Improve makes up to some kicks, and reports whether the run goes on.
func (s *Search) Improve(kicks int) bool {
	for range kicks {
		if len(s.current) < 2 || !s.run.Next() {
			return false
		}
		if s.heat *= s.cooling; s.heat < cold {
			s.heat, s.cooling = hot, portable.Pow(cold/hot, 1/s.roundLength)
			s.roundLength *= growth
		}
		s.kick()
		s.settle(-portable.Log(1-s.source.Float64()) * s.heat * s.scale())
	}
	return true
}

func (s *Search) scale() float64 { return math.Sqrt(float64(s.currentCost)) }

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

func (s *Search) kick() {
	n := len(s.current)
	for range minKick + s.source.IntN(maxKick-minKick+1) {
		span := min(n, kickSpan)
		for {
			a := s.source.IntN(n - 1)
			b := a + 1 + s.source.IntN(span)
			if c := b + 1 + s.source.IntN(span); c <= n {
				e := timeline.Exchange{A: a, B: b, C: c}
				s.apply(e, s.line.Price(e))
				break
			}
		}
	}
}
