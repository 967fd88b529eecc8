package genetic

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/random"
)

// The values of the parameter "crossover".
const (
	nwox = "nwox" // non-wrapping order
	ox   = "ox"   // order
	pmx  = "pmx"  // partially matched
	upmx = "upmx" // uniform partially matched
	cx   = "cx"   // cycle
)

// crossover is one kind of crossover and its working memory.
type crossover struct {
	kind     string
	source   *random.Source
	upmxRate float64
	// parentA and parentB are copies, since the children take the parents' memory.
	parentA, parentB []int
	// placeA and placeB hold each job's position in a child.
	placeA, placeB []int
	// kept has one spare place, since every job is written to it whether it stays or not.
	kept []int
	// stays is 1 for a job that is not in the exchanged region.
	stays []int
}

func newCrossover(kind string, jobs int, source *random.Source, upmxRate float64) *crossover {
	return &crossover{
		kind:     kind,
		source:   source,
		upmxRate: upmxRate,
		parentA:  make([]int, jobs),
		parentB:  make([]int, jobs),
		placeA:   make([]int, jobs),
		placeB:   make([]int, jobs),
		kept:     make([]int, jobs+1),
		stays:    slices.Repeat([]int{1}, jobs),
	}
}

// cross turns two parents into two children in place.
func (c *crossover) cross(a, b []int) {
	copy(c.parentA, a)
	copy(c.parentB, b)

	// Every kind draws both cuts, needed or not; a seed's results depend on that.
	cut := c.source.IntN(len(a))
	otherCut := c.source.IntN(len(a))
	first := min(cut, otherCut)
	last := max(cut, otherCut)

	switch c.kind {
	case nwox, ox:
		wrap := c.kind == ox
		c.order(a, c.parentB, first, last, wrap)
		c.order(b, c.parentA, first, last, wrap)
	case pmx:
		c.match(a, b, first, last, 1)
	case upmx:
		c.match(a, b, 0, len(a)-1, c.upmxRate)
	case cx:
		c.cycle(a, b, cut)
	}
}

// order gives child the other parent's jobs at first..last. Its own remaining
// jobs fill the rest in order: from the left (NWOX), or wrapping round from
// just after the region (OX).
func (c *crossover) order(child, other []int, first, last int, wrap bool) {
	region := other[first : last+1]
	for _, job := range region {
		c.stays[job] = 0
	}
	count := 0
	for _, job := range child {
		c.kept[count] = job
		count += c.stays[job] // a branch here would often be mispredicted
	}
	for _, job := range region {
		c.stays[job] = 1
	}

	filledFirst, filledSecond := child[:first], child[last+1:]
	if wrap {
		filledFirst, filledSecond = filledSecond, filledFirst
	}
	copy(child[first:], region)
	copied := copy(filledFirst, c.kept[:count])
	copy(filledSecond, c.kept[copied:count])
}

// match gives each child the other parent's job at each position of
// first..last with some chance, by a swap within the child (PMX and UPMX).
func (c *crossover) match(a, b []int, first, last int, chance float64) {
	for k := range a {
		c.placeA[a[k]] = k
		c.placeB[b[k]] = k
	}
	for k := first; k <= last; k++ {
		if chance == 1 || c.source.Float64() < chance {
			swapInto(a, c.placeA, c.parentB[k], k)
			swapInto(b, c.placeB, c.parentA[k], k)
		}
	}
}

// swapInto brings a job to a position of child, and keeps the jobs' places up to date.
func swapInto(child, places []int, job, to int) {
	from := places[job]
	displaced := child[to]
	child[from], child[to] = displaced, job
	places[displaced], places[job] = from, to
}

// cycle exchanges the positions of the cycle through start (CX).
func (c *crossover) cycle(a, b []int, start int) {
	for k, job := range a {
		c.placeA[job] = k
	}

	k := start
	for {
		a[k], b[k] = b[k], a[k]
		k = c.placeA[c.parentB[k]]
		if k == start {
			return
		}
	}
}
