package coordinator_test

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/wtgrid/wtgrid/pkg/solver"
)

// gate holds the runs of the solver "gated" while a test has it locked. Of the
// tests that use it, only one may run in parallel.
var (
	gate      sync.RWMutex
	gatedRuns atomic.Int32
)

func TestMain(m *testing.M) {
	registerSolver("trivial", func(*solver.Run) error { return nil })
	registerSolver("panics", func(*solver.Run) error { panic("index out of range") })
	registerSolver("fails", func(*solver.Run) error { return errors.New("no licence") })
	registerSolver("spins", spin)
	registerSolver("gated", waitAtGate)
	goleak.VerifyTestMain(m)
}

// registerSolver adds a solver that offers a random sequence, and then does something else.
func registerSolver(name string, then func(*solver.Run) error) {
	solve := func(run *solver.Run) error {
		sequence := run.Rand().Perm(run.Instance().Size())
		run.Offer(sequence, run.Instance().Evaluate(sequence))
		return then(run)
	}
	solver.Register(solver.Definition{Name: name, Iteration: "one", Solver: solver.Func(solve)})
}

func spin(run *solver.Run) error {
	for !run.Stopped() {
		continue
	}
	return nil
}

func waitAtGate(run *solver.Run) error {
	gatedRuns.Add(1)
	defer gatedRuns.Add(-1)

	for !run.Stopped() {
		if gate.TryRLock() {
			gate.RUnlock()
			break
		}
		time.Sleep(time.Millisecond)
	}
	return nil
}
