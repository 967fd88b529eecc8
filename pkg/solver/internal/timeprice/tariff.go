package timeprice

import "math"

// tariff is the price of machine time. Its rate is constant within each
// interval, never rises, and is 0 in the last one, which has no end.
//
// An interval is about half a job. With longer ones, each job would gain by waiting for the next fall in the rate.
type tariff struct {
	interval int64
	// rates holds those of all intervals, and sums the price of all time before each.
	rates, sums []int64
	// horizon is when every sequence has ended.
	horizon int64
}

func (t *tariff) last() int { return len(t.rates) - 1 }

func (t *tariff) whole() int64 { return t.sums[t.last()] }

func (t *tariff) intervalOf(time int64) int { return int(min(time/t.interval, int64(t.last()))) }

// until returns the price of all time before some.
func (t *tariff) until(time int64) int64 {
	i := t.intervalOf(time)
	return t.sums[i] + t.rates[i]*(time-int64(i)*t.interval)
}

// payment never rises with the completion.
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
	from, to = max(from, j.duration), min(to, t.horizon)
	if from > to {
		return never
	}
	// Until the due date it is best to wait, and once time is free it is not.
	from = max(from, min(j.due, to))
	to = min(to, max(from, int64(t.last())*t.interval+j.duration))
	return t.lower(min(t.charge(j, from), t.charge(j, to)), j, from, to)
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
