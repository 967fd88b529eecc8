package genetic

import "github.com/wtgrid/wtgrid/pkg/random"

// mixer holds the crossovers' working memory. Each turns two parents into two
// children in place.
type mixer struct {
	source           *random.Source
	upmxRate         float64
	parentA, parentB []int
	placeA, placeB   []int
	kept             []int
	// stays is 1 for a job that is not in the exchanged region.
	stays []int
}

func newMixer(n int, source *random.Source, upmxRate float64) *mixer {
	m := &mixer{source: source, upmxRate: upmxRate, kept: make([]int, n+1)}
	for _, buffer := range []*[]int{&m.parentA, &m.parentB, &m.placeA, &m.placeB, &m.stays} {
		*buffer = make([]int, n)
	}
	for job := range m.stays {
		m.stays[job] = 1
	}
	return m
}

func (m *mixer) operator(name string) func(a, b []int) {
	return func(a, b []int) {
		copy(m.parentA, a)
		copy(m.parentB, b)
		first, last := m.source.IntN(len(a)), m.source.IntN(len(a))
		switch name {
		case "nwox", "ox":
			m.order(a, m.parentB, min(first, last), max(first, last), name == "ox")
			m.order(b, m.parentA, min(first, last), max(first, last), name == "ox")
		case "pmx":
			m.match(a, b, min(first, last), max(first, last), 1)
		case "upmx":
			m.match(a, b, 0, len(a)-1, m.upmxRate)
		case "cx":
			m.cycle(a, b, first)
		}
	}
}

// order gives child the other parent's jobs at first..last. Its own remaining
// jobs fill the rest in order: from the left (NWOX), or wrapping round from
// just after the region (OX).
func (m *mixer) order(child, other []int, first, last int, wrap bool) {
	region := other[first : last+1]
	for _, job := range region {
		m.stays[job] = 0
	}
	count := 0
	for _, job := range child {
		m.kept[count] = job
		count += m.stays[job]
	}
	for _, job := range region {
		m.stays[job] = 1
	}
	copy(child[first:], region)
	if kept := m.kept[:count]; wrap {
		copy(child[:first], kept[copy(child[last+1:], kept):])
	} else {
		copy(child[last+1:], kept[copy(child[:first], kept):])
	}
}

// match gives each child the other parent's job at each position of
// first..last with some chance, by a swap within the child (PMX and UPMX).
func (m *mixer) match(a, b []int, first, last int, chance float64) {
	for k := range a {
		m.placeA[a[k]], m.placeB[b[k]] = k, k
	}
	bring := func(child, places []int, job, to int) {
		from, displaced := places[job], child[to]
		child[from], child[to] = displaced, job
		places[displaced], places[job] = from, to
	}
	for k := first; k <= last; k++ {
		if chance == 1 || m.source.Float64() < chance {
			bring(a, m.placeA, m.parentB[k], k)
			bring(b, m.placeB, m.parentA[k], k)
		}
	}
}

// cycle exchanges the positions of the cycle through start (CX).
func (m *mixer) cycle(a, b []int, start int) {
	for k, job := range a {
		m.placeA[job] = k
	}
	for k := start; ; {
		a[k], b[k] = b[k], a[k]
		if k = m.placeA[m.parentB[k]]; k == start {
			return
		}
	}
}
