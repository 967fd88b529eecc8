package waiting

import (
	"fmt"
	"math"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

func TestAnnealingKeepsItsCountsAcrossWindowsAndNeverGetsWorse(t *testing.T) {
	Trials(t, 6, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := WithReleases(t, source, Generated(t, 2+100*int(seed), 0.5, 0.5, 0.5, seed))
		s := newAnnealer(in, source, source.Perm(in.Size()))
		for range 300 {
			before := s.best
			s.step()
			Check(t, in.Check(s.bestSequence()))
			Equal(
				t,
				"the score",
				s.best,
				score{cost: in.Evaluate(s.bestSequence()), setups: setupsOf(in, s.bestSequence())},
			)
			Equal(t, "it is no worse", s.best.isNoWorseThan(before), true)
		}
	})
}

func always(int) bool { return true }

func TestTheSearchFindsTheOptimumOfSmallInstances(t *testing.T) {
	Trials(t, 150, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := WithReleases(t, source, Tied(t, source, 2+source.IntN(9)))
		s := NewSearch(in, source, source.Perm(in.Size()))
		for range 60 {
			s.Step(always)
		}
		Equal(t, "its cost", s.Cost(), in.Evaluate(s.Sequence()))
		Equal(t, "the optimum", s.Cost(), Optimum(in))
	})
}

func TestAWideBeamAloneComesCloseToALongSearch(t *testing.T) {
	source := random.New(1)
	data := Generated(t, 60, 0.7, 0.5, 0.5, 1).Data()
	for _, due := range data.Due {
		data.Release = append(data.Release, max(0, due-500))
	}
	in := Must(problem.New(data))(t)
	s := NewSearch(in, source, source.Perm(in.Size()))
	for range 2000 {
		s.Step(always)
	}
	const setup = 12
	cost := in.Evaluate(newBeam(NewLine(in), in, fluid.Solve(in, setup, always), setup).run(300, always))
	Equal(t, "it is within 5%", cost <= s.Cost()+s.Cost()/20, true)
}

func TestSplicingTakesTheBetterOfEachPart(t *testing.T) {
	in := Must(problem.New(problem.Data{
		Processing: []int64{1, 1, 1, 1},
		Weights:    []int64{1, 1, 1, 1},
		Due:        []int64{1, 2, 11, 12},
		Release:    []int64{0, 0, 10, 10},
	}))(t)
	Equal(t, "sequence", fmt.Sprint(splice(in, []int{0, 1, 3, 2}, []int{1, 0, 2, 3})), "[0 1 2 3]")
}

// leastSetupsAt tries every sequence that begins with some of its jobs.
func leastSetupsAt(in *problem.Instance, cost int64, sequence []int, fixed int) int64 {
	if s := scoreOf(in, sequence); fixed == len(sequence) && s.cost == cost {
		return s.setups
	}
	least := int64(math.MaxInt64)
	for i := fixed; i < len(sequence); i++ {
		sequence[fixed], sequence[i] = sequence[i], sequence[fixed]
		least = min(least, leastSetupsAt(in, cost, sequence, fixed+1))
		sequence[fixed], sequence[i] = sequence[i], sequence[fixed]
	}
	return least
}

func TestFewerSetupsFindsTheLeastAmongOptimalSequences(t *testing.T) {
	Trials(t, 150, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := SometimesReleased(t, source, Tied(t, source, 2+source.IntN(6)))
		sequence, optimum := source.Perm(in.Size()), Optimum(in)
		for in.Evaluate(sequence) != optimum {
			source.Shuffle(sequence)
		}
		fewer := FewerSetups(in, sequence, 100_000, func() bool { return true })
		Equal(t, "score", scoreOf(in, fewer), score{cost: optimum, setups: leastSetupsAt(in, optimum, sequence, 0)})
	})
}

func TestAtEqualSetupsWorkAtHandComesBeforeAWait(t *testing.T) {
	in := Must(problem.New(problem.Data{
		Processing: []int64{2, 2, 2, 2},
		Weights:    []int64{1, 1, 1, 1},
		Due:        []int64{99, 99, 99, 99},
		Release:    []int64{20, 0, 10, 0},
	}))(t)
	sequence := FewerSetups(in, []int{0, 1, 2, 3}, 1000, func() bool { return true })
	Equal(t, "the end", in.Schedule(sequence)[3].Completion, 22)
}
