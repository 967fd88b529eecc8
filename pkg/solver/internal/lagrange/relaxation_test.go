package lagrange

import (
	"slices"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical/canonicaltest"
)

// fixedUpper takes no offers, so the graph must go on holding the canonical path.
type fixedUpper int64

func (f fixedUpper) Cost() int64 { return int64(f) }
func (fixedUpper) Offer([]int)   {}

func relax(t testing.TB, p *canonical.Problem, options Options) *Relaxation {
	options.Meter = func(Work) bool { return true }
	if options.Memory == 0 {
		options.Memory = 64 << 20
	}
	return Must(New(p, options))(t)
}

func randomPrices(source *random.Source, n int, most int64) (prices []float64) {
	for range n {
		prices = append(prices, float64(most)*(1.2*source.Float64()-0.2))
	}
	return prices
}

// randomMemory forbids some cycles that no path need have.
func randomMemory(source *random.Source, p *canonical.Problem) memory {
	n := p.N
	var cycles [][]int
	for range n {
		cycles = append(cycles, source.Perm(n)[:1+source.IntN(n)])
	}
	return memory{}.with(cycles, p)
}

func inTicks(r *Relaxation, jobs []int) (ticks path) {
	time, last := Tick(0), r.n
	for _, job := range jobs {
		time = r.after(last, time, job)
		ticks, last = append(ticks, visit{job: int32(job), time: time}), job
	}
	return ticks
}

// The upper bound is the least that leaves the optimum in, so any rule that is too strong shows.
func TestEveryStepKeepsTheCanonicalPath(t *testing.T) {
	Trials(t, 6000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		p := canonical.New(SometimesReleased(t, source, Tied(t, source, 2+source.IntN(6))))
		first := canonicaltest.First(p)
		if len(first.Jobs) == 0 {
			return
		}
		upper := first.Cost + 1
		// A large sum of prices makes the scale coarse.
		options := Options{Upper: upper, PriceSum: float64(upper << source.IntN(28)), Level: simd.Supported()}
		options.Tick = int64(source.IntN(2) * source.IntN(6))
		options.Good = source.Perm(p.N)[:source.IntN(p.N+1)]
		r := relax(t, p, options)
		// Some nodes then keep their shared lists.
		r.mostArcs >>= source.IntN(2) * 14
		want := inTicks(r, first.Jobs)

		pricer := NewPricer(r, fixedUpper(upper), randomPrices(source, p.N, upper), first.Jobs)
		check := func(after string) {
			if pricer.Bound() > first.Cost || !r.isAlive(want) {
				t.Fatalf("after %s: bound %d; %v is alive: %v", after, pricer.Bound(), first, r.isAlive(want))
			}
		}
		check("the first survey")
		pricer.Tighten(func() { check("a survey") })
		pricer.Trim()
		check("the trim")
		for range 3 {
			v := want[source.IntN(len(want))]
			if p.Weights[v.job] > 0 {
				split := Split{Job: int(v.job), Block: int(v.time)/BlockTicks + source.IntN(2)}
				pricer.Enter(pricer.Snapshot(), split, int(v.time)/BlockTicks < split.Block)
				check("a split")
			}
			pricer.Refine(1000)
			pricer.Tighten(func() { check("a later survey") })
			pricer.ChooseSplit()
			pricer.remember(randomMemory(source, p), 1000)
			pricer.resurvey()
			check("a random memory")
		}
	})
}

func TestRoundingMakesNoJobLaterAndLeavesTheGoodPathAsItIs(t *testing.T) {
	Trials(t, 200, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		p := canonical.New(SometimesReleased(t, source, Generated(t, 12, 0.7, 0.5, 0.75, seed)))
		good := source.Perm(p.N)
		tick := int64(2 + source.IntN(40))
		r := relax(t, p, Options{Upper: 1 << 40, Tick: tick, Good: good})
		for _, jobs := range [][]int{good, source.Perm(p.N)} {
			completion, last := int64(0), p.N
			for _, v := range inTicks(r, jobs) {
				job := int(v.job)
				completion, last = p.After(last, completion, job), job
				start := int64(v.time) * tick
				Equal(t, "it is no later", start+r.offsets[job] <= completion, true)
				Equal(t, "it is within the slack", completion <= start+r.slack, true)
				if slices.Equal(jobs, good) {
					Equal(t, "the good path's time", start+r.offsets[job], completion)
				}
			}
		}
	})
}

// cheapestByTicks is the relaxation without blocks, graphs or memory, for jobs that take at least a tick.
func cheapestByTicks(r *Relaxation) Value {
	labels := make([][]Value, r.horizon+r.longest+2)
	for time := len(labels) - 1; time >= 0; time-- {
		labels[time] = slices.Repeat([]Value{Unreached}, r.n+1)
		for job := 0; job <= r.n && Tick(time) <= r.horizon; job++ {
			best := Unreached
			if job < r.n && r.problem.Weights[job] > 0 && Tick(time) >= r.earliestEnd {
				best = 0
			}
			for next := range r.n {
				if next != job {
					best = min(best, labels[r.after(job, Tick(time), next)][next])
				}
			}
			if cost := r.sweep.Costs[job*r.stride+time]; best < Unreached && cost != dead {
				labels[time][job] = best + cost - r.prices.OfJob[job]
			}
		}
	}
	return labels[0][r.n] + r.prices.Sum
}

