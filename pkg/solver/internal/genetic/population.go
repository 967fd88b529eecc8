package genetic

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

type member struct {
	sequence []int
	cost     int64
	// changed is set if the sequence may differ from the parent's, and so needs evaluating.
	changed bool
}

func (m *member) copyFrom(parent *member) {
	copy(m.sequence, parent.sequence)
	m.cost = parent.cost
	m.changed = false
}

// population holds two generations, which take turns so that breeding allocates nothing.
type population struct {
	run           *solver.Run
	members, next []member
	// indices is working memory for places in members.
	indices []int

	elite                       int
	crossoverRate, mutationRate float64
	crossover                   *crossover
}

// breed replaces the members with the next generation.
func (p *population) breed() {
	kept := p.keepElite()
	children := p.next[kept:]
	p.selectParents(children)
	p.crossPairs(children)
	p.mutateAndEvaluate(children)
	p.members, p.next = p.next, p.members
}

// keepElite copies the best distinct members to the next generation, and returns how many.
func (p *population) keepElite() (kept int) {
	byCost := p.indices
	for i := range byCost {
		byCost[i] = i
	}
	slices.SortFunc(byCost, func(a, b int) int {
		return cmp.Or(cmp.Compare(p.members[a].cost, p.members[b].cost), a-b)
	})

	for _, i := range byCost {
		if kept == p.elite {
			break
		}
		candidate := &p.members[i]
		isSame := func(m member) bool {
			return m.cost == candidate.cost && slices.Equal(m.sequence, candidate.sequence)
		}
		if !slices.ContainsFunc(p.next[:kept], isSame) {
			p.next[kept].copyFrom(candidate)
			kept++
		}
	}
	return kept
}

// selectParents fills children by stochastic universal sampling, in a random order.
func (p *population) selectParents(children []member) {
	worst := slices.MaxFunc(p.members, func(a, b member) int { return cmp.Compare(a.cost, b.cost) }).cost
	fitness := func(i int) float64 { return float64(1 + worst - p.members[i].cost) }
	total := 0.0
	for i := range p.members {
		total += fitness(i)
	}

	// The members lie end to end, each as long as its fitness. Evenly spaced pointers pick among them.
	spacing := total / float64(len(children))
	offset := p.run.Rand().Float64()
	picks := p.indices[:len(children)]
	parent := 0
	parentEnd := fitness(parent)
	for k := range picks {
		pointer := float64((offset + float64(k)) * spacing)
		for parentEnd <= pointer && parent < len(p.members)-1 {
			parent++
			parentEnd += fitness(parent)
		}
		picks[k] = parent
	}

	p.run.Rand().Shuffle(picks)
	for k, pick := range picks {
		children[k].copyFrom(&p.members[pick])
	}
}

func (p *population) crossPairs(children []member) {
	source := p.run.Rand()
	for k := 1; k < len(children); k += 2 {
		if source.Float64() < p.crossoverRate {
			a, b := &children[k-1], &children[k]
			p.crossover.cross(a.sequence, b.sequence)
			a.changed = true
			b.changed = true
		}
	}
}

func (p *population) mutateAndEvaluate(children []member) {
	source := p.run.Rand()
	for k := range children {
		child := &children[k]
		if source.Float64() < p.mutationRate {
			moveRandomJob(child.sequence, source)
			child.changed = true
		}

		// Spending nothing asks whether the run goes on, without reading the clock.
		if !p.run.Spend(0) {
			return
		}
		if child.changed {
			child.cost = dispatch.Submit(p.run, child.sequence)
		}
	}
}

// moveRandomJob takes one of at least two jobs to another position.
func moveRandomJob(sequence []int, source *random.Source) {
	n := len(sequence)
	from := source.IntN(n)
	to := (from + 1 + source.IntN(n-1)) % n

	job := sequence[from]
	if from < to {
		copy(sequence[from:to], sequence[from+1:])
	} else {
		copy(sequence[to+1:], sequence[to:from])
	}
	sequence[to] = job
}
