package client

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Remote is the Client for a coordinator, which can also change experiments.
type Remote struct {
	conn    *connect.Conn
	control pb.ControlServiceClient
}

const (
	// firstAnswerTimeout is how long a new connection may take to work, and answerTimeout any later call.
	firstAnswerTimeout = 10 * time.Second
	answerTimeout      = time.Minute
)

var errSilent = errors.New("the coordinator does not answer")

// dial connects to a coordinator, and checks that it answers.
func dial(ctx context.Context, target connect.Target) (*Remote, error) {
	dialer, err := connect.NewDialer(target)
	if err != nil {
		return nil, blame.Input(err)
	}
	conn, err := dialer.Dial()
	if err != nil {
		return nil, err
	}
	r := &Remote{conn: conn, control: pb.NewControlServiceClient(conn)}
	if _, err := r.askStatus(ctx, "", 0, firstAnswerTimeout); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return r, nil
}

// Close implements Client.
func (r *Remote) Close() error { return r.conn.Close() }

// explain puts a call's error into users' words.
func (r *Remote) explain(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return r.conn.Explain(err)
}

func (r *Remote) askStatus(ctx context.Context, name string, wait, limit time.Duration) (*pb.StatusResponse, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, limit, errSilent)
	defer cancel()
	response, err := r.control.Status(ctx, &pb.StatusRequest{Name: name, WaitNanos: int64(wait)})
	return response, r.explain(ctx, err)
}

// Status implements Client.
func (r *Remote) Status(ctx context.Context, name string) (*pb.StatusResponse, error) {
	return r.Await(ctx, name, 0)
}

// Await implements Client.
func (r *Remote) Await(ctx context.Context, name string, wait time.Duration) (*pb.StatusResponse, error) {
	return r.askStatus(ctx, name, wait, wait+answerTimeout)
}

// Submit sends an experiment with its blobs.
func (r *Remote) Submit(ctx context.Context, experiment *pb.Experiment, blobs [][]byte) (*pb.SubmitResponse, error) {
	if matrix.IsBeyondFirstRelease(experiment) && r.isFirstRelease(ctx) {
		const tooOld = "the coordinator's wtgrid is too old for release dates, growing budgets and reported results"
		return nil, errors.New(tooOld)
	}
	stream, err := r.control.Submit(ctx)
	if err != nil {
		return nil, r.explain(ctx, err)
	}
	// If a send fails, CloseAndRecv says why.
	for _, blob := range blobs {
		for chunk := range wire.Chunks(blob) {
			_ = stream.Send(&pb.SubmitRequest{Part: &pb.SubmitRequest_Chunk{Chunk: chunk}})
		}
	}
	_ = stream.Send(&pb.SubmitRequest{Part: &pb.SubmitRequest_Experiment{Experiment: experiment}})
	response, err := stream.CloseAndRecv()
	return response, r.explain(ctx, err)
}

// isFirstRelease asks for a service that came later.
func (r *Remote) isFirstRelease(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	_, err := pb.NewPlanServiceClient(r.conn).CountDone(ctx, &pb.CountDoneRequest{})
	return status.Code(err) == codes.Unimplemented
}

// Cancel stops an experiment.
func (r *Remote) Cancel(ctx context.Context, name string) (*pb.Progress, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, answerTimeout, errSilent)
	defer cancel()
	response, err := r.control.Cancel(ctx, &pb.CancelRequest{Name: name})
	return response.GetProgress(), r.explain(ctx, err)
}

// CountDone implements Client.
func (r *Remote) CountDone(ctx context.Context, m *matrix.Matrix) ([]int64, error) {
	callCtx, cancel := context.WithTimeoutCause(ctx, answerTimeout, errSilent)
	defer cancel()
	response, err := pb.NewPlanServiceClient(r.conn).CountDone(callCtx, &pb.CountDoneRequest{Experiment: m.Experiment})
	if status.Code(err) != codes.Unimplemented {
		return response.GetDone(), r.explain(callCtx, err)
	}
	// The first release's coordinator cannot count.
	copied, remove, err := r.Snapshot(ctx)
	if err != nil {
		return nil, err
	}
	defer remove()
	return copied.CountDone(m)
}

// Audit implements Client. It works on a copy, so that it holds up no commit.
func (r *Remote) Audit(ctx context.Context, faulty func(task string, fault error)) (int, error) {
	copied, remove, err := r.Snapshot(ctx)
	if err != nil {
		return 0, err
	}
	defer remove()
	return local{store: copied}.Audit(ctx, faulty)
}

// Snapshot implements Client.
func (r *Remote) Snapshot(ctx context.Context) (copied *store.Store, remove func(), err error) {
	dir, err := os.MkdirTemp("", "wtgrid-copy-")
	if err != nil {
		return nil, nil, err
	}
	path := filepath.Join(dir, "copy.db")
	fill := func(w io.Writer) error { return r.Backup(ctx, w) }
	if err := atomicfile.Write(path, 0o600, fill); err != nil {
		return nil, nil, errors.Join(err, os.RemoveAll(dir))
	}
	s, err := store.OpenReadOnly(path)
	if err != nil {
		return nil, nil, errors.Join(err, os.RemoveAll(dir))
	}
	remove = func() {
		_ = s.Close()
		_ = os.RemoveAll(dir)
	}
	return s, remove, nil
}