func TestASurveyEqualsAPlainProgrammeAtEveryLevel(t *testing.T) {
	Trials(t, 300, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		data := SometimesReleased(t, source, Tied(t, source, 2+source.IntN(20))).Data()
		for job := range data.Processing {
			data.Processing[job]++
		}
		data.Weights[0] = 1
		in := Must(problem.New(data))(t)
		p := canonical.New(in)
		upper := p.CostOf(in.Evaluate(source.Perm(in.Size()))) + 1
		prices := randomPrices(source, p.N, upper/int64(p.N))
		for level := range simd.Supported() + 1 {
			r := relax(t, p, Options{Upper: upper, PriceSum: float64(100 * upper), Level: level})
			bound, outcome := r.survey(prices)
			Equal(t, "outcome", outcome, complete)
			Equal(t, "the bound with "+level.String(), bound, cheapestByTicks(r))
		}
	})
}

func TestEveryLevelLeavesTheSameGraphAndLabels(t *testing.T) {
	Trials(t, 40, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := SometimesReleased(t, source, Tied(t, source, 4+source.IntN(12)))
		p := canonical.New(in)
		good := p.Path(source.Perm(in.Size()))
		upper := p.CostOf(in.Evaluate(p.Sequence(good))) + 1
		if len(good) == 0 {
			return
		}
		var plain *Pricer
		for level := range simd.Supported() + 1 {
			r := relax(t, p, Options{Upper: upper, PriceSum: float64(upper), Level: level})
			pricer := NewPricer(r, fixedUpper(upper), make([]float64, p.N), good)
			pricer.Tighten(func() {})
			pricer.Refine(1000)
			if plain == nil {
				plain = pricer
			}
			same := slices.Equal(r.live.arcs, plain.live.arcs) && slices.Equal(r.through, plain.through)
			same = same && slices.Equal(r.onward, plain.onward) && slices.Equal(r.scratch, plain.scratch)
			Equal(t, level.String()+" equals plain Go", same, true)
		}
	})
}

func TestPricesThatOverflowTheLabelsAreNotBelieved(t *testing.T) {
	// The long job leaves time for the three short ones to be visited hundreds of times.
	data := problem.Data{
		Processing: []int64{1, 2, 3, 2000},
		Weights:    []int64{1, 1, 1, 1},
		Due:        []int64{2005, 2005, 2005, 2005},
	}
	p := canonical.New(Must(problem.New(data))(t))
	prices := []float64{2, 2, 2, 0}
	for level := range simd.Supported() + 1 {
		r := relax(t, p, Options{Upper: 2, Level: level})
		_, outcome := r.survey(prices)
		Equal(t, "outcome", outcome, overflowed)
		pricer := NewPricer(r, fixedUpper(2), slices.Clone(prices), []int{0, 1, 2, 3})
		Equal(t, "the canonical path is alive", r.isAlive(inTicks(r, []int{0, 1, 2, 3})), true)
		Equal(t, "the bound is at most the optimum", pricer.Bound() <= 1, true)
	}
}

func TestPricesAndMemoryBringTheBoundCloseToTheOptimum(t *testing.T) {
	Trials(t, 20, func(t *testing.T, seed uint64) {
		in := Generated(t, 10, 0.7, 0.5, 0.75, seed)
		p := canonical.New(in)
		poor := p.Path(random.New(seed).Perm(in.Size()))
		optimum, upper := p.CostOf(Optimum(in)), p.CostOf(in.Evaluate(p.Sequence(poor)))
		r := relax(t, p, Options{Upper: upper, PriceSum: float64(upper), Level: simd.Supported()})
		pricer := NewPricer(r, fixedUpper(upper), make([]float64, p.N), poor)
		pricer.Tighten(func() {})
		for pricer.Refine(1000) {
			pricer.Tighten(func() {})
		}
		if pricer.Bound() > optimum || pricer.Bound() < optimum-(upper-optimum)/10 {
			t.Errorf("the bound is %d, the optimum %d and the upper bound %d", pricer.Bound(), optimum, upper)
		}
	})
}

func TestSpreadMinimumTakesItsWindow(t *testing.T) {
	source := random.New(1)
	for before := range 12 {
		var values, want []Value
		for range 40 {
			values = append(values, Value(source.IntN(1000)))
		}
		for i := range values {
			want = append(want, slices.Min(values[max(0, i-before):min(i+2, len(values))]))
		}
		spreadMinimum(values, before)
		Equal(t, "the values are right", slices.Equal(values, want), true)
	}
}
