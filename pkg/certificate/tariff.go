package certificate

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// No cost or payment of a tariff is above mostCharge, so sums of several fit 64 bits. never is above all such sums.
const mostCharge, never = 1 << 58, 1 << 61

// tariff is a price of machine time (T1).
type tariff struct {
	in *problem.Instance
	// A weight counts as weight · up / down, rounded down.
	up, down int64
	// The rate is constant within each interval, and 0 in the last, which has no end.
	// paidBefore has the price of all time before each.
	interval          int64
	rates, paidBefore []int64
	jobs              []pricedJob
}

// pricedJob has its least setup in its duration.
type pricedJob struct{ duration, leastSetup, weight, due int64 }

func checkTariff(l *limits, r *reader, in *problem.Instance, bound int64) error {
	t, err := readTariff(r, in)
	if err != nil {
		return err
	}
	total := big.NewInt(-slices.Max(t.paidBefore))
	prices := make([]int64, in.Size())
	for job, j := range t.jobs {
		if in.Weights()[job] > 0 {
			prices[job] = t.lowestCharge(j, 0, in.Horizon()) // T2
			total.Add(total, big.NewInt(prices[job]))
		}
	}
	if r.keyword() == "periods" {
		if err := t.addSteps(l, r, prices, total); err != nil {
			return err
		}
	}

	// An objective is whole, so it is enough that total · down / up is above bound − 1.
	total.Mul(total, big.NewInt(t.down))
	below := new(big.Int).Mul(big.NewInt(bound-1), big.NewInt(t.up))
	if bound > 0 && total.Cmp(below) <= 0 {
		return fmt.Errorf("the tariff does not show a bound of %d", bound)
	}
	return nil
}

func readTariff(r *reader, in *problem.Instance) (*tariff, error) {
	numbers, err := r.numbers("tariff", 3, 1, problem.MaxValue)
	if err != nil {
		return nil, err
	}
	t := &tariff{in: in, up: numbers[0], down: numbers[1], interval: numbers[2]}
	if err := t.scaleJobs(); err != nil {
		return nil, err
	}

	// Rates end by the horizon, and no delay costs more than all jobs' weight, so no payment passes mostCharge.
	var allWeight int64
	for _, j := range t.jobs {
		allWeight += j.weight
	}
	const intervalsPerJob = 4
	most := min(in.Horizon()/t.interval, int64(intervalsPerJob*in.Size()))
	t.rates, err = r.list("rates", int(most), 0, allWeight)
	if err != nil {
		return nil, err
	}
	t.paidBefore = []int64{0}
	for i, rate := range t.rates {
		if i > 0 && rate > t.rates[i-1] {
			return nil, errors.New("the rates must not rise")
		}
		t.paidBefore = append(t.paidBefore, t.paidBefore[i]+rate*t.interval)
	}
	t.rates = append(t.rates, 0)
	return t, nil
}

func (t *tariff) scaleJobs() error {
	in := t.in
	leastSetups := slices.Clone(in.SetupsAfter(problem.Start))
	for from := range in.Size() {
		for to, setup := range in.SetupsAfter(from) {
			if to != from {
				leastSetups[to] = min(leastSetups[to], setup)
			}
		}
	}

	room := mostCharge / max(1, in.Horizon()-min(0, slices.Min(in.Due())))
	for job, weight := range in.Weights() {
		scaled := new(big.Int).Mul(big.NewInt(weight), big.NewInt(t.up))
		if scaled.Div(scaled, big.NewInt(t.down)).Cmp(big.NewInt(room)) > 0 {
			return errors.New("the tariff's weights are too large")
		}
		room -= scaled.Int64()
		t.jobs = append(t.jobs, pricedJob{
			duration:   in.Processing()[job] + leastSetups[job],
			leastSetup: leastSetups[job],
			weight:     scaled.Int64(),
			due:        in.Due()[job],
		})
	}
	return nil
}

// intervalOf takes a time from 0 on.
func (t *tariff) intervalOf(time int64) int64 { return min(time/t.interval, int64(len(t.rates)-1)) }

func (t *tariff) paidUntil(time int64) int64 {
	i := t.intervalOf(time)
	return t.paidBefore[i] + t.rates[i]*(time-i*t.interval)
}

// charge is what a job costs and pays if it completes at some time.
func (t *tariff) charge(j pricedJob, completion int64) int64 {
	return j.weight*max(0, completion-j.due) + t.paidUntil(completion) - t.paidUntil(completion-j.duration)
}

// lowestCharge returns the least from one completion to another, or never if the job can have none of those. The
// charge bends upwards only at the due date, and where the job's beginning passes into another interval.
func (t *tariff) lowestCharge(j pricedJob, from, to int64) int64 {
	from, to = max(from, j.duration), min(to, t.in.Horizon())
	if from > to {
		return never
	}
	lowest := min(t.charge(j, from), t.charge(j, to), t.charge(j, min(max(j.due, from), to)))
	for i := t.intervalOf(from-j.duration) + 1; i <= t.intervalOf(to-j.duration); i++ {
		lowest = min(lowest, t.charge(j, i*t.interval+j.duration))
	}
	return lowest
}
