package sweep_test

import (
	"errors"
	"os"
	"testing"
	"time"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/sweep"
)

func TestASpecMakesTheTasksOfItsFile(t *testing.T) {
	t.Chdir(t.TempDir())
	Check(t, os.WriteFile("jobs.csv", []byte("p,d\n1,0\n2,0\n"), 0o600))
	Check(t, os.WriteFile("file.yaml", []byte(`
instances:
  - generate: {jobs: 12, tau: 0.9, r: 0.25, eta: 0.25, count: 2, seed: 0}
  - files: jobs.csv
algorithms:
  - {solver: vbss, params: {bias: 3}}
  - {solver: sa-h, budget: {iterations: 50, evaluations: 40}}
seeds: 3
budget: {iterations: 20, time: 90s}
`), 0o600))
	Must(sweep.Run(t.Context(), Must(sweep.Load(t.Context(), "file.yaml", nil))(t), sweep.Options{}))(t)

	spec := smallSpec(
		sweep.Algorithm{Name: "null", Solver: "vbss", Params: map[string]string{"bias": "3"}},
		sweep.Algorithm{Name: "a: [b] #c", Solver: "sa-h", Budget: solver.Budget{Iterations: 50, Evaluations: 40}},
	)
	spec.Files = []string{"*.csv"}
	spec.Seeds = 3
	spec.Budget = solver.Budget{Iterations: 20, Time: 90 * time.Second}
	at, _ := serve(t, sweep.Options{Store: "file.db", Workers: sweep.NoWorkers})
	progress := Must(sweep.Submit(t.Context(), at, build(t, spec)))(t)
	Equal(t, "tasks", progress.Total, 18)
	Equal(t, "already done", progress.Done, 18)
}

func TestAWrongSpecIsRefusedWithItsCause(t *testing.T) {
	nameless := []sweep.Instance{{Problem: Generated(t, 3, 0.5, 0.5, 0.5, 1)}}
	for want, spoil := range map[string]func(*sweep.Spec){
		`experiment "": a name must be`: func(s *sweep.Spec) { s.Name = "" },
		"experiment small: the matrix is empty: it lists no instances": func(s *sweep.Spec) {
			s.Generate = nil
		},
		"it lists no algorithms":                  func(s *sweep.Spec) { s.Algorithms = nil },
		`experiment small: unknown solver "acts"`: func(s *sweep.Spec) { s.Algorithms[0].Solver = "acts" },
		"needs either a solver or a command":      func(s *sweep.Spec) { s.Algorithms[0].Solver = "" },
		"seeds must be a whole number from 1":     func(s *sweep.Spec) { s.Seeds = -1 },
		"time must be a time above 0":             func(s *sweep.Spec) { s.Budget.Time = -1 },
		"generate needs jobs":                     func(s *sweep.Spec) { s.Generate = []generate.Grid{{}} },
		`unknown benchmark "wt41"`:                func(s *sweep.Spec) { s.Benchmarks = []benchmark.Set{"wt41"} },
		"gone.csv: no such file":                  func(s *sweep.Spec) { s.Files = []string{"gone.csv"} },
		`instance "x": it has no Problem`:         func(s *sweep.Spec) { s.Instances = []sweep.Instance{{Name: "x"}} },
		`instance "": a name must be`:             func(s *sweep.Spec) { s.Instances = nameless },
	} {
		spec := smallSpec(sweep.Algorithm{Solver: "atcs"})
		spoil(&spec)
		_, err := sweep.Build(t.Context(), spec, nil)
		isWrongInput(t, err, want)
	}
}

func TestAFailedDownloadIsNotTheCallersFault(t *testing.T) {
	t.Setenv("WTGRID_CACHE", t.TempDir())
	t.Setenv("WTGRID_MIRROR", "http://127.0.0.1:1")
	var heard string
	_, err := sweep.Load(t.Context(), "benchmark", func(message string) { heard = message })
	Fails(t, err, "wtgrid instances import")
	Equal(t, "ErrInput", errors.Is(err, sweep.ErrInput), false)
	Contains(t, heard, "127.0.0.1:1")
}
