// Package ils is iterated local search over exchanges of adjacent segments.
package ils

import (
	"math"
	"os"
	"strconv"
	"time"

	"github.com/wtgrid/wtgrid/internal/portable"
	"github.com/wtgrid/wtgrid/internal/simd"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

func tune(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv(name), 64); err == nil {
		return v
	}
	return value
}

var (
	blockLength = int(tune("L", 2))
	neighbours  = int(tune("K", 4))
	reach       = int(tune("REACH", 64))
	maxKick     = int(tune("KICK", 4))
	minKick     = int(tune("MINK", 1))
	kickSpan    = int(tune("SPAN", 30))
	hot         = tune("HOT", 0.06)
	cold        = tune("COLD", 0.03)
	cycle       = tune("CYCLE", 2)
	growth      = tune("GROW", 1.3)
	guided      = tune("GUIDE", 0.7)
	maxCycle    = tune("MAXC", 50)
	spread      = tune("SPREAD", 2)
	scatter     = tune("SCATTER", 0)
	mid         = tune("MID", 0)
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
				defer search.Release()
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
	delay, heat, cooling float64
	scale, roundLength   float64
}

// New starts a search from the ATCS sequence, which it offers to the run.
func New(run *solver.Run) (*Search, error) {
	level, err := simd.Choose()
	if err != nil {
		return nil, err
	}
	in := run.Instance()
	s := &Search{source: run.Rand(), current: dispatch.ATCS(in).Sequence(in), roundLength: cycle * float64(in.Size())}
	measured := in.Data()
	for _, setup := range measured.Setups {
		s.delay += float64(setup) / float64(len(measured.Setups))
	}
	for _, p := range measured.Processing {
		s.delay += float64(p) / float64(4*in.Size())
	}
	s.currentCost = dispatch.Submit(run, s.current)
	s.descent = newDescent(run, timeline.Fastest(in, s.current, level))
	s.wakeAll()
	s.settle(0)
	return s, nil
}

// Release ends the search, and lets another reuse its memory.
func (s *Search) Release() { s.line.Release() }

// Improve makes up to some kicks, and reports whether the run goes on.
func (s *Search) Improve(kicks int) bool {
	for range kicks {
		if len(s.current) < 2 || !s.run.Next() {
			return false
		}
		if s.heat *= s.cooling; s.heat < cold {
			s.heat = hot * portable.Pow(spread, s.source.Float64())
			if s.source.Float64() < scatter && s.roundLength > 10*float64(len(s.current)) {
				s.source.Shuffle(s.current)
				s.line.Reset(s.current)
				s.currentCost = s.line.Cost()
				s.wakeAll()
				s.settle(0)
			}
			s.cooling = portable.Pow(cold/s.heat, 1/s.roundLength)
			s.roundLength, s.scale = min(s.roundLength*growth, maxCycle*float64(len(s.current))), s.measureScale()
		}
		s.kick()
		s.settle(-portable.Log(1-s.source.Float64()) * s.heat * s.scale)
	}
	return true
}

// measureScale returns about what one careless move costs: it delays every late job by a setup or a part of a job.
func (s *Search) measureScale() float64 {
	in, lateWeight := s.run.Instance(), int64(0)
	for _, step := range in.Schedule(s.current) {
		if step.Tardiness > 0 {
			lateWeight += in.Weights()[step.Job]
		}
	}
	return float64(lateWeight) * s.delay * min(1, 60/float64(in.Size()))
}

// settle descends, and moves to the local optimum unless it is worse than the present one by more than tolerance.
func (s *Search) settle(tolerance float64) {
	s.descend()
	cost := s.line.Cost()
	if rise := float64(cost - s.currentCost); rise > tolerance || rise > 0 && rise > tolerance*s.shareAffected() {
		s.line.Reset(s.current)
		return
	}
	copy(s.current, s.line.Jobs())
	s.currentCost = cost
	s.run.Offer(s.current, cost)
}

func (s *Search) kick() {
	for range minKick + s.source.IntN(maxKick-minKick+1) {
		e, ok := timeline.Exchange{}, false
		if s.source.Float64() < guided {
			e, ok = s.cheapExchange()
		}
		if !ok {
			e = s.randomExchange()
		}
		s.apply(e, s.line.Price(e))
	}
}

func (s *Search) randomExchange() timeline.Exchange {
	n := len(s.current)
	for span := min(n, kickSpan); ; {
		a := s.source.IntN(n - 1)
		b := a + 1 + s.source.IntN(span)
		if c := b + 1 + s.source.IntN(span); c <= n {
			return timeline.Exchange{A: a, B: b, C: c}
		}
	}
}

// cheapExchange looks for an exchange with two cheap new setups, which a descent is less apt to undo at once.
func (s *Search) cheapExchange() (timeline.Exchange, bool) {
	jobs, positions := s.line.Jobs(), s.line.Positions()
	follow := func(cut int) int {
		before := len(jobs)
		if cut > 0 {
			before = jobs[cut-1]
		}
		if successors := s.near.after(before); len(successors) > 0 {
			return positions[successors[s.source.IntN(len(successors))]]
		}
		return cut
	}
	for range 8 {
		x := s.source.IntN(len(jobs) + 1)
		y := follow(x)
		z := follow(y)
		// The three cuts must lie in this order round a circle.
		if (x < y && y < z || y < z && z < x || z < x && x < y) && max(x, y, z)-min(x, y, z) <= 2*reach {
			a, c := min(x, y, z), max(x, y, z)
			return timeline.Exchange{A: a, B: x + y + z - a - c, C: c}, true
		}
	}
	return timeline.Exchange{}, false
}

func (s *Search) shareAffected() float64 {
	in, jobs := s.run.Instance(), s.line.Jobs()
	first, last := 0, len(jobs)-1
	for jobs[first] == s.current[first] {
		first++
	}
	for jobs[last] == s.current[last] {
		last--
	}
	first += int(float64(last-first) * mid)
	var now, all, after int64
	previous := -1
	for k, job := range s.current {
		if now += in.SetupsAfter(previous)[job] + in.Processing()[job]; now > in.Due()[job] {
			if all += in.Weights()[job]; k >= first {
				after += in.Weights()[job]
			}
		}
		previous = job
	}
	return float64(after+1) / float64(all+1)
}
