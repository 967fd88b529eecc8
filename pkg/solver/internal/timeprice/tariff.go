package timeprice

import (
	"math"
	"slices"
)

// tariff is the price of machine time. Its rate is constant within each
// interval, never rises, and is 0 in the last one, which has no end.
type tariff struct {
	interval int64
	// rates holds those of all intervals but the last, and sums the price of all time before each.
	rates, sums []int64
	// horizon is when every sequence has ended.
	horizon int64
}

func (t *tariff) whole() int64 { return t.sums[len(t.sums)-1] }

func (t *tariff) intervalOf(time int64) int { return int(min(time/t.interval, int64(len(t.rates)))) }

func (t *tariff) rate(interval int) int64 {
	if interval < len(t.rates) {
		return t.rates[interval]
	}
	return 0
}

// until returns the price of all time before some.
func (t *tariff) until(time int64) int64 {
	i := t.intervalOf(time)
	return t.sums[i] + t.rate(i)*(time-int64(i)*t.interval)
}

// never is the charge for an interval in which a job cannot be.
const never = math.MaxInt64 / 4

// lowestCharges returns the least that a job can cost and pay. It fills lowest with that for each
// interval in which the moment can lie that comes some time before the job's completion.
func (t *tariff) lowestCharges(j job, before int64, lowest []int64) int64 {
	for i := range lowest {
		lowest[i] = never
	}
	try := func(completion int64) {
		if completion < j.duration || completion > t.horizon {
			return
		}
		charge := j.weight*max(0, completion-j.due) + t.until(completion) - t.until(completion-j.duration)
		i := t.intervalOf(completion - before)
		lowest[i] = min(lowest[i], charge)
		if i > 0 && completion-before == int64(i)*t.interval {
			lowest[i-1] = min(lowest[i-1], charge)
		}
	}

	// The charge is linear but where the job meets its due date, or one of its ends meets that of an interval.
	try(j.due)
	try(t.horizon)
	for i := range lowest {
		try(int64(i) * t.interval)
		try(int64(i)*t.interval + j.duration)
	}
	return slices.Min(lowest)
}
