package sampling

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

func init() {
	for _, definition := range Definitions() {
		solver.Register(definition)
	}
}

func solve(t *testing.T, job solver.Job) solver.Result {
	t.Helper()
	return Must(solver.Solve(t.Context(), job))(t)
}

// threeJobs has the ratios 4, 2 and 1, and no job is late before time 1000.
func threeJobs(t *testing.T) (*problem.Instance, *dispatch.Index) {
	t.Helper()
	in := Must(problem.New(problem.Data{
		Processing: []int64{1, 1, 1},
		Weights:    []int64{4, 2, 1},
		Due:        []int64{1003, 1001, 1001},
		Setups: []int64{
			0, 0, 0,
			0, 2, 0,
			0, 0, 0,
			0, 0, 0,
		},
	}))(t)
	// A unit of slack or of setup halves an index.
	return in, &dispatch.Index{
		LogRatio:  []float64{math.Log(4), math.Log(2), 0},
		Latest:    []int64{1002, 1000, 1000},
		SlackRate: math.Ln2,
		SetupRate: math.Ln2,
	}
}

// drawCase is a state of a sample, and the odds of each of the jobs left.
type drawCase struct {
	name string
	jobs []int
	now  int64
	last int
	odds []float64
}

func (c drawCase) check(t *testing.T, jobChooser chooser) {
	t.Helper()
	const draws = 20_000
	shares := make([]float64, len(c.jobs))
	for range draws {
		shares[jobChooser.choose(c.jobs, c.now, c.last)] += 1.0 / draws
	}

	total := 0.0
	for _, odds := range c.odds {
		total += odds
	}
	for place, share := range shares {
		if want := c.odds[place] / total; math.Abs(share-want) > 0.015 {
			t.Errorf("%s: job %d has a share of %.3f, not %.3f", c.name, c.jobs[place], share, want)
		}
	}
}

func TestValueBiasedOddsAreAPowerOfTheIndex(t *testing.T) {
	in, index := threeJobs(t)
	squared := newValueBiased(in, index, 2, random.New(1))
	for _, c := range []drawCase{
		{name: "all late", jobs: []int{2, 0, 1}, now: 2000, last: problem.Start, odds: []float64{1, 16, 4}},
		{name: "with slack", jobs: []int{0, 1, 2}, now: 1000, last: problem.Start, odds: []float64{1, 4, 1}},
		{name: "with less slack", jobs: []int{0, 1, 2}, now: 1001, last: problem.Start, odds: []float64{4, 4, 1}},
		{name: "with a setup", jobs: []int{1, 2}, now: 1001, last: 0, odds: []float64{1, 4}},
		{name: "underflowing", jobs: []int{0, 1, 2}, now: 0, last: problem.Start, odds: []float64{1, 4, 1}},
	} {
		c.check(t, squared)
	}
}

func TestValueBiasedLeavesWeightZeroUntilNothingElseIsLeft(t *testing.T) {
	in, index := threeJobs(t)
	index.LogRatio = []float64{math.Inf(-1), math.Inf(-1), 0}
	unbiased := newValueBiased(in, index, 0, random.New(1))
	for _, c := range []drawCase{
		{name: "one has weight", jobs: []int{0, 1, 2}, last: problem.Start, odds: []float64{0, 0, 1}},
		{name: "none has weight", jobs: []int{0, 1}, last: 2, odds: []float64{1, 1}},
	} {
		c.check(t, unbiased)
	}
}

func TestRankBiasedOddsAreAPowerOfTheRank(t *testing.T) {
	in, index := threeJobs(t)
	inverseSquared := newRankBiased(in, index, 2, random.New(1))
	for _, c := range []drawCase{
		{name: "all late", jobs: []int{2, 0, 1}, now: 2000, last: problem.Start, odds: []float64{1. / 9, 1, 1. / 4}},
		{name: "with a setup", jobs: []int{1, 2}, now: 2000, last: 0, odds: []float64{1. / 4, 1}},
	} {
		c.check(t, inverseSquared)
	}
}

// bestWithin tries every sequence that departs from ATCS at most left times from position k on.
func bestWithin(in *problem.Instance, index *dispatch.Index, sequence []int, k, left int) int64 {
	if k == len(sequence) {
		return in.Evaluate(sequence)
	}
	previous := problem.Step{Job: problem.Start}
	if k > 0 {
		previous = in.Schedule(sequence)[k-1]
	}
	choice := k + index.Pick(sequence[k:], previous.Completion, in.SetupsAfter(previous.Job))

	best := int64(math.MaxInt64)
	for i := k; i < len(sequence); i++ {
		next := slices.Clone(sequence)
		next[k], next[i] = next[i], next[k]
		if i == choice {
			best = min(best, bestWithin(in, index, next, k+1, left))
		} else if left > 0 {
			best = min(best, bestWithin(in, index, next, k+1, left-1))
		}
	}
	return best
}

func TestLDSFindsTheBestWithinItsDiscrepancies(t *testing.T) {
	source := random.New(1)
	for range 100 {
		in := Awkward(t, source, 1+source.IntN(6))
		for _, most := range []int{0, 1, 2, 10} {
			job := solver.Job{Solver: "lds", Instance: in, Params: map[string]string{"discrepancies": fmt.Sprint(most)}}
			want := bestWithin(in, dispatch.ATCS(in), source.Perm(in.Size()), 0, most)
			Equal(t, fmt.Sprint("objective within ", most), solve(t, job).Objective, want)
		}
	}
}

func TestClimbingImprovesOnTheSameSamples(t *testing.T) {
	in := Generated(t, 30, 0.6, 0.25, 0.75, 1)
	atcs := in.Evaluate(dispatch.ATCS(in).Sequence(in))
	sampled := solve(t, solver.Job{Solver: "vbss", Instance: in})
	climbed := solve(t, solver.Job{Solver: "vbss-hc", Instance: in})

	Equal(t, "evaluations of ATCS and 100 samples", sampled.Evaluations, 101)
	Equal(t, "samples beat ATCS", sampled.Objective < atcs, true)
	Equal(t, "climbs beat samples", climbed.Objective < sampled.Objective, true)
}
