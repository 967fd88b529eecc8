package coordinator_test

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/experiment"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

// startDamaged resumes an experiment from a store in which its first instance has a wrong bit.
func startDamaged(t *testing.T, p *experiment.Plan) *grid {
	path := filepath.Join(t.TempDir(), "damaged.db")
	first := Must(coordinator.Start(coordinator.Config{Store: path, Experiment: p.Experiment, Blobs: p.Content}))(t)
	Check(t, first.Close())

	damaged := bytes.Clone(p.Content[0])
	damaged[len(damaged)/2] ^= 1
	whole := Must(os.ReadFile(path))(t)
	Check(t, os.WriteFile(path, bytes.ReplaceAll(whole, p.Content[0], damaged), 0o600))

	g := &grid{TB: t, config: coordinator.Config{Store: path, Listen: "127.0.0.1:0"}}
	g.start()
	return g
}

func (g *grid) awaitStop() error {
	Eventually(g, "the coordinator to stop", func() bool {
		select {
		case <-g.Stopped():
			return true
		default:
			return false
		}
	})
	Check(g, g.remote.Close())
	return g.Close()
}

func TestC4ADamagedInstanceStopsTheSweepUntilItIsGivenAgain(t *testing.T) {
	t.Parallel()
	p := plan(t, "x", "trivial", 1, 3)
	g := startDamaged(t, p)
	g.addPuppet("first")
	Fails(t, g.awaitStop(), "it is damaged", "does not match its hash")

	g.config.Experiment = p.Experiment
	g.config.Blobs = p.Content
	g.start()
	defer g.stop()
	g.addWorker(worker.Config{})
	Equal(t, "done", g.await("x").Done, 3)
}

// A worker can bring a result from before a restart, so the instance is read without being sent.
func TestC4AResultForADamagedInstanceStopsTheCoordinator(t *testing.T) {
	t.Parallel()
	p := plan(t, "x", "fails", 1, 1) // a puppet lacks this solver, so it gets no task
	g := startDamaged(t, p)

	key := p.Key(p.Task(0))
	g.addPuppet("returning").sendResult(key[:], new(pb.Result))
	Fails(t, g.awaitStop(), "it is damaged", "does not match its hash")
}
