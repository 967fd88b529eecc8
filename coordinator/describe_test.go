package coordinator_test

import (
	"errors"
	"path/filepath"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

// handBuilt returns an experiment that says no more of its one instance than it must.
func handBuilt(blob []byte) *pb.Experiment {
	hash := matrix.HashOf(blob)
	return &pb.Experiment{
		Name:       "x",
		Instances:  []*pb.Instance{{Name: "mine", Hash: hash[:]}},
		Algorithms: []*pb.Algorithm{{Name: "trivial", Solver: "trivial"}},
		SeedCount:  2,
	}
}

// twoLateJobs is an instance whose equal jobs end at 5 and 10, so every sequence costs 3·4 + 3·9 = 39.
func twoLateJobs(t *testing.T) []byte {
	return Must(problem.New(problem.Data{
		Processing:   []int64{5, 5},
		Weights:      []int64{3, 3},
		Due:          []int64{1, 1},
		Header:       problem.Header{problem.Tau: 0.9, problem.R: 0.25, problem.Eta: 0},
		TimeDecimals: 1,
	}))(t).Encode()
}

func (g *grid) checkStoredInstance(want *pb.Instance) {
	g.Helper()
	got := proto.CloneOf(g.results("x").Matrix.Instances[0])
	got.Name = ""
	got.Hash = nil
	if !proto.Equal(got, want) {
		g.Errorf("the stored instance is %v, want %v", got, want)
	}
}

func TestWhatAnInstanceLacksIsDerivedAndTheRestStays(t *testing.T) {
	t.Parallel()
	blob := twoLateJobs(t)
	class := &pb.Class{Tau: 0.9, R: 0.25}
	ownClass := &pb.Class{Tau: 0.1}
	ownReference := &pb.Reference{Value: 30}
	cases := map[string]struct {
		source      string
		given, want *pb.Instance
	}{
		"nothing": {
			given: &pb.Instance{},
			want:  &pb.Instance{Jobs: 2, Decimals: 1, Atcs: 39, Class: class},
		},
		"jobs and ATCS": {
			given: &pb.Instance{Jobs: 2, Atcs: 50},
			want:  &pb.Instance{Jobs: 2, Decimals: 1, Atcs: 50, Class: class},
		},
		"all but ATCS, with a source": {
			source: "by hand",
			given:  &pb.Instance{Jobs: 2, Decimals: 3, Class: ownClass, Reference: ownReference},
			want:   &pb.Instance{Jobs: 2, Decimals: 3, Atcs: 39, Class: ownClass, Reference: ownReference},
		},
		"what a loader described is not read again": {
			source: "instances: [mine.csv]",
			given:  &pb.Instance{Jobs: 2, Atcs: 39},
			want:   &pb.Instance{Jobs: 2, Atcs: 39},
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			e := handBuilt(blob)
			e.Source = c.source
			proto.Merge(e.Instances[0], c.given)
			before := proto.CloneOf(e)

			submitted := startGrid(t, coordinator.Config{})
			Must(submitted.remote.Submit(t.Context(), e, [][]byte{blob}))(t)
			submitted.checkStoredInstance(c.want)

			configured := startGrid(t, coordinator.Config{Experiment: e, Blobs: [][]byte{blob}})
			configured.checkStoredInstance(c.want)
			Equal(t, "the caller's message is unchanged", proto.Equal(e, before), true)
		})
	}
}

func TestADerivedReferenceIsPartOfTheTasksKeys(t *testing.T) {
	t.Parallel()
	blob := Published(t, "wtsds/wt_sds_1.instance")[0].Encode()
	bare := handBuilt(blob)
	bare.StopAtOptimum = true
	g := startGrid(t, coordinator.Config{})
	Equal(t, "done before the instance is stored", Must(g.countDone(bare))(t), "[0]")

	g.addWorker(worker.Config{})
	Must(g.remote.Submit(t.Context(), bare, [][]byte{blob}))(t)
	g.await("x")
	reference := g.results("x").Matrix.Instances[0].Reference
	Equal(t, "optimum", reference.GetValue(), 453)
	Equal(t, "proven", reference.GetProven(), true)
	Equal(t, "done, counted without the reference", Must(g.countDone(bare))(t), "[2]")

	full := proto.CloneOf(bare)
	full.Instances[0].Reference = &pb.Reference{Value: 453}
	Equal(t, "done, submitted with it", Must(g.remote.Submit(t.Context(), full, nil))(t).Progress.Done, 2)
}

func TestAnInstanceThatIsMissingOrUndecodableIsRefused(t *testing.T) {
	t.Parallel()
	blob := []byte("no instance")
	g := startGrid(t, coordinator.Config{})

	_, err := g.remote.Submit(t.Context(), handBuilt(blob), nil)
	Fails(t, err, "was not sent")
	Equal(t, "code if missing", status.Code(err), codes.InvalidArgument)

	_, err = g.remote.Submit(t.Context(), handBuilt(blob), [][]byte{blob})
	Fails(t, err, `instance "mine" cannot be decoded`)
	Equal(t, "code if undecodable", status.Code(err), codes.InvalidArgument)
	Equal(t, "experiments", len(g.status("").Experiments), 0)

	_, err = coordinator.Start(coordinator.Config{
		Store:      filepath.Join(t.TempDir(), "x.db"),
		Experiment: handBuilt(blob),
		Blobs:      [][]byte{blob},
	})
	Fails(t, err, `instance "mine" cannot be decoded`)
	Equal(t, "a wrong setting", errors.Is(err, coordinator.ErrConfig), true)
}
