package timeline

import (
	"math"
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func swapped(s []int, m Swap) []int {
	return slices.Concat(s[:m.A], s[m.C:m.D], s[m.B:m.C], s[m.A:m.B], s[m.D:])
}

func exchanged(s []int, e Exchange) []int { return swapped(s, Swap{A: e.A, B: e.B, C: e.B, D: e.C}) }

func sortedCuts(source *random.Source, n, count int) []int {
	cuts := source.Perm(n + 1)[:count]
	slices.Sort(cuts)
	return cuts
}

func randomExchange(source *random.Source, n int) Exchange {
	cuts := sortedCuts(source, n, 3)
	return Exchange{A: cuts[0], B: cuts[1], C: cuts[2]}
}

// randomSweeps returns one of each kind, each as long as it can be.
func randomSweeps(source *random.Source, n int) []Sweep {
	cuts := sortedCuts(source, n, 4)
	a, b, c, d := int32(cuts[0]), int32(cuts[1]), int32(cuts[2]), int32(cuts[3])
	end := int32(n)
	return []Sweep{
		{Kind: ExchangeByC, Cuts: [4]int32{a, b, b + 1}, Steps: end - b},
		{Kind: ExchangeByA, Cuts: [4]int32{0, c, d}, Steps: c},
		{Kind: ExchangeByB, Cuts: [4]int32{a, a + 1, d}, Steps: d - a - 1},
		{Kind: SwapByAB, Cuts: [4]int32{0, b - a, c, d}, Steps: c - (b - a)},
		{Kind: SwapByCD, Cuts: [4]int32{a, b, b + 1, b + 1 + d - c}, Steps: end - b - (d - c)},
	}
}

// model is a Line beside the order that it should have.
type model struct {
	*testing.T
	line  Line
	order []int
	// cost evaluates an order in full.
	cost func(order []int) int64
}

func newModel(t *testing.T, w Window, level simd.Level, cost func(jobs []int) int64) *model {
	m := &model{T: t, line: Open(w, level)}
	m.order = slices.Clone(m.line.View().Jobs())
	m.cost = func(order []int) int64 {
		jobs := make([]int, len(order))
		for k, job := range order {
			jobs[k] = w.Jobs[job]
		}
		return cost(jobs)
	}
	return m
}

func (m *model) check(after string) {
	m.Helper()
	view := m.line.View()
	if m.line.Cost() != m.cost(m.order) || !slices.Equal(view.Jobs(), m.order) {
		m.Fatalf("after %s: %v at %d, not %v at %d", after, view.Jobs(), m.line.Cost(), m.order, m.cost(m.order))
	}
	for k, job := range m.order {
		if view.Positions[job] != k || view.Setups[k] != m.line.Setup(view.Before(k), job) {
			m.Fatalf("after %s: the view is wrong at position %d", after, k)
		}
	}
	setups := make([]int64, len(m.order))
	first, second := m.order[0], m.order[1]
	m.line.Setups(first, Successors, setups)
	Equal(m, "a setup by its row", setups[second], view.Setups[1])
	m.line.Setups(second, Predecessors, setups)
	Equal(m, "a setup by its column", setups[first], view.Setups[1])
}

func (m *model) checkBest(sweeps []Sweep) {
	m.Helper()
	var want Swap
	var lowest int64
	for _, sweep := range sweeps {
		for step := range int(sweep.Steps) {
			if change := m.cost(swapped(m.order, sweep.at(step))) - m.line.Cost(); change < lowest {
				want, lowest = sweep.at(step), change
			}
		}
	}
	if best, change := m.line.Best(sweeps); best != want || change != lowest {
		m.Fatalf("the best is %v at %d, not %v at %d", want, lowest, best, change)
	}
}

// change makes one random change of each kind.
func (m *model) change(source *random.Source) {
	n := len(m.order)
	e := randomExchange(source, n)
	m.line.ApplyPriced(m.line.Price(e))
	m.order = exchanged(m.order, e)
	m.check("an exchange")

	cuts := sortedCuts(source, n, 4)
	swap := Swap{A: cuts[0], B: cuts[1], C: cuts[2], D: cuts[3]}
	m.line.Swap(swap)
	m.order = swapped(m.order, swap)
	m.check("a swap")

	reversed := slices.Clone(m.order)
	slices.Reverse(reversed[cuts[1]:cuts[3]])
	price := m.cost(reversed) - m.line.Cost()
	Equal(m, "a reversal past its limit", m.line.TryReversal(cuts[1], cuts[3], price-1), false)
	Equal(m, "a reversal at its limit", m.line.TryReversal(cuts[1], cuts[3], price), true)
	m.order = reversed
	m.check("a reversal")

	e = randomExchange(source, n)
	view := m.line.View()
	between := func(from, to int) int64 { return m.line.Setup(view.Before(from), view.After(to)) }
	joins := Joins{Second: between(e.A, e.B), First: between(e.C, e.A), Rest: between(e.B, e.C)}
	price = m.cost(exchanged(m.order, e)) - m.line.Cost()
	Equal(m, "an exchange past its limit", m.line.TryExchange(e, joins, price-1), false)
	joins.Second = 0
	Equal(m, "an exchange with a setup left out", m.line.TryExchange(e, joins, price), true)
	m.line.RestoreSetup(e.A)
	m.order = exchanged(m.order, e)
	m.check("restoring a setup")
}

func (m *model) exercise(source *random.Source) {
	for range 3 {
		sweeps := randomSweeps(source, len(m.order))
		m.checkBest(sweeps)
		m.checkBest(sweeps[source.IntN(len(sweeps)):][:1])
		m.line.Save()
		saved := m.order
		m.change(source)
		if source.IntN(2) == 0 {
			m.line.Restore()
			m.order = saved
			m.check("restoring")
		}
	}
	m.line.Release()
}

func TestLinesEqualTheEvaluator(t *testing.T) {
	source := random.New(1)
	for trial := range 300 {
		n := []int{3 + source.IntN(20), 61 + source.IntN(6), 3 + source.IntN(140)}[trial%3]
		if trial == 0 {
			n = 9 * ChunkSetups // too many for the short lookups
		}
		in := Awkward(t, source, n)
		window := Whole(in, source.Perm(n))
		for level := simd.Scalar; level <= simd.Supported(); level++ {
			newModel(t, window, level, in.Evaluate).exercise(source)
		}
	}
}

// With every job after the window late whatever its order, or never, the tail's groups are exact.
func TestAWindowPricesMovesAsItsSequenceDoes(t *testing.T) {
	source := random.New(2)
	for range 100 {
		n := 6 + source.IntN(80)
		data := Awkward(t, source, n).Data()
		sequence := source.Perm(n)
		from := source.IntN(n - 4)
		to := from + 3 + source.IntN(n-from-2)
		for _, job := range sequence[to:] {
			data.Due[job] = []int64{0, problem.MaxValue}[job%2]
		}
		in := Must(problem.New(data))(t)
		window := Part(in, in.Schedule(sequence), from, to)
		for k := range window.tail {
			if window.tail[k].lateness > 0 {
				window.tail[k].lateness = in.Horizon()
			} else {
				window.tail[k].lateness = -in.Horizon()
			}
		}
		for level := simd.Scalar; level <= simd.Supported(); level++ {
			var offset int64
			m := newModel(t, window, level, func(jobs []int) int64 {
				return in.Evaluate(slices.Concat(sequence[:from], jobs, sequence[to:])) + offset
			})
			offset = m.line.Cost() - in.Evaluate(sequence)
			m.exercise(source)
		}
	}
}

func TestATailKeepsApartTheJobsThatAShiftMakesLate(t *testing.T) {
	// The three jobs after the window are 5 early, 500 early and 20 late. Its other order takes 10 longer.
	in := Must(problem.New(problem.Data{
		Processing: []int64{1, 1, 100, 100, 100},
		Weights:    []int64{0, 0, 3, 7, 2},
		Due:        []int64{0, 0, 107, 702, 282},
		Setups:     append([]int64{0, 10}, make([]int64, 28)...),
	}))(t)
	line := Open(Part(in, in.Schedule([]int{0, 1, 2, 3, 4}), 0, 2), simd.Supported())
	Equal(t, "price", line.Price(Insertion(0, 1)), 3*5+2*10)
}

func TestLargeValuesStayOnTheVectorKernels(t *testing.T) {
	if _, ok := narrowKernels(simd.Supported(), 1); !ok {
		Skip(t, "this CPU has no vector kernels")
	}
	data := Generated(t, 20, 0.6, 0.25, 0.75, 1).Data()
	data.Weights[0] = math.MaxInt32 * 1000
	in := Must(problem.New(data))(t)
	wide := Open(Whole(in, random.New(1).Perm(20)), simd.Supported()).(*line[int64])
	Equal(t, "plain", reflect.ValueOf(wide.kernels.sweep).Pointer() == reflect.ValueOf(sweepPlain).Pointer(), false)
}

func TestMovingCostsAreExactWhenAllIsLate(t *testing.T) {
	data := problem.Data{Processing: []int64{2, 3, 5}, Weights: []int64{1, 4, 2}, Due: []int64{0, 0, 0}}
	line := Open(Whole(Must(problem.New(data))(t), []int{0, 1, 2}), simd.Supported())
	allTo := func(cut int) [3]int64 {
		return [3]int64{line.MovingCost(0, cut), line.MovingCost(1, cut), line.MovingCost(2, cut)}
	}
	Equal(t, "to the front", allTo(0), [3]int64{0, 1*3 - 4*2, 5*5 - 2*5})
	Equal(t, "to the end", allTo(3), [3]int64{1*8 - 6*2, 4*5 - 2*3, 0})
}

func TestTheTimelineEqualsTheEvaluator(t *testing.T) {
	source := random.New(3)
	for range 200 {
		n := 2 + source.IntN(40)
		in := Awkward(t, source, n)
		order := source.Perm(n)
		line := New(in, order)
		e := randomExchange(source, n)
		line.Apply(e, line.Price(e))
		order = exchanged(order, e)

		a, b := source.IntN(n), source.IntN(n)
		first, jobs := line.Swapped(a, b, nil)
		line.Reorder(first, jobs, line.PriceReorder(first, jobs))
		order[a], order[b] = order[b], order[a]
		Equal(t, "order", slices.Equal(line.Jobs(), order), true)
		Equal(t, "cost", line.Cost(), in.Evaluate(order))
	}
}

func TestInsertionMovesOneJob(t *testing.T) {
	Equal(t, "forwards", [4]int(exchanged([]int{0, 1, 2, 3}, Insertion(0, 2))), [4]int{1, 2, 0, 3})
	Equal(t, "backwards", [4]int(exchanged([]int{0, 1, 2, 3}, Insertion(3, 1))), [4]int{0, 3, 1, 2})
}

func TestTheArraysAreAlignedToCacheLines(t *testing.T) {
	var frame Frame[int32]
	Equal(t, "the first", unsafe.Offsetof(frame.Cost)%64, 0)
	Equal(t, "each later one", unsafe.Sizeof(frame.Cost)%64, 0)
}
