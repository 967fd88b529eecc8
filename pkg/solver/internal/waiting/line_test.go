package waiting

import (
	"math"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func setupsOf(in *problem.Instance, sequence []int) (sum int64) {
	for _, step := range in.Schedule(sequence) {
		sum += step.Setup
	}
	return sum
}

func randomMove(source *random.Source, jobs int) move {
	cuts := []int{1 + source.IntN(jobs+1), 1 + source.IntN(jobs+1), 1 + source.IntN(jobs+1), 1 + source.IntN(jobs+1)}
	slices.Sort(cuts)
	return move{cuts[0], cuts[1], cuts[1+source.IntN(2)], cuts[3]}
}

func TestAMoveIsPricedAsTheEvaluatorDoesAndNeverBelowItsBound(t *testing.T) {
	Trials(t, 600, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		n := 2 + source.IntN(20)
		in := Tied(t, source, n)
		if seed%3 == 0 {
			in = Awkward(t, source, n)
		}
		in = WithReleases(t, source, in)
		sequence := source.Perm(n)
		from := source.IntN(n-1) * source.IntN(2)
		to := n - source.IntN(n-from-1)*source.IntN(2)
		l, fresh := NewLine(in), NewLine(in)
		l.Open(sequence, from, to)

		for range 50 {
			m := randomMove(source, l.Len())
			if m.a == m.b || m.c == m.d {
				continue
			}
			jobs, after := l.jobsAfter(nil, m), slices.Clone(sequence)
			copy(after[from+m.a-1:], jobs)
			change := in.Evaluate(after) - in.Evaluate(sequence)
			Equal(t, "the price", l.Price(m.a, jobs, math.MaxInt64), change)
			Equal(t, "the price at its limit", l.Price(m.a, jobs, change), change)
			Equal(t, "it is above a lower limit", l.Price(m.a, jobs, change-1) >= change, true)
			Equal(t, "the bound is no higher", l.leastChange(m) <= change, true)
			Equal(t, "the change in setups", l.setupChange(m), setupsOf(in, after)-setupsOf(in, sequence))

			sequence = after
			l.Reorder(m.a, jobs)
			fresh.Open(sequence, from, to)
			Equal(t, "the cost", l.Cost(), in.Evaluate(sequence))
			Equal(t, "the places are those of a new line", slices.Equal(l.places, fresh.places), true)
		}
	})
}
