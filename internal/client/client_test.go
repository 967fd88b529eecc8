package client

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"testing"

	"google.golang.org/grpc"

	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/store"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// storeWithOneResult has an experiment of two algorithms, the second of which has a result, and a wrong one.
func storeWithOneResult(t *testing.T) (path string, m *matrix.Matrix) {
	const text = "instances: [{generate: {jobs: 2, tau: 1, r: 0, eta: 1}}]\nalgorithms: [atcs, edd]"
	plan := Must(experiment.Parse(t.Context(), "x.yaml", []byte(text), func(string) {}))(t)
	path = filepath.Join(t.TempDir(), "x.db")
	s := Must(store.Open(path))(t)
	Check(t, s.PutBlobs(plan.Content))
	Check(t, s.PutExperiment(plan.Matrix))
	free := &pb.Result{Sequence: []uint32{0, 1}, Objective: 0}
	entry := store.Entry{Key: plan.Key(plan.Task(1)), Machine: new(pb.Machine), Result: free}
	Check(t, errors.Join(s.Commit([]store.Entry{entry}), s.Close()))
	return path, plan.Matrix
}

// firstRelease answers as a coordinator without CountDone does.
type firstRelease struct {
	pb.UnimplementedControlServiceServer
	store []byte
}

func (firstRelease) Status(context.Context, *pb.StatusRequest) (*pb.StatusResponse, error) {
	return new(pb.StatusResponse), nil
}

func (c firstRelease) Backup(_ *pb.BackupRequest, stream pb.ControlService_BackupServer) error {
	return stream.Send(&pb.BackupResponse{Data: c.store})
}

func TestAStoreAndAnOldCoordinatorCountAndAuditAlike(t *testing.T) {
	path, m := storeWithOneResult(t)
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	server := grpc.NewServer()
	pb.RegisterControlServiceServer(server, firstRelease{store: Must(os.ReadFile(path))(t)})
	go func() { _ = server.Serve(listener) }()
	defer server.Stop()
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)

	for _, location := range []Location{{Store: path}, {Coordinator: listener.Addr().String()}} {
		opened := Must(location.Open(t.Context()))(t)
		Equal(t, "done", fmt.Sprint(Must(opened.CountDone(t.Context(), m))(t)), "[0 1]")
		var faults string
		results := Must(opened.Audit(t.Context(), func(task string, fault error) { faults += task + fault.Error() }))(t)
		Equal(t, "results", results, 1)
		Contains(t, faults, "edd on gen_n2", "wrong objective")
		Check(t, opened.Close())
	}
	Equal(t, "copies left", len(Must(os.ReadDir(scratch))(t)), 0)
}

func TestAStoreAloneIsNoCoordinator(t *testing.T) {
	path, _ := storeWithOneResult(t)
	_, err := Location{Store: path}.Dial(t.Context())
	Fails(t, err, "no coordinator holds the store")
	Equal(t, "wrong input", IsWrongInput(err), false)
	_, err = Location{Coordinator: "head"}.Dial(t.Context())
	Equal(t, "an address without a port is wrong input", IsWrongInput(err), true)
}

func TestDefaultStoresStayInTheFolder(t *testing.T) {
	Equal(t, "path", DefaultStore(`../a\b: c`), ".._a_b_ c.db")
}
