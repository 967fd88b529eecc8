package coordinator_test

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/coordinator"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

func (g *grid) countDone(e *pb.Experiment) (string, error) {
	plans := pb.NewPlanServiceClient(g.dial())
	response, err := plans.CountDone(g.Context(), &pb.CountDoneRequest{Experiment: e})
	return fmt.Sprint(response.GetDone()), err
}

func TestCountDoneAnswersForAnyExperimentAndWritesNothing(t *testing.T) {
	t.Parallel()
	g := startGrid(t, coordinator.Config{})
	g.addWorker(worker.Config{})
	g.submit("x", "trivial, fails, atcs", 2, 3)
	g.await("x")
	before := Must(os.ReadFile(g.config.Store))(t)

	wider := plan(t, "wider", "atcs, spins, fails, trivial", 3, 5)
	Equal(t, "done", Must(g.countDone(wider.Experiment))(t), "[2 0 0 6]")
	Equal(t, "the store is unchanged", bytes.Equal(Must(os.ReadFile(g.config.Store))(t), before), true)

	_, err := g.countDone(nil)
	Equal(t, "without an experiment", status.Code(err), codes.InvalidArgument)
}
