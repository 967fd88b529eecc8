package client

import (
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Remote is a coordinator.
type Remote struct {
	conn    *connect.Conn
	control pb.ControlServiceClient
}

// answerTimeout is how long a coordinator may take to say anything.
const answerTimeout = time.Minute

var errSilent = errors.New("the coordinator does not answer")

// Dial connects to a coordinator, and checks that it answers.
func Dial(ctx context.Context, dialer *connect.Dialer) (*Remote, error) {
	conn, err := dialer.Dial()
	if err != nil {
		return nil, err
	}
	r := &Remote{conn: conn, control: pb.NewControlServiceClient(conn)}
	if _, err := r.call(ctx, 10*time.Second, &pb.StatusRequest{}); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return r, nil
}

// Close implements Client.
func (r *Remote) Close() error { return r.conn.Close() }

func (r *Remote) explain(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return r.conn.Explain(err)
}

func (r *Remote) call(ctx context.Context, timeout time.Duration, request *pb.StatusRequest) (*pb.StatusResponse, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, errSilent)
	defer cancel()
	status, err := r.control.Status(ctx, request)
	return status, r.explain(ctx, err)
}

// Status implements Client.
func (r *Remote) Status(ctx context.Context, name string) (*pb.StatusResponse, error) {
	return r.Await(ctx, name, 0)
}

// Await is Status after some time, or sooner if the experiment ends.
func (r *Remote) Await(ctx context.Context, name string, wait time.Duration) (*pb.StatusResponse, error) {
	return r.call(ctx, wait+answerTimeout, &pb.StatusRequest{Name: name, WaitNanos: int64(wait)})
}

// Submit sends an experiment with its blobs.
func (r *Remote) Submit(ctx context.Context, experiment *pb.Experiment, blobs [][]byte) (*pb.Progress, error) {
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
	return response.GetProgress(), r.explain(ctx, err)
}

// Cancel stops an experiment.
func (r *Remote) Cancel(ctx context.Context, name string) (*pb.Progress, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, answerTimeout, errSilent)
	defer cancel()
	response, err := r.control.Cancel(ctx, &pb.CancelRequest{Name: name})
	return response.GetProgress(), r.explain(ctx, err)
}

var errEnough = errors.New("the rest of the stream is not needed")

// drain opens a stream and visits its messages, giving up on a coordinator that falls silent.
func drain[Message pb.ReadResponse | pb.BackupResponse](
	ctx context.Context, r *Remote, open func(context.Context) (grpc.ServerStreamingClient[Message], error), visit func(*Message) error,
) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stream, err := open(ctx)
	for err == nil {
		silence := time.AfterFunc(answerTimeout, func() { cancel(errSilent) })
		var message *Message
		message, err = stream.Recv()
		if silence.Stop(); err == nil {
			err = visit(message)
		}
	}
	if errors.Is(err, io.EOF) || errors.Is(err, errEnough) {
		return nil
	}
	return r.explain(ctx, err)
}

// Backup implements Client.
func (r *Remote) Backup(ctx context.Context, w io.Writer) error {
	return drain(ctx, r, func(ctx context.Context) (pb.ControlService_BackupClient, error) {
		return r.control.Backup(ctx, &pb.BackupRequest{})
	}, func(response *pb.BackupResponse) error {
		_, err := w.Write(response.GetData())
		return err
	})
}

func (r *Remote) read(ctx context.Context, name string, visit func(*pb.ReadResponse) error) error {
	return drain(ctx, r, func(ctx context.Context) (pb.ControlService_ReadClient, error) {
		return r.control.Read(ctx, &pb.ReadRequest{Name: name})
	}, visit)
}

// Source implements Client.
func (r *Remote) Source(ctx context.Context, name string) (analysis.Source, error) {
	source := &remoteSource{ctx: ctx, remote: r}
	return source, r.read(ctx, name, func(response *pb.ReadResponse) (err error) {
		if source.matrix, err = matrix.New(response.GetExperiment()); err != nil {
			return err
		}
		return errEnough
	})
}

type remoteSource struct {
	ctx      context.Context
	remote   *Remote
	matrix   *matrix.Matrix
	machines map[uint64]*pb.Machine
}

func (s *remoteSource) Matrix() *matrix.Matrix                    { return s.matrix }
func (s *remoteSource) Machines() (map[uint64]*pb.Machine, error) { return s.machines, nil }

func (s *remoteSource) Records(visit func([]*pb.Record) error) error {
	return s.remote.read(s.ctx, s.matrix.Name, func(response *pb.ReadResponse) error {
		if experiment := response.GetExperiment(); experiment != nil && !proto.Equal(experiment, s.matrix.Experiment) {
			return errors.New("the experiment was submitted anew while it was being read; try again")
		}
		if response.GetMachines() != nil {
			s.machines = response.GetMachines()
		}
		return visit(response.GetRecords())
	})
}
