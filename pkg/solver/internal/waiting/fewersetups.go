package waiting

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// FewerSetups returns a sequence with the same objective, and as little setup time as it finds in
// some moves or until goesOn says no. It serves instances without release dates too.
func FewerSetups(in *problem.Instance, sequence []int, moves int64, goesOn func() bool) []int {
	if !in.HasSetups() || in.Size() < 2 {
		return sequence
	}
	a := newAnnealer(in, random.New(1), sequence)
	a.leastCost, a.season = a.best.cost, a.againstSetups
	for a.moves < moves && a.best.setups > 0 && goesOn() {
		a.step()
	}
	return a.bestSequence()
}

// againstSetups lets some rounds pass through later sequences, and keeps others too cold for that.
func (a *annealer) againstSetups() (hot, cold climate) {
	const coldest = 0.1
	setup := max(a.anySetup, 1)
	temperature := a.between(coldest, max(1, 3*a.usualWeight*setup))
	hot = climate{temperature: temperature, setupPrice: temperature / (setup * a.between(0.1, 0.6))}
	return hot, climate{temperature: temperature / 100, setupPrice: hot.setupPrice / 10}
}
