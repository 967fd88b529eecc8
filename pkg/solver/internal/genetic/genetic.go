// Package genetic has Cicirello's genetic algorithm and the five crossovers he compared.
package genetic

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

// Definition returns the genetic algorithm as a solver.
func Definition() solver.Definition {
	return solver.Definition{
		Name: "ga", Summary: "genetic algorithm on permutations (Cicirello 2006)",
		Iteration: "one generation", Revision: 1, DefaultBudget: solver.Budget{Iterations: 1000}, Solver: solver.Func(evolve),
		Params: []solver.Param{
			solver.ChoiceParam("crossover", []string{"nwox", "ox", "pmx", "upmx", "cx"}, "how two parents are mixed"),
			solver.IntParam("population", 100, 2, 10_000, "sequences in a generation"),
			solver.IntParam("elite", 3, 0, 10_000, "best distinct sequences that survive unchanged; one place always stays open"),
			solver.FloatParam("crossover_rate", 0.95, 0, 1, "chance that a pair is crossed"),
			solver.FloatParam("mutation_rate", 0.65, 0, 1, "chance that a child has one job moved"),
			solver.FloatParam("upmx_rate", 0.33, 0, 1, "chance that upmx exchanges at a position"),
		},
	}
}

type member struct {
	sequence []int
	cost     int64
	changed  bool
}

type population struct {
	run                         *solver.Run
	members, next               []member
	order                       []int
	elite                       int
	crossoverRate, mutationRate float64
	cross                       func(a, b []int)
}

func evolve(run *solver.Run) error {
	n, size := run.Instance().Size(), run.Int("population")
	p := population{
		run: run, order: make([]int, size), elite: min(run.Int("elite"), size-1),
		crossoverRate: run.Float("crossover_rate"), mutationRate: run.Float("mutation_rate"),
		cross: newMixer(n, run.Rand(), run.Float("upmx_rate")).operator(run.Choice("crossover")),
	}
	for range size {
		sequence := run.Rand().Perm(n)
		p.members = append(p.members, member{sequence: sequence, cost: dispatch.Submit(run, sequence)})
		p.next = append(p.next, member{sequence: make([]int, n)})
		if run.Stopped() {
			return nil
		}
	}
	for n > 1 && run.Next() {
		children := p.next[p.keepElite():]
		p.selectParents(children)
		p.vary(children)
		p.members, p.next = p.next, p.members
	}
	return nil
}

func (m *member) become(parent *member) {
	copy(m.sequence, parent.sequence)
	m.cost, m.changed = parent.cost, false
}

// keepElite copies the best distinct members to the next generation, and returns how many.
func (p *population) keepElite() (kept int) {
	for i := range p.order {
		p.order[i] = i
	}
	slices.SortFunc(p.order, func(a, b int) int { return cmp.Or(cmp.Compare(p.members[a].cost, p.members[b].cost), a-b) })
	for _, i := range p.order {
		if kept == p.elite {
			break
		}
		candidate := &p.members[i]
		if !slices.ContainsFunc(p.next[:kept], func(m member) bool {
			return m.cost == candidate.cost && slices.Equal(m.sequence, candidate.sequence)
		}) {
			p.next[kept].become(candidate)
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
	spacing, offset := total/float64(len(children)), p.run.Rand().Float64()
	picks := p.order[:len(children)]
	parent, reach := 0, fitness(0)
	for k := range picks {
		for pointer := float64((offset + float64(k)) * spacing); reach <= pointer && parent < len(p.members)-1; {
			parent++
			reach += fitness(parent)
		}
		picks[k] = parent
	}
	p.run.Rand().Shuffle(picks)
	for k, pick := range picks {
		children[k].become(&p.members[pick])
	}
}

func (p *population) vary(children []member) {
	source := p.run.Rand()
	for k := 1; k < len(children); k += 2 {
		if source.Float64() < p.crossoverRate {
			p.cross(children[k-1].sequence, children[k].sequence)
			children[k-1].changed, children[k].changed = true, true
		}
	}
	for k := range children {
		child := &children[k]
		if source.Float64() < p.mutationRate {
			n := len(child.sequence)
			from := source.IntN(n)
			to, job := (from+1+source.IntN(n-1))%n, child.sequence[from]
			child.sequence = slices.Insert(slices.Delete(child.sequence, from, from+1), to, job)
			child.changed = true
		}
		if !p.run.Spend(0) {
			return
		}
		if child.changed {
			child.cost = dispatch.Submit(p.run, child.sequence)
		}
	}
}
