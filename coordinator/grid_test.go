package coordinator_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

// gate holds the runs of the solver "gated" until a test lets them through.
var (
	gate      sync.RWMutex
	gatedRuns atomic.Int32
)

func TestMain(m *testing.M) {
	register := func(name string, solve func(*solver.Run) error) {
		solver.Register(solver.Definition{Name: name, Iteration: "one", Solver: solver.Func(func(run *solver.Run) error {
			sequence := run.Rand().Perm(run.Instance().Size())
			run.Offer(sequence, run.Instance().Evaluate(sequence))
			return solve(run)
		})})
	}
	register("trivial", func(*solver.Run) error { return nil })
	register("panics", func(*solver.Run) error { panic("index out of range") })
	register("fails", func(*solver.Run) error { return errors.New("no licence") })
	register("spins", func(run *solver.Run) error {
		for !run.Stopped() {
			continue
		}
		return nil
	})
	register("gated", func(run *solver.Run) error {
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
	})
	goleak.VerifyTestMain(m)
}

// grid is a real coordinator on loopback, whose store is audited when the test ends.
type grid struct {
	testing.TB
	*coordinator.Coordinator
	config coordinator.Config
	remote *client.Remote
}

func startGrid(t testing.TB, config coordinator.Config) *grid {
	t.Helper()
	config.Store = filepath.Join(t.TempDir(), "test.db")
	if config.Listen == "" {
		config.Listen = "127.0.0.1:0"
	}
	g := &grid{TB: t, config: config}
	g.start()
	g.config.Listen = g.Access().Address
	t.Cleanup(func() {
		g.stop()
		s := Must(store.OpenReadOnly(config.Store))(t)
		defer s.Close()
		Must(s.Audit(func(key matrix.Key, fault error) { t.Errorf("%s: %v", s.Describe(key), fault) }))(t)
	})
	return g
}

func (g *grid) start() {
	g.Coordinator = Must(coordinator.Start(g.config))(g)
	g.remote = Must(client.DialStore(context.Background(), g.config.Store))(g)
}

func (g *grid) stop() { Check(g, errors.Join(g.remote.Close(), g.Close())) }

// plan makes an experiment of small instances, each of which has a positive optimum.
func plan(t testing.TB, name, algorithms string, instances, seeds int) *experiment.Plan {
	t.Helper()
	text := fmt.Sprintf("name: %q\ninstances: [{generate: {jobs: 12, tau: 0.9, r: 0.25, eta: 0.25, count: %d}}]\nalgorithms: [%s]\nseeds: %d\n", name, instances, algorithms, seeds)
	return Must(experiment.Parse(context.Background(), "test.yaml", []byte(text), func(string) {}))(t)
}

func (g *grid) submit(name, algorithms string, instances, seeds int) *pb.Progress {
	p := plan(g, name, algorithms, instances, seeds)
	return Must(g.remote.Submit(context.Background(), p.Experiment, p.Content))(g)
}

// addWorker returns a function that makes the worker leave, and gives its error.
func (g *grid) addWorker(config worker.Config) (leave func() error) {
	config.Coordinator, config.Token, config.Slots = g.Access().Address, cmp.Or(config.Token, g.Access().Token), max(1, config.Slots)
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- worker.Run(ctx, config) }()
	leave = sync.OnceValue(func() error { cancel(); return <-ended })
	g.Cleanup(func() { Check(g, leave()) })
	return leave
}

func (g *grid) status(name string) *pb.StatusResponse {
	return Must(g.remote.Status(context.Background(), name))(g)
}

func (g *grid) progress(name string) *pb.Progress { return g.status(name).Experiments[0] }

func (g *grid) await(name string) *pb.Progress {
	g.Helper()
	p := Must(g.remote.Await(context.Background(), name, 5*time.Minute))(g).Experiments[0]
	if p.State != pb.State_STATE_FINISHED {
		g.Fatalf("the sweep did not finish: %v", p)
	}
	return p
}

func (g *grid) results(name string) *analysis.Results {
	return Must(analysis.Load(Must(g.remote.Source(context.Background(), name))(g), analysis.Filter{}))(g)
}
