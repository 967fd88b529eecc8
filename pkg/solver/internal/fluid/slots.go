package fluid

import (
	"cmp"
	"math"
	"slices"
)

// With release dates the price can rise as well as fall, which the market cannot do. So time is cut into
// slots and the jobs into pieces of one slot each, and the prices are those of the best assignment.

// Slots returns into how many the time of some jobs is cut. The work grows with their cube.
func Slots(jobs int) int { return min(2*jobs+8, 600) }

// assignSlots gives up, with the pieces that it has placed so far, when goesOn says so.
func assignSlots(jobs []flow, goesOn func(work int) bool) equilibrium {
	byRelease := make([]int, len(jobs))
	for j := range jobs {
		byRelease[j] = j
	}
	slices.SortStableFunc(byRelease, func(a, b int) int { return cmp.Compare(jobs[a].release, jobs[b].release) })
	var end float64
	for _, j := range byRelease {
		end = max(end, jobs[j].release) + jobs[j].duration
	}
	a := newAssignment(jobs, Slots(len(jobs)), end)

	// What rounding gives to a job is taken from the next, so a short job may have no piece.
	var owed float64
	for _, j := range byRelease {
		for owed += jobs[j].duration; owed > a.interval/2; owed -= a.interval {
			if !goesOn(a.place(j)) {
				return a.equilibrium()
			}
		}
	}
	return a.equilibrium()
}

const free = -1

// assignment is solved by shortest augmenting paths, a piece at a time.
type assignment struct {
	jobs     []flow
	interval float64
	// holders has the job in each slot. prices are for a unit of time.
	holders []int
	prices  []float64

	// These are for one search: each slot's distance, the slot from which it is reached, and those still open.
	distances []float64
	from      []int
	open      []int
	// scanned holds for each job the last search that looked at its slots, counted from 1.
	scanned  []int
	searches int
}

func newAssignment(jobs []flow, slots int, end float64) *assignment {
	// Rounding can leave a piece or two beyond the end.
	const spare = 4
	return &assignment{
		jobs:      jobs,
		interval:  end / float64(slots-spare),
		holders:   slices.Repeat([]int{free}, slots),
		prices:    make([]float64, slots),
		distances: make([]float64, slots),
		from:      make([]int, slots),
		scanned:   make([]int, len(jobs)),
	}
}

func (a *assignment) middleOf(slot int) float64 { return float64((float64(slot) + 0.5) * a.interval) }

func (a *assignment) firstSlot(job flow) int { return int(job.release/a.interval + 0.5) }

// charge is what a unit of a job costs and pays in a slot.
func (a *assignment) charge(job flow, slot int) float64 {
	return float64(job.density()*max(0, a.middleOf(slot)-job.lastMiddle())) + a.prices[slot]
}

// place adds a piece of a job, and returns the work done.
func (a *assignment) place(newcomer int) (work int) {
	a.searches++
	a.open = a.open[:0]
	for slot := range a.holders {
		a.open, a.distances[slot] = append(a.open, slot), math.Inf(1)
	}
	var closed []int
	job, slot, base := newcomer, free, 0.0
	for {
		work += 5 * len(a.open)
		a.scan(job, slot, base)
		slot = a.takeNearest()
		if slot == free {
			return work
		}
		if a.holders[slot] == free {
			break
		}
		closed = append(closed, slot)
		job = a.holders[slot]
		base = a.distances[slot] - a.charge(a.jobs[job], slot)
	}

	for _, passed := range closed {
		a.prices[passed] += a.distances[slot] - a.distances[passed]
	}
	for ; a.from[slot] != free; slot = a.from[slot] {
		a.holders[slot] = a.holders[a.from[slot]]
	}
	a.holders[slot] = newcomer
	return work
}

// scan lets a piece of a job leave a slot for any that is open. The job's other pieces would find nothing new.
func (a *assignment) scan(job, from int, base float64) {
	if a.scanned[job] == a.searches {
		return
	}
	a.scanned[job] = a.searches
	flow := a.jobs[job]
	first, density, lastMiddle := a.firstSlot(flow), flow.density(), flow.lastMiddle()
	for _, slot := range a.open {
		distance := base + float64(density*max(0, a.middleOf(slot)-lastMiddle)) + a.prices[slot]
		if slot >= first && distance < a.distances[slot] {
			a.distances[slot], a.from[slot] = distance, from
		}
	}
}

// takeNearest closes the nearest open slot, a free one if it can. It returns free if none is within reach.
func (a *assignment) takeNearest() int {
	best, least := -1, math.Inf(1)
	for i, slot := range a.open {
		distance := a.distances[slot]
		isFreerTie := distance == least && best >= 0 && a.holders[slot] == free && a.holders[a.open[best]] != free
		if distance < least || isFreerTie {
			best, least = i, distance
		}
	}
	if best < 0 {
		return free
	}
	slot := a.open[best]
	a.open = slices.Delete(a.open, best, best+1)
	return slot
}

// equilibrium puts a job that has no piece where it would pay least.
func (a *assignment) equilibrium() equilibrium {
	e := equilibrium{interval: a.interval, middles: make([]float64, len(a.jobs)), prices: []float64{a.prices[0]}}
	pieces := make([]float64, len(a.jobs))
	for slot, job := range a.holders {
		e.prices = append(e.prices, (a.prices[slot]+a.prices[min(slot+1, len(a.prices)-1)])/2)
		if job != free {
			e.middles[job] += a.middleOf(slot)
			pieces[job]++
		}
	}
	for j, job := range a.jobs {
		if pieces[j] > 0 {
			e.middles[j] /= pieces[j]
			continue
		}
		best := min(a.firstSlot(job), len(a.prices)-1)
		for slot := best + 1; slot < len(a.prices); slot++ {
			if a.charge(job, slot) < a.charge(job, best) {
				best = slot
			}
		}
		e.middles[j] = a.middleOf(best)
	}
	return e
}
