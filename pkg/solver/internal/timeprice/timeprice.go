// Package timeprice bounds the objective from below at any size, by charging jobs for machine time.
//
//   - T1: no two jobs use the machine at once, so together they pay at most the price of all time.
//   - T2: each job's cost and payment are at least what they would be at its cheapest time, with
//     its least setup. That is the job's price, and the prices less that of all time are a bound.
//   - T3: what a job would pay above its price at some time is its regret. Half of it is put on the
//     step from the job before, and half on the step to the next. Each job has one job before it, and
//     no two the same, so an assignment problem bounds what regrets and longer setups add. A wait counts as setup.
//
// All of that is integer arithmetic: floating point only proposes the price of time.
package timeprice

import (
	"math"
	"math/bits"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/journal"
)

// Bound is a lower bound with its reasons.
type Bound struct {
	Objective int64
	// Prices says about what each job adds to the objective.
	Prices []float64

	tariff *tariff
	shift  int
	// periods has their count and length. It and rents are nil for a bound of jobs alone.
	periods []int64
	rents   []int64
}

// Reasons returns the lines of a certificate that show the bound.
func (b Bound) Reasons() []byte {
	up, down := int64(1)<<max(0, b.shift), int64(1)<<max(0, -b.shift)
	lines := journal.Line("tariff", up, down, b.tariff.interval)
	lines += journal.Line("rates", b.tariff.rates[:b.tariff.last()]...)
	if b.rents != nil {
		lines += journal.Line("periods", b.periods...) + journal.Line("rents", b.rents...)
	}
	return []byte(lines)
}

// Bounder holds what the bounds of an instance share.
type Bounder struct {
	in *problem.Instance
	// Weights are shifted left, so that the price of time can be fine, or right, so that no sum overflows.
	shift int
	jobs  []job
	// leastSetups holds each job's.
	leastSetups []int64
}

// job has its least setup in its duration, and a shifted weight. It cannot complete before earliest.
type job struct{ duration, weight, due, earliest int64 }

// New looks at every setup once.
func New(in *problem.Instance) *Bounder {
	b := &Bounder{in: in, leastSetups: leastSetups(in)}
	var totalWeight, earliestDue int64
	for number, weight := range in.Weights() {
		totalWeight += weight
		earliestDue = min(earliestDue, in.Due()[number])
	}
	// The instance's own check keeps this product within 62 bits.
	const sumBits, finestShift = 58, 24
	b.shift = min(finestShift, sumBits-bits.Len64(uint64(totalWeight*(in.Horizon()-earliestDue))))
	for number, weight := range in.Weights() {
		b.jobs = append(b.jobs, job{
			duration: in.Processing()[number] + b.leastSetups[number],
			weight:   weight << max(0, b.shift) >> max(0, -b.shift),
			earliest: in.Release()[number] + in.Processing()[number],
			due:      min(in.Due()[number], in.Horizon()),
		})
	}
	return b
}

func leastSetups(in *problem.Instance) []int64 {
	least := append([]int64(nil), in.SetupsAfter(problem.Start)...)
	if !in.HasSetups() {
		return least
	}
	for from := range in.Size() {
		own := least[from]
		for to, setup := range in.SetupsAfter(from) {
			least[to] = min(least[to], setup)
		}
		least[from] = own
	}
	return least
}

// ScheduleWork returns about the work that Schedule takes.
func (b *Bounder) ScheduleWork() float64 { return fluid.Work(b.in) }

// Schedule returns the fluid schedule in which jobs have some setup, or their least if that is
// more. It is cut short if goesOn, which is told of work done, says so.
func (b *Bounder) Schedule(setup float64, goesOn func(work int) bool) *fluid.Solution {
	return fluid.Solve(b.in, max(setup, b.meanLeastSetup()), goesOn)
}

// Alone lets each job choose its time alone (T2).
// Any schedule of the instance gives a bound, and a fitting one a good bound.
func (b *Bounder) Alone(schedule *fluid.Solution) Bound {
	t := b.newTariff(schedule)
	return b.bound(t, b.pricesAlone(t), 0)
}

func (b *Bounder) pricesAlone(t *tariff) []int64 {
	prices := make([]int64, len(b.jobs))
	for number, j := range b.jobs {
		if b.in.Weights()[number] > 0 {
			prices[number] = t.lowestCharge(j, 0, t.horizon)
		}
	}
	return prices
}

func (b *Bounder) meanLeastSetup() float64 {
	var sum float64
	for _, setup := range b.leastSetups {
		sum += float64(setup)
	}
	return sum / float64(len(b.jobs))
}

// bound adds prices up, and takes the shift back.
func (b *Bounder) bound(t *tariff, prices []int64, less int64) Bound {
	bound := Bound{Prices: make([]float64, len(prices)), tariff: t, shift: b.shift}
	sum := -t.whole() - less
	for number, price := range prices {
		sum += price
		bound.Prices[number] = math.Ldexp(float64(price), -b.shift)
	}
	if b.shift > 0 {
		bound.Objective = (max(0, sum) + 1<<b.shift - 1) >> b.shift
	} else {
		bound.Objective = max(0, sum) << -b.shift
	}
	return bound
}

func (b *Bounder) newTariff(schedule *fluid.Solution) *tariff {
	horizon := int64(min(schedule.Horizon, float64(b.in.Horizon())))
	intervals := 2 * len(b.jobs)
	if b.in.HasReleases() {
		intervals = fluid.Slots(len(b.jobs)) // each job must try them all
	}
	t := &tariff{interval: horizon/int64(intervals) + 1, horizon: b.in.Horizon(), sums: []int64{0}}
	t.mayRise = b.in.HasReleases()

	// No delay can cost more than the weight of all jobs.
	var highest int64
	for _, j := range b.jobs {
		highest += j.weight
	}
	rate := highest
	for from := int64(0); from+t.interval <= min(horizon+t.interval, t.horizon); from += t.interval {
		cost := schedule.CostUntil(float64(from+t.interval)) - schedule.CostUntil(float64(from))
		proposed := math.Ldexp(cost/float64(t.interval), b.shift)
		if t.mayRise {
			rate = highest
		}
		if proposed < float64(rate) {
			rate = min(rate, int64(max(0, proposed)))
		}
		t.rates = append(t.rates, rate)
		t.sums = append(t.sums, t.whole()+rate*t.interval)
	}
	t.rates = append(t.rates, 0)
	return t
}
