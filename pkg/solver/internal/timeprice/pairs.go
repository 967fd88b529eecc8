package timeprice

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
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

// periods returns into how many the time is divided within which two jobs count as neighbours.
func (b *Bounder) periods() int {
	const most, mostEntries = 1024, 1 << 21
	return min(2*len(b.jobs), most, mostEntries/len(b.jobs))
}

// PairsNeed returns about the work and the memory that InPairs takes.
func (b *Bounder) PairsNeed() (work float64, bytes int64) {
	n, periods := int64(len(b.jobs)), int64(b.periods())
	return float64(100*n*periods + 100*n*n), n * (8*periods + 32*offersPerJob)
}

// InPairs also counts the step to each job from the one before (T3).
// It reports false if goesOn, which is told of work done, ended it.
func (b *Bounder) InPairs(schedule *fluid.Solution, goesOn func(work int) bool) (Bound, bool) {
	t := b.newTariff(schedule)
	pairing := b.newPairing(t)
	prices, choices, ok := pairing.chooseAll(goesOn)
	if !ok {
		return Bound{}, false
	}
	rents, ok := auction(choices, goesOn)
	for number, c := range choices {
		cheapest, _, _ := c.best(rents)
		prices[number] += cheapest - rents[number]
	}
	startsRent := rents[len(choices)]
	bound := b.bound(t, prices, startsRent)
	bound.periods, bound.rents = []int64{int64(pairing.count), pairing.length}, rents
	return bound, ok
}

// pairing finds the offers. It divides the time into count periods of some length, of which the last has no end.
type pairing struct {
	*Bounder
	tariff *tariff
	count  int
	length int64
	// leaving[job][i] is half a job's least regret if the next begins in period i, after at most a period of setup.
	leaving [][]int64
	entries []entry
}

// entry is half a job's least regret if it begins in some period, and the lowest rate there.
type entry struct {
	period       int
	regret, rate int64
}

func (b *Bounder) newPairing(t *tariff) *pairing {
	length := int64(t.last())*t.interval/int64(b.periods()) + 1
	return &pairing{Bounder: b, tariff: t, count: b.periods() + 1, length: length}
}

// span returns a period's first time and its last.
func (p *pairing) span(period int) (from, to int64) {
	from = min(int64(period)*p.length, p.tariff.horizon+1)
	if period == p.count-1 {
		return from, p.tariff.horizon
	}
	return from, min(from+p.length-1, p.tariff.horizon)
}

// chooseAll returns each job's price alone, and its choice of predecessors.
func (p *pairing) chooseAll(goesOn func(work int) bool) (prices []int64, choices []choice, ok bool) {
	prices = p.pricesAlone(p.tariff)
	for number, j := range p.jobs {
		regrets := make([]int64, p.count)
		before := int64(never)
		for period := range regrets {
			from, to := p.span(period)
			charge := p.tariff.lowestCharge(j, from, to)
			regrets[period] = (min(charge, before) - prices[number]) / 2
			before = charge
		}
		p.leaving = append(p.leaving, regrets)
		if !goesOn(40 * p.count) {
			return nil, nil, false
		}
	}
	start := slices.Repeat([]int64{never}, p.count)
	start[0] = 0
	p.leaving = append(p.leaving, start)

	choices = make([]choice, len(p.jobs))
	for number, weight := range p.in.Weights() {
		if weight == 0 {
			continue
		}
		choices[number].otherwise = p.findEntries(p.jobs[number], prices[number])
		if !goesOn(40*p.count + p.choose(&choices[number], number)) {
			return nil, nil, false
		}
	}
	return prices, choices, true
}

// findEntries lists a job's by rising regret. It returns the least that a setup of
// a whole period adds, after which the predecessor could be anywhere.
func (p *pairing) findEntries(j job, price int64) (otherwise int64) {
	p.entries, otherwise = p.entries[:0], never
	for period := range p.count {
		from, to := p.span(period)
		charge := p.tariff.lowestCharge(j, from+j.duration, to+j.duration)
		if charge < never {
			e := entry{period: period, regret: (charge - price) / 2, rate: p.tariff.lowestRate(from-p.length, to)}
			p.entries = append(p.entries, e)
			otherwise = min(otherwise, e.regret+e.rate*p.length)
		}
	}
	p.entries = slices.DeleteFunc(p.entries, func(e entry) bool { return e.regret >= otherwise })
	slices.SortStableFunc(p.entries, func(x, y entry) int { return cmp.Compare(x.regret, y.regret) })
	return otherwise
}

// choose finds the cheapest predecessors of the job whose entries are listed.
func (p *pairing) choose(c *choice, number int) (work int) {
	tooLong := p.length
	for predecessor, regrets := range p.leaving {
		setup := jobset.SetupsAfter(p.in, predecessor)[number] - p.leastSetups[number]
		if setup >= tooLong || predecessor == number {
			continue
		}
		// alone leaves out the predecessor's regret.
		cost, alone := c.otherwise, c.otherwise
		for _, e := range p.entries {
			if e.regret >= cost {
				break
			}
			alone = min(alone, e.regret+e.rate*setup)
			cost = min(cost, e.regret+e.rate*setup+regrets[e.period])
			work += 2
		}
		if cost < c.otherwise {
			c.add(offer{predecessor: predecessor, cost: cost})
		} else if alone == c.otherwise {
			tooLong = setup
		}
	}
	return work + 8*len(p.jobs)
}

func (c *choice) add(o offer) {
	at, _ := slices.BinarySearchFunc(c.offers, o, func(x, y offer) int { return cmp.Compare(x.cost, y.cost) })
	c.offers = slices.Insert(c.offers, at, o)
	if len(c.offers) > offersPerJob {
		c.otherwise = c.offers[offersPerJob].cost
		c.offers = c.offers[:offersPerJob]
	}
}
