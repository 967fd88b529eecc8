package certificate

import (
	"fmt"
	"math/big"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// periods divide time, so that two jobs can be told to be neighbours only if their times are (T3).
type periods struct {
	*tariff
	count, length int64
	prices        []int64
}

// span returns a period's first time and its last. The last period ends at the horizon.
func (p periods) span(period int64) (from, to int64) {
	horizon := p.in.Horizon()
	if period > horizon/p.length {
		return horizon + 1, horizon
	}
	from = period * p.length
	if period == p.count-1 {
		return from, horizon
	}
	return from, from + min(p.length-1, horizon-from)
}

// addSteps adds to a total what the steps from each job to the next must cost beyond the prices (T3).
func (t *tariff) addSteps(l *limits, r *reader, prices []int64, total *big.Int) error {
	const mostPeriods = 1 << 11
	n := t.in.Size()
	numbers, err := r.numbers("periods", 2, 1, problem.MaxValue)
	if err != nil {
		return err
	}
	if numbers[0] > mostPeriods {
		return fmt.Errorf("there may be at most %d periods", mostPeriods)
	}
	p := periods{tariff: t, count: numbers[0], length: numbers[1], prices: prices}
	rents, err := r.numbers("rents", n+1, 0, never)
	if err != nil {
		return err
	}
	if err := l.fit(int64(n+1)*p.count, 8); err != nil {
		return err
	}

	leaving := p.leavingRegrets()
	for _, rent := range rents {
		total.Sub(total, big.NewInt(rent))
	}
	for job, weight := range t.in.Weights() {
		if weight > 0 {
			total.Add(total, big.NewInt(p.cheapestStep(job, leaving, rents)))
		}
		if err := l.ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}

// halfRegret is half of what a job is charged above its price, at least, if it completes from one time to another.
func (p periods) halfRegret(job int, from, to int64) int64 {
	charge := p.lowestCharge(p.jobs[job], from, to)
	if charge == never {
		return never
	}
	return (charge - p.prices[job]) / 2
}

// leavingRegrets has for each period, and each job and then the start, its half regret if it ends there or just before.
func (p periods) leavingRegrets() [][]int64 {
	leaving := make([][]int64, p.count)
	for period := range p.count {
		from, _ := p.span(max(0, period-1))
		_, to := p.span(period)
		for job := range p.jobs {
			leaving[period] = append(leaving[period], p.halfRegret(job, from, to))
		}
		leaving[period] = append(leaving[period], never)
	}
	leaving[0][len(p.jobs)] = 0
	return leaving
}

// cheapestStep tries each period in which a job's least duration may begin, and each job before it.
func (p periods) cheapestStep(job int, leaving [][]int64, rents []int64) int64 {
	j := p.jobs[job]
	extraSetups := make([]int64, 0, len(rents))
	for before := range p.jobs {
		extraSetups = append(extraSetups, p.in.SetupsAfter(before)[job]-j.leastSetup)
	}
	extraSetups = append(extraSetups, p.in.SetupsAfter(problem.Start)[job]-j.leastSetup)

	// The extra setup ends within the period, so it is paid at no less than the rate at that period's end.
	regrets, rates := make([]int64, p.count), make([]int64, p.count)
	cheapest := int64(never)
	for period := range p.count {
		from, to := p.span(period)
		to = min(to, p.in.Horizon()-j.duration)
		regrets[period] = never
		if from <= to {
			regrets[period] = p.halfRegret(job, from+j.duration, to+j.duration)
			rates[period] = p.rates[p.intervalOf(to)]
		}
		// After a setup of a whole period, the job before may have ended anywhere.
		cheapest = min(cheapest, regrets[period]+rates[period]*min(p.length, p.in.Horizon()))
	}

	for period, regret := range regrets {
		for before := 0; before < len(rents) && regret < cheapest; before++ {
			if extra := extraSetups[before]; before != job && extra < p.length {
				cheapest = min(cheapest, regret+rates[period]*extra+leaving[period][before]+rents[before])
			}
		}
	}
	return cheapest
}
