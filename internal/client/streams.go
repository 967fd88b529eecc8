package client

import (
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

var errEnough = errors.New("the rest of the stream is not needed")

// drain opens a stream and visits its messages, giving up on a coordinator that falls silent.
func drain[Message pb.ReadResponse | pb.BackupResponse](
	ctx context.Context,
	r *Remote,
	open func(context.Context) (grpc.ServerStreamingClient[Message], error),
	visit func(*Message) error,
) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	stream, err := open(ctx)
	if err != nil {
		return r.explain(ctx, err)
	}
	for {
		silence := time.AfterFunc(answerTimeout, func() { cancel(errSilent) })
		message, err := stream.Recv()
		silence.Stop()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return r.explain(ctx, err)
		}
		if err := visit(message); err != nil {
			return err
		}
	}
}

// Backup implements Client.
func (r *Remote) Backup(ctx context.Context, w io.Writer) error {
	open := func(ctx context.Context) (pb.ControlService_BackupClient, error) {
		return r.control.Backup(ctx, &pb.BackupRequest{})
	}
	return drain(ctx, r, open, func(response *pb.BackupResponse) error {
		_, err := w.Write(response.GetData())
		return err
	})
}

func (r *Remote) read(ctx context.Context, name string, visit func(*pb.ReadResponse) error) error {
	open := func(ctx context.Context) (pb.ControlService_ReadClient, error) {
		return r.control.Read(ctx, &pb.ReadRequest{Name: name})
	}
	return drain(ctx, r, open, visit)
}

// Source implements Client.
func (r *Remote) Source(ctx context.Context, name string) (analysis.Source, error) {
	var experiment *pb.Experiment
	err := r.read(ctx, name, func(first *pb.ReadResponse) error {
		experiment = first.GetExperiment()
		return errEnough
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, err
	}
	m, err := matrix.New(experiment)
	if err != nil {
		return nil, err
	}
	return r.Reopen(ctx, m), nil
}

// Reopen implements Client.
func (r *Remote) Reopen(ctx context.Context, m *matrix.Matrix) analysis.Source {
	return &remoteSource{ctx: ctx, remote: r, matrix: m}
}

type remoteSource struct {
	ctx      context.Context
	remote   *Remote
	matrix   *matrix.Matrix
	machines map[uint64]*pb.Machine
}

func (s *remoteSource) Matrix() *matrix.Matrix { return s.matrix }

func (s *remoteSource) Machines() (map[uint64]*pb.Machine, error) { return s.machines, nil }

func (s *remoteSource) Records(visit func([]*pb.Record) error) error {
	return s.remote.read(s.ctx, s.matrix.Name, func(response *pb.ReadResponse) error {
		experiment := response.GetExperiment()
		if experiment != nil && !proto.Equal(experiment, s.matrix.Experiment) {
			return errors.New("the experiment was submitted anew while it was being read; try again")
		}
		if response.GetMachines() != nil {
			s.machines = response.GetMachines()
		}
		return visit(response.GetRecords())
	})
}
