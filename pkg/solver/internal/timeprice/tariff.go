package timeprice

import (
	"math"
	"slices"
)

// tariff is the price of machine time. Its rate is constant within each
// interval, and is 0 in the last one, which has no end. It rises only where there are release dates.
//
// An interval is about half a job. With longer ones, each job would gain by waiting for the next fall in the rate.
type tariff struct {
	interval int64
	// rates holds those of all intervals, and sums the price of all time before each.
	rates, sums []int64
	// horizon is when every sequence has ended.
	horizon int64
	mayRise bool
}

func (t *tariff) last() int { return len(t.rates) - 1 }

func (t *tariff) whole() int64 { return t.sums[t.last()] }

func (t *tariff) intervalOf(time int64) int { return int(min(time/t.interval, int64(t.last()))) }

// until returns the price of all time before some.
func (t *tariff) until(time int64) int64 {
	i := t.intervalOf(time)
	return t.sums[i] + t.rates[i]*(time-int64(i)*t.interval)
}

// payment rises with the completion only if the rate does.
func (t *tariff) payment(j job, completion int64) int64 {
	return t.until(completion) - t.until(completion-j.duration)
}

func (j job) cost(completion int64) int64 { return j.weight * max(0, completion-j.due) }

func (t *tariff) charge(j job, completion int64) int64 {
	return j.cost(completion) + t.payment(j, completion)
}

// never is the charge for times at which a job cannot be.
const never = math.MaxInt64 / 4

// lowestCharge returns the least that a job can cost and pay if it completes from one time to another.
func (t *tariff) lowestCharge(j job, from, to int64) int64 {
	from, to = max(from, j.duration, j.earliest), min(to, t.horizon)
	if from > to {
		return never
	}
	if t.mayRise {
		return t.lowestAtBends(j, from, to)
	}
	// Until the due date it is best to wait, and once time is free it is not.
	from = max(from, min(j.due, to))
	to = min(to, max(from, int64(t.last())*t.interval+j.duration))
	return t.lower(min(t.charge(j, from), t.charge(j, to)), j, from, to)
}

// lowestAtBends tries each time at which the charge bends: where
// the job's beginning or end passes into another interval, and at its due date.
func (t *tariff) lowestAtBends(j job, from, to int64) int64 {
	lowest := min(t.charge(j, from), t.charge(j, to), t.charge(j, min(max(from, j.due), to)))
	for _, lag := range []int64{0, j.duration} {
		last := min(to, int64(t.last())*t.interval+lag)
		first := from + (t.interval-(from-lag)%t.interval)%t.interval
		for time := first; time <= last && j.cost(time) < lowest; time += t.interval {
			lowest = min(lowest, t.charge(j, time))
		}
	}
	return lowest
}

// lowestRate returns that from one time to another.
func (t *tariff) lowestRate(from, to int64) int64 {
	if !t.mayRise {
		return t.rates[t.intervalOf(to)]
	}
	return slices.Min(t.rates[t.intervalOf(max(0, min(from, to))) : t.intervalOf(to)+1])
}

// lower returns the least of lowest, which covers two times, and the charges between them. The job is late there.
func (t *tariff) lower(lowest int64, j job, from, to int64) int64 {
	if j.cost(from)+t.payment(j, to) >= lowest {
		return lowest
	}
	if to-from > t.interval {
		middle := from + (to-from)/2
		lowest = min(lowest, t.charge(j, middle))
		return t.lower(t.lower(lowest, j, from, middle), j, middle, to)
	}
	// The charge bends upwards only where the job's beginning passes into a cheaper interval.
	if bend := to - (to-j.duration)%t.interval; bend > from {
		lowest = min(lowest, t.charge(j, bend))
	}
	return lowest
}
