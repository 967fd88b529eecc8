package sweep_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/sweep"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Compare three algorithms on new instances, against optima that one of them proves.
func Example() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	store := filepath.Join(dir, "first.db")

	experiment, err := sweep.Build(ctx, sweep.Spec{
		Name: "first",
		Generate: []generate.Grid{
			{Jobs: []int{15}, Tau: []float64{0.6, 0.9}, R: []float64{0.25}, Eta: []float64{0.75}, Count: 3},
		},
		Algorithms: []sweep.Algorithm{
			{Solver: "atcs"},
			{Solver: "vbss", Params: map[string]string{"bias": "3"}, Budget: solver.Budget{Iterations: 100}},
			{Solver: "exact"},
		},
		Seeds: 2,
	}, nil)
	check(err)
	progress, err := sweep.Run(ctx, experiment, sweep.Options{Store: store})
	check(err)
	fmt.Println(progress.State, "with", progress.Done, "runs")

	results, err := sweep.Open(ctx, sweep.Location{Store: store}, sweep.Selection{})
	check(err)
	defer results.Close()
	for _, row := range results.Classes() {
		fmt.Printf("τ %v: %-5s %5.1f%% above, %d proofs\n", row.Class.Tau, row.Algorithm, row.Gap, row.Proofs)
	}
	// Output:
	// finished with 30 runs
	// τ 0.6: atcs   31.2% above, 0 proofs
	// τ 0.6: vbss    8.0% above, 0 proofs
	// τ 0.6: exact   0.0% above, 6 proofs
	// τ 0.9: atcs    9.5% above, 0 proofs
	// τ 0.9: vbss    0.1% above, 0 proofs
	// τ 0.9: exact   0.0% above, 6 proofs
}

// Run an experiment file, and find each instance's best algorithm.
func ExampleLoad() {
	ctx := context.Background()
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	store := filepath.Join(dir, "rules.db")

	experiment, err := sweep.Load(ctx, "testdata/rules.yaml", nil)
	check(err)
	fmt.Println(experiment.Name(), "has", experiment.Tasks(), "tasks")
	_, err = sweep.Run(ctx, experiment, sweep.Options{Store: store})
	check(err)

	results, err := sweep.Open(ctx, sweep.Location{Store: store}, sweep.Selection{})
	check(err)
	defer results.Close()
	for _, row := range results.Instances() {
		if row.Hits > 0 {
			fmt.Println(row.Instance, row.Algorithm, row.Best)
		}
	}
	// Output:
	// rules has 12 tasks
	// gen_n30_t0.6_r0.25_e0.75_s1_1 atcs 13561
	// gen_n30_t0.6_r0.25_e0.75_s1_2 atcs 38427
	// gen_n30_t0.9_r0.25_e0.75_s1_1 raman 142112
	// gen_n30_t0.9_r0.25_e0.75_s1_2 atcs 127075
}

// Send an instance of your own to a coordinator that stays, and read the sequences.
func ExampleSubmit() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)

	// This part is what "wtgrid coordinator" does on the lab's machine.
	ctx, stop := context.WithCancel(context.Background())
	started := make(chan coordinator.Access, 1)
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		check(sweep.Serve(ctx, sweep.Options{
			Store:       filepath.Join(dir, "lab.db"),
			Coordinator: coordinator.Config{Listen: "127.0.0.1:0", Security: coordinator.Security{Always: true}},
			OnStart:     func(access coordinator.Access) { started <- access },
		}))
	}()
	defer func() {
		stop()
		<-stopped
	}()
	access := <-started
	lab := sweep.Location{Coordinator: access.Address, Token: access.Token}

	orders, err := problem.New(problem.Data{
		Processing: []int64{4, 2, 6},
		Weights:    []int64{1, 1, 5},
		Due:        []int64{3, 5, 6},
	})
	check(err)
	experiment, err := sweep.Build(ctx, sweep.Spec{
		Name:       "monday",
		Instances:  []sweep.Instance{{Name: "orders", Problem: orders}},
		Algorithms: []sweep.Algorithm{{Solver: "edd"}, {Solver: "exact"}},
	}, nil)
	check(err)
	_, err = sweep.Submit(ctx, lab, experiment)
	check(err)
	_, err = sweep.Wait(ctx, lab, "monday", nil)
	check(err)

	results, err := sweep.Open(ctx, lab, sweep.Selection{Experiment: "monday"})
	check(err)
	defer results.Close()
	for run, err := range results.Runs(ctx) {
		check(err)
		fmt.Println(run.Algorithm, run.Sequence, run.Objective, run.Optimal)
	}
	// Output:
	// edd [0 1 2] 32 false
	// exact [2 1 0] 12 true
}
