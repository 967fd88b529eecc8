package ils

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/random"
)

// pool keeps the best of some rounds that ended far apart, and breeds the next round's start from them.
type pool struct {
	size    int
	members []member
}

type member struct {
	sequence []int
	cost     int64
}

func (p *pool) isFull() bool { return len(p.members) == p.size }

// add lets a sequence take the place of a worse one: of its like if there is one, and otherwise of the worst.
func (p *pool) add(sequence []int, cost int64) {
	added := member{sequence: slices.Clone(sequence), cost: cost}
	if !p.isFull() {
		p.members = append(p.members, added)
		return
	}
	rival := slices.IndexFunc(p.members, added.isLike)
	if rival < 0 {
		rival = 0
		for i, m := range p.members {
			if m.cost > p.members[rival].cost {
				rival = i
			}
		}
	}
	if cost < p.members[rival].cost {
		p.members[rival] = added
	}
}

// isLike reports whether two sequences cost the same, or have nine tenths of their setups in common.
func (m member) isLike(other member) bool {
	n := len(m.sequence)
	next := make([]int, n)
	for k := 1; k < n; k++ {
		next[m.sequence[k-1]] = m.sequence[k]
	}
	var different int
	for k := 1; k < n; k++ {
		if next[other.sequence[k-1]] != other.sequence[k] {
			different++
		}
	}
	return m.cost == other.cost || 10*different < n
}

// breed keeps a stretch of one member in its place, and puts the other jobs in the order of another member.
func (p *pool) breed(source *random.Source) []int {
	parents := source.Perm(len(p.members))
	mother, father := p.members[parents[0]].sequence, p.members[parents[1]].sequence
	n := len(mother)
	a, b := source.IntN(n), source.IntN(n)
	from, to := min(a, b), max(a, b)
	if source.IntN(2) == 0 {
		from, to = 0, n/5+source.IntN(3*n/5+1)
	}

	kept := make([]bool, n)
	for _, job := range mother[from:to] {
		kept[job] = true
	}
	others := slices.DeleteFunc(slices.Clone(father), func(job int) bool { return kept[job] })
	return slices.Insert(others, from, mother[from:to]...)
}
