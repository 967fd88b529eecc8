package dynasearch

import "github.com/wtgrid/wtgrid/pkg/solver"

// search holds a sequence and the working memory of its descent.
type search struct {
	run                      *solver.Run
	processing, weights, due []int64
	jobs                     []int

	// At index k, these hold the sums over the first k positions of processing
	// time, of weighted tardiness, and of the tardy jobs' weights.
	end, cost, tardyWeight []int64
	// gain[k] is the most that swaps within the first k positions can gain. To
	// that end position k−1 swaps with partner[k], which is k−1 itself if it stays.
	gain    []int64
	partner []int
}

func newSearch(run *solver.Run, jobs []int) *search {
	in := run.Instance()
	prefixes := len(jobs) + 1
	return &search{
		run:         run,
		processing:  in.Processing(),
		weights:     in.Weights(),
		due:         in.Due(),
		jobs:        jobs,
		end:         make([]int64, prefixes),
		cost:        make([]int64, prefixes),
		tardyWeight: make([]int64, prefixes),
		gain:        make([]int64, prefixes),
		partner:     make([]int, prefixes),
	}
}

func (s *search) costOf(job int, end int64) int64 { return s.weights[job] * max(0, end-s.due[job]) }

// sumPrefixes brings the sums up to date, and returns the objective.
func (s *search) sumPrefixes() int64 {
	for k, job := range s.jobs {
		end := s.end[k] + s.processing[job]
		s.end[k+1] = end
		s.cost[k+1] = s.cost[k] + s.costOf(job, end)
		s.tardyWeight[k+1] = s.tardyWeight[k]
		if end > s.due[job] {
			s.tardyWeight[k+1] += s.weights[job]
		}
	}
	return s.cost[len(s.jobs)]
}

// transposeOnTime transposes neighbours at random where both stay on time, since no descent would.
func (s *search) transposeOnTime() {
	const oneIn = 3
	var now int64
	for k := 1; k < len(s.jobs); k++ {
		a, b := s.jobs[k-1], s.jobs[k]
		bothOnTime := now+s.processing[a]+s.processing[b] <= min(s.due[a], s.due[b])
		if bothOnTime && s.run.Rand().IntN(oneIn) == 0 {
			s.jobs[k-1], s.jobs[k] = b, a
		}
		now += s.processing[s.jobs[k-1]]
	}
}

// kick swaps random pairs of jobs.
func (s *search) kick(swaps int) {
	source := s.run.Rand()
	n := len(s.jobs)
	for range swaps {
		a := source.IntN(n)
		b := (a + 1 + source.IntN(n-1)) % n
		s.jobs[a], s.jobs[b] = s.jobs[b], s.jobs[a]
	}
}

// descend improves the sequence until no swap helps or the run stops, and returns its objective.
func (s *search) descend() int64 {
	for {
		cost := s.sumPrefixes()
		s.run.Offer(s.jobs, cost)

		planned := s.planSwaps()
		if !planned || s.gain[len(s.jobs)] == 0 {
			return cost
		}
		s.makeSwaps()
	}
}

// planSwaps fills gain and partner with the most gainful set of swaps whose
// ranges do not overlap. It reports false if the run stopped first.
func (s *search) planSwaps() bool {
	const positionsPerClockCheck = 32
	for b := range s.jobs {
		if b%positionsPerClockCheck == 0 && s.run.Stopped() {
			return false
		}
		if !s.run.Spend(int64(b)) {
			return false
		}
		s.gain[b+1], s.partner[b+1] = s.bestPartner(b)
	}
	return true
}

// bestPartner returns the most that the positions up to and including b can gain, and the one that b then swaps with.
func (s *search) bestPartner(b int) (best int64, partner int) {
	best = s.gain[b]
	partner = b
	later := s.jobs[b]
	for a, earlier := range s.jobs[:b] {
		// The gain is the cost of positions a to b, less their cost after the swap: first that of the two ends.
		gain := s.gain[a] + s.cost[b+1] - s.cost[a]
		gain -= s.costOf(later, s.end[a]+s.processing[later])
		gain -= s.costOf(earlier, s.end[b+1])

		// The jobs between cost at least this, since their cost is convex in the shift.
		shift := s.processing[later] - s.processing[earlier]
		leastBetween := max(0, s.cost[b]-s.cost[a+1]+shift*(s.tardyWeight[b]-s.tardyWeight[a+1]))
		if gain-leastBetween <= best {
			continue
		}

		for k := b - 1; k > a && gain > best; k-- {
			gain -= s.costOf(s.jobs[k], s.end[k+1]+shift)
		}
		if gain > best {
			best, partner = gain, a
		}
	}
	return best, partner
}

// makeSwaps carries out the plan, from the back.
func (s *search) makeSwaps() {
	for k := len(s.jobs); k > 0; k = s.partner[k] {
		a, b := s.partner[k], k-1
		s.jobs[a], s.jobs[b] = s.jobs[b], s.jobs[a]
	}
}
