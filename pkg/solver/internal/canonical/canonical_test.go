package canonical_test

import (
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical/canonicaltest"
)

func small(t *testing.T, seed uint64) *problem.Instance {
	source := random.New(seed)
	if seed%4 == 0 {
		return SometimesReleased(t, source, Awkward(t, source, 1+source.IntN(6)))
	}
	return SometimesReleased(t, source, Tied(t, source, 1+source.IntN(6)))
}

func TestTheCanonicalPathIsAnOptimumOfTheInstance(t *testing.T) {
	Trials(t, 4000, func(t *testing.T, seed uint64) {
		in := small(t, seed)
		p := canonical.New(in)
		first, optimum := canonicaltest.First(p), Optimum(in)
		sequence := p.Sequence(first.Jobs)
		Check(t, in.Check(sequence))
		Equal(t, "its sequence's objective", in.Evaluate(sequence), optimum)
		Equal(t, "its cost as an objective", p.Objective(first.Cost), optimum)
		Equal(t, "the optimum as a cost", p.CostOf(optimum), first.Cost)
		Equal(t, "it is its sequence's path", slices.Equal(p.Path(sequence), first.Jobs), true)
	})
}

func TestRulesC3AndC4KeepTheCanonicalPath(t *testing.T) {
	Trials(t, 20_000, func(t *testing.T, seed uint64) {
		p := canonical.New(small(t, seed))
		first := canonicaltest.First(p)
		for i, job := range first.Jobs {
			var time int64
			if i > 0 {
				time = first.Ends[i-1]
			}
			for other := range p.N {
				if p.Precedes(other, job, time) && !slices.Contains(first.Jobs[:i], other) {
					t.Errorf("C4 puts %d before %d, unlike %v", other, job, first)
				}
			}
			if i > 0 && p.Twins(first.Jobs[i-1], job) {
				allowed, _ := p.MayFollow(first.Jobs[i-1], job, first.Ends[i-1], first.Ends[i-1])
				Equal(t, "C3 allows the step", allowed, true)
			}
		}
	})
}

func TestC3AllowsOneOrderOfTwoTwinsAndSumsUpASpanOfTimes(t *testing.T) {
	Trials(t, 10_000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		data := Tied(t, source, 8).Data()
		if seed%2 == 0 {
			data = Generated(t, 4, 0.5, 0.5, 0, seed).Data()
		}
		data.Setups = nil
		p := canonical.New(Must(problem.New(data))(t))
		if p.N < 2 {
			return
		}
		pair := source.Perm(p.N)
		a, b := pair[0], pair[1]
		latestStart := p.Horizon - p.Processing[a] - p.Processing[b]
		from := int64(source.IntN(int(latestStart) + 1))
		to := from + int64(source.IntN(int(latestStart-from)+1))

		wantSometimes, wantAlways := false, true
		for start := from; start <= to; start++ {
			allowed, _ := p.MayFollow(a, b, start+p.Processing[a], start+p.Processing[a])
			reverse, _ := p.MayFollow(b, a, start+p.Processing[b], start+p.Processing[b])
			Equal(t, "the reverse is allowed", reverse, !allowed)
			wantSometimes, wantAlways = wantSometimes || allowed, wantAlways && allowed
		}
		sometimes, always := p.MayFollow(a, b, from+p.Processing[a], to+p.Processing[a])
		Equal(t, "sometimes", sometimes, wantSometimes)
		Equal(t, "always", always, wantAlways)
	})
}

func TestTwinsAreTheJobsThatCanChangePlacesWithoutChangingASetup(t *testing.T) {
	Trials(t, 1000, func(t *testing.T, seed uint64) {
		p := canonical.New(small(t, seed))
		setup := func(from, to int) int64 { return p.Durations(from)[to] - p.Processing[to] }
		for a := range p.N {
			for b := range a {
				swapped := random.New(0).Perm(p.N + 1)
				slices.Sort(swapped)
				swapped[a], swapped[b] = b, a
				want := true
				for from := range p.N + 1 {
					for to := range p.N {
						want = want && (from == to || setup(from, to) == setup(swapped[from], swapped[to]))
					}
				}
				Equal(t, "twins", p.Twins(a, b), want)
			}
		}
	})
}

func TestAJobWithoutWeightStaysOnlyIfItCanShortenASetup(t *testing.T) {
	for setup, jobs := range map[int64]int{3: 1, 4: 2} {
		in := Must(problem.New(problem.Data{
			Processing: []int64{1, 1},
			Weights:    []int64{1, 0},
			Due:        []int64{0, 0},
			Setups:     []int64{setup, 1, 0, 0, 1, 0},
		}))(t)
		Equal(t, "jobs", canonical.New(in).N, jobs)
	}
}

func TestScalingTimesOrAddingAnIdleJobLeavesTheProblemAsItWas(t *testing.T) {
	data := Generated(t, 12, 0.6, 0.25, 0.25, 1).Data()
	data.Setups, data.Header = nil, nil
	before := canonical.New(Must(problem.New(data))(t))

	scaled := problem.Data{Processing: []int64{300}, Weights: []int64{0}, Due: []int64{7}}
	for job := range data.Processing {
		scaled.Processing = append(scaled.Processing, 60*data.Processing[job])
		scaled.Weights = append(scaled.Weights, 3*data.Weights[job])
		scaled.Due = append(scaled.Due, 60*data.Due[job])
	}
	after := canonical.New(Must(problem.New(scaled))(t))
	Equal(t, "processing times", slices.Equal(after.Processing, before.Processing), true)
	Equal(t, "weights", slices.Equal(after.Weights, before.Weights), true)
	Equal(t, "due dates", slices.Equal(after.Due, before.Due), true)
	Equal(t, "a cost of 1", after.Objective(1), 180*before.Objective(1))
}
