package timeprice

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// offer is what it adds at least to have a job directly after another, or after n for the start.
type offer struct {
	predecessor int
	cost        int64
}

// choice holds a job's cheapest offers, by rising cost. Any other costs at least otherwise.
type choice struct {
	offers    []offer
	otherwise int64
}

const offersPerJob = 16

// PairsNeed returns about the work and the memory that InPairs takes.
func (b *Bounder) PairsNeed() (work float64, bytes int64) {
	n := int64(len(b.jobs))
	intervals := int64(b.intervals())
	return float64(100*n*intervals + 100*n*n), n * (8*intervals + 32*offersPerJob)
}

// InPairs also counts the step to each job from the one before (T3). It expects the
// mean setup to be about setup. It reports false if goesOn, which is told of work done, ended it.
func (b *Bounder) InPairs(setup float64, goesOn func(work int) bool) (Bound, bool) {
	t := b.newTariff(max(setup, b.meanLeastSetup()), func() bool { return !goesOn(20 * len(b.jobs)) })
	prices, choices, ok := b.chooseAll(t, goesOn)
	if !ok {
		return Bound{}, false
	}
	rents, ok := auction(choices, goesOn)
	for number, c := range choices {
		cheapest, _, _ := c.best(rents)
		prices[number] += cheapest - rents[number]
	}
	startsRent := rents[len(choices)]
	return b.bound(prices, t.whole()+startsRent), ok
}

// chooseAll returns each job's price alone, and its choice of predecessors.
func (b *Bounder) chooseAll(t *tariff, goesOn func(work int) bool) (prices []int64, choices []choice, ok bool) {
	n, intervals := len(b.jobs), len(t.rates)+1
	prices = make([]int64, n)
	// leaving[job][i] is half a job's least regret if the next begins
	// in interval i, after at most an interval of setup.
	leaving := make([][]int64, n+1)
	for number, j := range b.jobs {
		regrets := make([]int64, intervals)
		least := t.lowestCharges(j, 0, regrets)
		if b.in.Weights()[number] > 0 {
			prices[number] = least
		}
		for i := intervals - 1; i >= 0; i-- {
			regrets[i] = (min(regrets[i], regrets[max(0, i-1)]) - prices[number]) / 2
		}
		leaving[number] = regrets
		if !goesOn(20 * intervals) {
			return nil, nil, false
		}
	}
	leaving[n] = slices.Repeat([]int64{never}, intervals)
	leaving[n][0] = 0

	choices = make([]choice, n)
	for number := range b.jobs {
		if b.in.Weights()[number] == 0 {
			continue
		}
		var work int
		choices[number], work = b.choose(t, number, prices[number], leaving)
		if !goesOn(work) {
			return nil, nil, false
		}
	}
	return prices, choices, true
}

// entry is half a job's least regret if it begins in some interval, and the rate there.
type entry struct {
	interval     int
	regret, rate int64
}

// choose finds a job's cheapest predecessors.
func (b *Bounder) choose(t *tariff, number int, price int64, leaving [][]int64) (c choice, work int) {
	n, j := len(b.jobs), b.jobs[number]
	charges := make([]int64, len(t.rates)+1)
	t.lowestCharges(j, j.duration, charges)
	// A setup longer than an interval could put the predecessor anywhere.
	c.otherwise = never
	var entries []entry
	for i, charge := range charges {
		if charge < never {
			entries = append(entries, entry{interval: i, regret: (charge - price) / 2, rate: t.rate(i)})
			c.otherwise = min(c.otherwise, (charge-price)/2+t.rate(i)*t.interval)
		}
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return e.regret >= c.otherwise })
	slices.SortStableFunc(entries, func(x, y entry) int { return cmp.Compare(x.regret, y.regret) })

	work = 40*len(charges) + 4*n
	tooLong := t.interval
	for predecessor := range n + 1 {
		from := predecessor
		if predecessor == n {
			from = problem.Start
		}
		setup := b.in.SetupsAfter(from)[number] - b.leastSetups[number]
		if setup >= tooLong || predecessor == number {
			continue
		}
		cost, alone := c.otherwise, c.otherwise
		regrets := leaving[predecessor]
		for _, e := range entries {
			if e.regret >= cost {
				break
			}
			alone = min(alone, e.regret+e.rate*setup)
			cost = min(cost, e.regret+e.rate*setup+regrets[e.interval])
			work += 2
		}
		if cost < c.otherwise {
			c.add(offer{predecessor: predecessor, cost: cost})
		} else if alone == c.otherwise {
			tooLong = setup
		}
	}
	return c, work
}

func (c *choice) add(o offer) {
	at, _ := slices.BinarySearchFunc(c.offers, o, func(x, y offer) int { return cmp.Compare(x.cost, y.cost) })
	c.offers = slices.Insert(c.offers, at, o)
	if len(c.offers) > offersPerJob {
		c.otherwise = c.offers[offersPerJob].cost
		c.offers = c.offers[:offersPerJob]
	}
}
