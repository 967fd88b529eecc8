// This runs a small sweep, and prints from its results. Running it again resumes.
package main

import (
	"context"
	"fmt"
	"log"

	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/sweep"
)

func main() {
	ctx := context.Background()
	grid := generate.Grid{Jobs: []int{40}, Tau: []float64{0.6, 0.9}, R: []float64{0.25}, Eta: []float64{0.75}, Count: 5}
	experiment, err := sweep.Build(ctx, sweep.Spec{
		Name:       "example",
		Generate:   []generate.Grid{grid},
		Algorithms: []sweep.Algorithm{{Solver: "atcs"}, {Solver: "vbss"}, {Solver: "ils"}},
		Seeds:      3,
		Budget:     solver.Budget{Iterations: 1000},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := sweep.Run(ctx, experiment, sweep.Options{Store: "example.db"}); err != nil {
		log.Fatal(err)
	}
	results, err := sweep.Open(ctx, sweep.Location{Store: "example.db"}, sweep.Selection{})
	if err != nil {
		log.Fatal(err)
	}
	defer results.Close()
	for _, row := range results.Summary() {
		fmt.Printf("%-4s %2d runs, %5.2f%% above the best found\n", row.Algorithm, row.Runs, row.Gap)
	}
}
