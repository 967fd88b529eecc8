package beam

import (
	"cmp"
	"math"
	"slices"
)

// lookAhead is how many jobs from the frontier on may come next.
const lookAhead = 6

// candidate is a state of the next layer. A lower score is more promising.
type candidate struct {
	link
	key   uint64
	cost  int64
	score float64
}

// chooser picks the next layer's states.
type chooser struct {
	*Search
	width      int
	candidates []candidate
	// placeOf finds the candidate with a set of jobs, of which only the cheapest is needed.
	placeOf map[uint64]int
	// A candidate must score below cutoff. spread is how far that was above the last layer's best.
	cutoff, spread float64
	// relevant has the passed jobs that can make a difference in this layer.
	relevant []uint64
	waiting  []int
	regrets  []float64
}

func newChooser(s *Search, width int) *chooser {
	return &chooser{
		Search:   s,
		width:    width,
		placeOf:  map[uint64]int{},
		spread:   math.Inf(1),
		relevant: make([]uint64, s.words),
	}
}

func (c *chooser) choose(l *layer) []link {
	c.markRelevant(l)
	c.gather(l, true)
	if len(c.candidates) == 0 {
		c.gather(l, false) // the better twins of all were cut earlier
	}
	c.trim()
	if len(c.candidates) == c.width {
		c.spread = c.candidates[c.width-1].score - c.candidates[0].score
	}
	links := make([]link, len(c.candidates))
	for i, candidate := range c.candidates {
		links[i] = candidate.link
	}
	return links
}

// markRelevant leaves out the jobs that every state has passed over, and that are far from their turn.
// On a tight instance those are nearly half of all.
func (c *chooser) markRelevant(l *layer) {
	byAll := slices.Clone(c.passedBy(l, 0))
	clear(c.relevant)
	earliest, latest := l.states[0].time, l.states[0].time
	for place, st := range l.states {
		earliest, latest = min(earliest, st.time), max(latest, st.time)
		for i, word := range c.passedBy(l, place) {
			byAll[i] &= word
			c.relevant[i] |= word
		}
	}

	c.waiting = members(c.waiting[:0], byAll, byAll)
	c.regrets = c.regrets[:0]
	leastHaste := math.Inf(1)
	for _, j := range c.waiting {
		// haste is what the job loses by going now; 0 if it loses by waiting.
		var haste float64
		regret := c.regret(j, float64(earliest))
		if regret == c.regret(j, float64(latest)) {
			haste = min(c.excess(j, float64(earliest)), c.excess(j, float64(latest))) - regret
		}
		c.regrets = append(c.regrets, haste)
		leastHaste = min(leastHaste, haste)
	}
	for i, j := range c.waiting {
		if c.regrets[i] > max(leastHaste, 0)+float64(2*c.spread) {
			c.relevant[j/64] &^= 1 << (j % 64)
		}
	}
}

func (c *chooser) gather(l *layer, skipDominated bool) {
	c.candidates = c.candidates[:0]
	clear(c.placeOf)
	c.cutoff = math.Inf(1)
	for place := range l.states {
		st := &l.states[place]
		now := float64(st.time)
		consider := func(j int, score float64) {
			score += c.excess(j, now)
			if score < c.cutoff && (!skipDominated || !c.isDominated(st, j)) {
				c.add(st, link{parent: int32(place), job: int32(j)}, score)
			}
		}

		c.waiting = members(c.waiting[:0], c.passedBy(l, place), c.relevant)
		c.regrets = c.regrets[:0]
		score := st.excess
		for _, j := range c.waiting {
			regret := c.regret(j, now)
			c.regrets = append(c.regrets, regret)
			score += regret
		}
		for i, j := range c.waiting {
			consider(j, score-c.regrets[i])
		}
		for j := st.frontier; j < min(st.frontier+lookAhead, len(c.jobs)); j++ {
			consider(j, score)
			score += c.regret(j, now+c.leeway)
		}
	}
}

// isDominated reports whether a job had better come before a state's last than after it.
func (c *chooser) isDominated(st *state, j int) bool {
	if st.last < 0 {
		return false
	}
	last, next := &c.jobs[st.last], &c.jobs[j]
	end := st.time + next.processing
	after := last.costAt(st.time) + next.costAt(end)
	before := next.costAt(end-last.processing) + last.costAt(end)
	return before < after || before == after && j < st.last
}

func (c *chooser) add(parent *state, l link, score float64) {
	job := &c.jobs[l.job]
	added := candidate{
		link:  l,
		key:   parent.key + c.keys[l.job],
		cost:  parent.cost + job.costAt(parent.time+job.processing),
		score: score,
	}
	if place, known := c.placeOf[added.key]; known {
		rival := &c.candidates[place]
		added.score = min(added.score, rival.score)
		if added.cost < rival.cost {
			*rival = added
		}
		return
	}
	c.placeOf[added.key] = len(c.candidates)
	c.candidates = append(c.candidates, added)
	if len(c.candidates) < 2*c.width {
		return
	}
	c.trim()
	c.cutoff = c.candidates[c.width-1].score
	clear(c.placeOf)
	for place, kept := range c.candidates {
		c.placeOf[kept.key] = place
	}
}

// trim keeps the best candidates, in order.
func (c *chooser) trim() {
	slices.SortFunc(c.candidates, func(a, b candidate) int {
		if a.score != b.score {
			return cmp.Compare(a.score, b.score)
		}
		return cmp.Compare(a.key, b.key)
	})
	c.candidates = c.candidates[:min(len(c.candidates), c.width)]
}
