package waiting

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

// Search goes in cycles that grow longer: it anneals the best sequence, builds
// a rival by beam search, anneals that, and takes from it whatever is better.
type Search struct {
	in     *problem.Instance
	source *random.Source
	// rival is nil while it is best's turn. stepsLeft are those of the present turn.
	best, rival *annealer
	stepsLeft   int
	cycles      int
	width       float64
	// spent is the work of the beams, and of the annealers that have ended.
	spent int64
}

// A step tries MovesPerStep moves, and takes about StepWork nanoseconds.
const (
	MovesPerStep = 500
	StepWork     = MovesPerStep * moveWork
)

// NewSearch starts from a sequence of at least two jobs.
func NewSearch(in *problem.Instance, source *random.Source, sequence []int) *Search {
	s := &Search{in: in, source: source, best: newAnnealer(in, source, sequence)}
	s.stepsLeft = min(in.Size(), 200)
	s.width = min(max(6000/float64(in.Size()), 1), 30)
	return s
}

// Cost returns the best sequence's objective.
func (s *Search) Cost() int64 { return s.leader().best.cost }

// Sequence returns the best, which the next step may change.
func (s *Search) Sequence() []int { return s.leader().bestSequence() }

func (s *Search) leader() *annealer {
	if s.rival != nil && s.rival.best.cost < s.best.best.cost {
		return s.rival
	}
	return s.best
}

// Work returns about the nanoseconds that the search has taken, counted the same way on every machine.
func (s *Search) Work() int64 {
	if s.rival == nil {
		return s.spent + s.best.work()
	}
	return s.spent + s.best.work() + s.rival.work()
}

// Step tries some moves, or builds a rival. That can take long, so it tells goesOn of its work, and heeds it.
func (s *Search) Step(goesOn func(work int) bool) {
	s.stepsLeft--
	switch {
	case s.stepsLeft >= 0 && s.rival != nil:
		s.rival.step()
	case s.stepsLeft >= 0:
		s.best.step()
	case s.rival == nil:
		s.buildRival(goesOn)
	default:
		s.best.moveTo(splice(s.in, s.best.bestSequence(), s.rival.bestSequence()))
		s.stepsLeft = int(s.rival.work() / StepWork)
		s.spent, s.rival = s.spent+s.rival.work(), nil
	}
}

func (s *Search) buildRival(goesOn func(work int) bool) {
	before := s.spent
	count := func(work int) bool {
		s.spent += int64(work)
		return goesOn(work)
	}
	// No one guess at the setups suits all instances, and one that is a little high does least harm.
	shares := []float64{1.4, 1, 1.8, 1.2, 0.9, 1.6}
	share := shares[s.cycles%len(shares)]
	setup := share * float64(s.best.best.setups) / float64(s.in.Size())
	prices := fluid.Solve(s.in, setup, count)
	sequence := newBeam(s.best.line, s.in, prices, setup).run(int(s.width), count)
	if sequence == nil {
		return
	}

	const growth, widest, mostSteps = 1.8, 10_000, 1 << 22
	s.cycles++
	s.width = min(s.width*growth, widest, mostSteps/float64(s.in.Size()))
	s.rival = newAnnealer(s.in, s.source, sequence)
	s.stepsLeft = 1 + int((s.spent-before)/2/StepWork)
}

// splice cuts two sequences wherever they have done the same jobs. It returns the
// better one, with each part of the other that makes it better still.
func splice(in *problem.Instance, best, other []int) []int {
	cost, otherCost := in.Evaluate(best), in.Evaluate(other)
	if otherCost < cost {
		best, other, cost = other, best, otherCost
	}
	best = slices.Clone(best)
	isInOne := make([]bool, len(best))
	from, unmatched := 0, 0
	for to := range best {
		for _, job := range []int{best[to], other[to]} {
			isInOne[job] = !isInOne[job]
			if isInOne[job] {
				unmatched++
			} else {
				unmatched--
			}
		}
		if unmatched > 0 {
			continue
		}
		if to > from {
			trial := slices.Concat(best[:from], other[from:to+1], best[to+1:])
			if trialCost := in.Evaluate(trial); trialCost < cost {
				best, cost = trial, trialCost
			}
		}
		from = to + 1
	}
	return best
}
