package solver_test

import (
	"context"
	"fmt"

	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/solver"
	_ "github.com/wtgrid/wtgrid/pkg/solver/builtin"
)

func ExampleSolve() {
	in, err := generate.Instance(generate.Params{Jobs: 20, Tau: 0.6, R: 0.25, Eta: 0.25, Seed: 1})
	if err != nil {
		panic(err)
	}
	for _, name := range []string{"atcs", "exact"} {
		result, err := solver.Solve(context.Background(), solver.Job{Instance: in, Solver: name, Seed: 1})
		if err != nil {
			panic(err)
		}
		fmt.Println(name, result.Objective, result.Optimal())
	}
	// Output:
	// atcs 7880 false
	// exact 4146 true
}
