package coordinator_test

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

// grid is a real coordinator on loopback, whose store is audited when the test ends.
// A test that restarts one does not run in parallel, lest another take its port meanwhile.
type grid struct {
	testing.TB
	*coordinator.Coordinator
	config coordinator.Config
	remote *client.Remote
}

func startGrid(t testing.TB, config coordinator.Config) *grid {
	t.Helper()
	config.Store = filepath.Join(t.TempDir(), "test.db")
	config.Listen = "127.0.0.1:0"

	g := &grid{TB: t, config: config}
	g.start()
	g.config.Listen = g.Access().Address
	t.Cleanup(func() {
		g.stop()
		g.audit()
	})
	return g
}

func (g *grid) start() {
	g.Coordinator = Must(coordinator.Start(g.config))(g)
	g.remote = Must(client.DialStore(g.Context(), g.config.Store))(g)
}

func (g *grid) stop() {
	Check(g, g.remote.Close())
	Check(g, g.Close())
}

func (g *grid) audit() {
	s := Must(store.OpenReadOnly(g.config.Store))(g)
	defer s.Close()
	_, err := s.Audit(func(key matrix.Key, fault error) { g.Errorf("%s: %v", s.Describe(key), fault) })
	Check(g, err)
}

// dial returns a connection that is closed when the test ends.
func dial(t testing.TB, target connect.Target) *connect.Conn {
	dialer := Must(connect.NewDialer(target))(t)
	conn := Must(dialer.Dial())(t)
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func (g *grid) dial() *connect.Conn { return dial(g, connect.Target{Address: g.Access().Address}) }

func parsePlan(t testing.TB, text string) *experiment.Plan {
	t.Helper()
	return Must(experiment.Parse(t.Context(), "test.yaml", []byte(text), func(string) {}))(t)
}

// plan makes an experiment of small instances, each of which has a positive optimum.
func plan(t testing.TB, name, algorithms string, instances, seeds int) *experiment.Plan {
	t.Helper()
	const text = `
name: %q
instances: [{generate: {jobs: 12, tau: 0.9, r: 0.25, eta: 0.25, count: %d}}]
algorithms: [%s]
seeds: %d`
	return parsePlan(t, fmt.Sprintf(text, name, instances, algorithms, seeds))
}

func (g *grid) submit(name, algorithms string, instances, seeds int) *pb.Progress {
	p := plan(g, name, algorithms, instances, seeds)
	return Must(g.remote.Submit(g.Context(), p.Experiment, p.Content))(g).Progress
}

// addWorker returns a function that makes the worker leave, and gives its error.
func (g *grid) addWorker(config worker.Config) (leave func() error) {
	config.Coordinator = g.Access().Address
	config.Token = cmp.Or(config.Token, g.Access().Token)
	config.Slots = max(1, config.Slots)

	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error, 1)
	go func() { ended <- worker.Run(ctx, config) }()

	leave = sync.OnceValue(func() error {
		cancel()
		return <-ended
	})
	g.Cleanup(func() { Check(g, leave()) })
	return leave
}

func (g *grid) status(name string) *pb.StatusResponse {
	return Must(g.remote.Status(g.Context(), name))(g)
}

func (g *grid) progress(name string) *pb.Progress { return g.status(name).Experiments[0] }

func (g *grid) await(name string) *pb.Progress {
	g.Helper()
	p := Must(g.remote.Await(g.Context(), name, 5*time.Minute))(g).Experiments[0]
	if p.State != pb.State_STATE_FINISHED {
		g.Fatalf("the sweep did not finish: %v", p)
	}
	return p
}

func (g *grid) results(name string) *analysis.Results {
	source := Must(g.remote.Source(g.Context(), name))(g)
	return Must(analysis.Load(source, analysis.Filter{}))(g)
}
