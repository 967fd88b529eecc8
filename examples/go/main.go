// This is wtgrid's whole command line, with one more solver.
package main

import (
	"time"

	"github.com/wtgrid/wtgrid/cli"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func main() {
	solver.Register(solver.Definition{
		Name: "swaps", Summary: "random swaps that keep what is no worse", Iteration: "one swap tried",
		Revision: 1, DefaultBudget: solver.Budget{Time: time.Second}, Solver: solver.Func(swaps),
	})
	cli.Main()
}

func swaps(run *solver.Run) error {
	in, random := run.Instance(), run.Rand()
	sequence := random.Perm(in.Size())
	run.Offer(sequence, in.Evaluate(sequence))
	for run.Next() && run.Spend(1) {
		a, b := random.IntN(in.Size()), random.IntN(in.Size())
		sequence[a], sequence[b] = sequence[b], sequence[a]
		if cost := in.Evaluate(sequence); cost <= run.Best() {
			run.Offer(sequence, cost)
		} else {
			sequence[a], sequence[b] = sequence[b], sequence[a]
		}
	}
	return nil
}
