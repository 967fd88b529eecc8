// Package ils is iterated local search: disturb the sequence, mend it, and
// accept the outcome as annealing would.
//
// From the top down:
//
//   - A Search has a chain for each thread, or on a large instance one that shares its windows among them.
//   - A chain cools in rounds (schedule.go), each from a start of its choosing (start.go, pool.go).
//   - A walker makes the steps within one window. A step is a kick (kick.go) and a
//     descent (descent.go), or a worm (worm.go).
//   - With release dates, package waiting searches instead.
//   - A style holds what is done differently for different instances.
//
// Every choice depends on work counted, never on time, but for fitting the last
// round to a time budget. Products are wrapped in float64 so that every CPU rounds them alike.
package ils

import (
	"math"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

// Definition returns iterated local search as a solver.
func Definition() solver.Definition {
	return solver.Definition{
		Name:          "ils",
		Summary:       "vectorised iterated local search, for any size",
		Iteration:     "one kick and descent, or one chain of exchanges; with release dates, 500 moves tried",
		Revision:      2,
		Parallel:      true,
		Releases:      true,
		DefaultBudget: solver.Budget{Time: time.Second},
		Solver:        WithSearch(improveToTheEnd),
	}
}

// WithSearch returns a solver that starts a search, hands it to solve, and then releases it.
func WithSearch(solve func(*solver.Run, *Search, simd.Level)) solver.Func {
	return func(run *solver.Run) error {
		level, err := simd.Choose()
		if err != nil {
			return err
		}
		search := New(run, level)
		defer search.Release()
		solve(run, search, level)
		return nil
	}
}

func improveToTheEnd(_ *solver.Run, search *Search, _ simd.Level) { search.Improve(math.MaxInt) }

// Search can be paused and taken up again, so that other methods can share a run with it.
type Search struct {
	run *solver.Run
	// All chains but the first are nil until their own threads make them.
	chains []searcher
	// another starts a further chain.
	another func(*solver.Run) searcher
	fluid   *fluid.Solution
}

// searcher is a chain of either kind.
type searcher interface {
	// improve reports whether the run goes on.
	improve(run *solver.Run, steps int, progress func() float64) bool
	wholeWork() work
	release()
}

// New starts a search, and offers its first sequences to the run.
func New(run *solver.Run, level simd.Level) *Search {
	s := &Search{run: run}
	first := construct(run)
	if run.Instance().Size() < 2 {
		run.Prove(run.Best()) // there is no other sequence
		if run.Certifying() {
			run.Justify(run.Best(), []byte("order 0\nunits 1 1\nforward 1\n"))
		}
	}
	if run.Stopped() {
		return s
	}
	s.fluid = first.fluid
	s.chains = make([]searcher, run.Threads())
	if run.Instance().HasReleases() {
		s.another = func(part *solver.Run) searcher { return newWaitingChain(part, first.sequence) }
		s.chains[0] = s.another(run)
		return s
	}

	style := chooseStyle(run.Instance(), first.sequence)
	s.another = func(part *solver.Run) searcher { return newChain(part, style, level, start{sequence: first.sequence}) }
	c := newChain(run, style, level, first)
	s.chains[0] = c
	if c.hasWindows() {
		s.chains = s.chains[:1]
	}
	return s
}

// Release ends the search, and lets another reuse its memory.
func (s *Search) Release() {
	for _, c := range s.chains {
		if c != nil {
			c.release()
		}
	}
}

// Fluid returns the schedule that the first sequences followed. The run must not have ended before New did.
func (s *Search) Fluid() *fluid.Solution { return s.fluid }

// Work returns about the nanoseconds that the search has taken, counted the same way on every machine.
func (s *Search) Work() int64 {
	var total work
	for _, c := range s.chains {
		if c != nil {
			total += c.wholeWork()
		}
	}
	return int64(total + total/2)
}

// Improve makes some steps, or on a large instance a few more, and reports whether the run goes on.
func (s *Search) Improve(steps int) bool {
	switch {
	case len(s.chains) == 0:
		return false
	case len(s.chains) == 1:
		return s.chains[0].improve(s.run, steps, s.run.Progress)
	case steps == 0:
		return true
	}

	goesOn := make([]bool, len(s.chains))
	before := s.run.Progress()
	s.run.Fork(func(thread int, part *solver.Run) {
		if s.chains[thread] == nil {
			s.chains[thread] = s.another(part)
		}
		progress := func() float64 { return before + float64((1-before)*part.Progress()) }
		goesOn[thread] = s.chains[thread].improve(part, (steps-1)/len(s.chains)+1, progress)
	})
	return !slices.Contains(goesOn, false) && !s.run.Stopped()
}
