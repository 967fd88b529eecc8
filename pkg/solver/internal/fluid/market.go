package fluid

import (
	"cmp"
	"math"
	"slices"
)

// flow is a job whose duration and weight are above 0. Its release is when its setup may begin.
type flow struct{ duration, weight, due, release float64 }

func (j flow) density() float64 { return j.weight / j.duration }

// lastMiddle is the latest that the job's middle can be without cost.
func (j flow) lastMiddle() float64 { return j.due - j.duration/2 }

const (
	mostIntervals = 2048
	// rounds is how often the prices are adjusted.
	rounds = 300
	// A round multiplies a slope by at most about 1 + rate; the rate falls from the first to the last.
	firstRate, rateDecay = 0.3, 0.988
)

// market holds prices at the ends of equal intervals of time. The price falls
// through each interval by its slope, which is never negative, to 0 at the horizon.
type market struct {
	jobs []flow
	// byDue has the latest due first.
	byDue    []int
	interval float64
	slopes   []slope
	prices   []float64
	// loads is the duration of the jobs that choose each point, and middles each job's choice.
	loads, middles []float64
	hull           []int
}

// slope is the fall in price over one interval, with running means of its excess demand and of that squared.
type slope struct{ fall, excess, square float64 }

// equilibrate moves the prices until supply meets demand, or stopped says so.
func (m *market) equilibrate(stopped func() bool) equilibrium {
	m.choose()
	rate := firstRate
	for round := 0; round < rounds && !stopped(); round++ {
		m.adjust(rate)
		m.choose()
		rate *= rateDecay
	}
	return equilibrium{interval: m.interval, prices: m.prices, middles: m.middles}
}

func newMarket(jobs []flow) *market {
	intervals := min(2*len(jobs), mostIntervals)
	m := &market{
		jobs:    jobs,
		slopes:  make([]slope, intervals),
		prices:  make([]float64, intervals+1),
		loads:   make([]float64, intervals+1),
		middles: make([]float64, len(jobs)),
	}
	var horizon float64
	for j, job := range jobs {
		horizon += job.duration
		m.byDue = append(m.byDue, j)
	}
	m.interval = horizon / float64(intervals)

	// If all were late, the densest would go first, and the price would fall by each one's density.
	byDensity := slices.Clone(jobs)
	slices.SortStableFunc(byDensity, func(a, b flow) int { return cmp.Compare(b.density(), a.density()) })
	var end float64
	next := 0
	for i := range m.slopes {
		for next < len(jobs)-1 && end+byDensity[next].duration <= float64(float64(i)*m.interval) {
			end += byDensity[next].duration
			next++
		}
		m.slopes[i].fall = byDensity[next].density() * m.interval
	}
	slices.SortStableFunc(m.byDue, func(a, b int) int {
		return cmp.Compare(jobs[b].lastMiddle(), jobs[a].lastMiddle())
	})
	return m
}

// adjust raises each slope if the jobs that choose a time before it do not fit there, and else lowers it.
// Each step is scaled by the size of that slope's recent excess, as in Adam, since those differ a hundredfold.
func (m *market) adjust(rate float64) {
	// A slope must not fall so low that it cannot come back.
	least := m.prices[0] / float64(len(m.slopes)) * 1e-4
	noise := m.interval / 10
	var load float64
	for i := range m.slopes {
		s := &m.slopes[i]
		load += m.loads[i]
		excess := load - float64((float64(i)+0.5)*m.interval)
		if s.square == 0 {
			s.square = excess * excess
		}
		s.excess = (s.excess + excess) / 2
		s.square = float64(0.85*s.square) + float64(0.15*excess*excess)
		step := max(-1, min(1, rate*s.excess/(math.Sqrt(s.square)+noise)))
		s.fall = max(s.fall, least) * (2 + step) / (2 - step)
	}
}

// choose lets every job take its cheapest time: its due date, or a later point
// on the lower convex hull of the prices from there on.
func (m *market) choose() {
	last := len(m.slopes)
	for i := last - 1; i >= 0; i-- {
		m.prices[i] = m.prices[i+1] + m.slopes[i].fall
	}
	clear(m.loads)
	m.hull = append(m.hull[:0], last)
	next := last - 1
	for _, j := range m.byDue {
		job := m.jobs[j]
		due := min(max(job.lastMiddle()/m.interval, 0), float64(last))
		for ; float64(next) >= due; next-- {
			m.extendHull(next)
		}

		before := min(int(due), last-1)
		share := due - float64(before)
		onTime := m.prices[before] - float64(share*m.slopes[before].fall)
		perInterval := job.density() * m.interval
		point := m.cheapestPoint(perInterval)
		if m.prices[point]+float64(perInterval*(float64(point)-due)) < onTime {
			m.loads[point] += job.duration
			m.middles[j] = float64(point) * m.interval
			continue
		}
		m.loads[before] += float64(job.duration * (1 - share))
		m.loads[before+1] += float64(job.duration * share)
		m.middles[j] = due * m.interval
	}
}

// extendHull adds a point before all others.
func (m *market) extendHull(point int) {
	for len(m.hull) >= 2 {
		near, far := m.hull[len(m.hull)-1], m.hull[len(m.hull)-2]
		fallBefore := (m.prices[point] - m.prices[near]) * float64(far-near)
		fallAfter := (m.prices[near] - m.prices[far]) * float64(near-point)
		if fallBefore > fallAfter {
			break
		}
		m.hull = m.hull[:len(m.hull)-1]
	}
	m.hull = append(m.hull, point)
}

// cheapestPoint returns where on the hull waiting stops paying for a job that loses so much in each interval.
func (m *market) cheapestPoint(perInterval float64) int {
	low, high := 0, len(m.hull)-1
	for low < high {
		middle := (low + high) / 2
		early, late := m.hull[middle+1], m.hull[middle]
		if m.prices[early]-m.prices[late] <= perInterval*float64(late-early) {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return m.hull[low]
}
