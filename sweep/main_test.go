package sweep_test

import (
	"context"
	"errors"
	"path/filepath"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/wtgrid/wtgrid/coordinator"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/sweep"
)

func TestMain(m *testing.M) {
	fails := func(*solver.Run) error { return errors.New("no licence") }
	solver.Register(solver.Definition{Name: "fails", Solver: solver.Func(fails)})
	solver.Register(aimer)
	goleak.VerifyTestMain(m)
}

// endless does not end within a test.
var endless = sweep.Algorithm{Name: "endless", Solver: "sa-r", Budget: solver.Budget{Iterations: 1 << 60}}

// smallSpec has two instances, whose optima are above 0.
func smallSpec(algorithms ...sweep.Algorithm) sweep.Spec {
	grid := generate.Grid{Jobs: []int{12}, Tau: []float64{0.9}, R: []float64{0.25}, Eta: []float64{0.25}, Count: 2}
	return sweep.Spec{Name: "small", Generate: []generate.Grid{grid}, Algorithms: algorithms}
}

func build(t *testing.T, spec sweep.Spec) *sweep.Experiment {
	t.Helper()
	return Must(sweep.Build(t.Context(), spec, nil))(t)
}

func newStore(t *testing.T) string { return filepath.Join(t.TempDir(), "test.db") }

func open(t *testing.T, at sweep.Location) *sweep.Results {
	t.Helper()
	results := Must(sweep.Open(t.Context(), at, sweep.Selection{}))(t)
	t.Cleanup(func() { Check(t, results.Close()) })
	return results
}

// serve starts a coordinator on loopback, and returns its address and a way to stop it.
func serve(t *testing.T, options sweep.Options) (at sweep.Location, stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	addresses := make(chan string, 1)
	options.OnStart = func(access coordinator.Access) { addresses <- access.Address }
	options.Coordinator.Listen = "127.0.0.1:0"
	ended := make(chan error, 1)
	go func() {
		ended <- sweep.Serve(ctx, options)
		close(addresses)
	}()
	stop = sync.OnceFunc(func() {
		cancel()
		Check(t, <-ended)
	})
	t.Cleanup(stop)
	return sweep.Location{Coordinator: <-addresses}, stop
}

func isWrongInput(t *testing.T, err error, want string) {
	t.Helper()
	Fails(t, err, want)
	Equal(t, want+" is ErrInput", errors.Is(err, sweep.ErrInput), true)
}
