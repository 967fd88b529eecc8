package coordinator

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

type controlService struct {
	pb.UnimplementedControlServiceServer
	*Coordinator
}

// answer gives an error its gRPC code.
func answer(err error) error {
	switch _, isStatus := status.FromError(err); {
	case isStatus:
		return err
	case errors.Is(err, store.ErrNotFound):
		return status.Error(codes.NotFound, err.Error())
	case errors.Is(err, store.ErrMissingBlob), errors.As(err, new(invalidExperimentError)):
		return status.Error(codes.InvalidArgument, err.Error())
	}
	return status.Error(codes.Internal, err.Error())
}

func (s controlService) Submit(stream pb.ControlService_SubmitServer) error {
	if s.config.Experiment != nil {
		return status.Error(codes.FailedPrecondition, "this is wtgrid run, which has one experiment; wtgrid coordinator takes more")
	}
	experiment, err := s.receiveBlobs(stream)
	if err != nil {
		return answer(err)
	}
	m, err := s.describedMatrix(stream.Context(), experiment)
	if err != nil {
		return answer(err)
	}
	if err := s.submit(m); err != nil {
		return answer(err)
	}
	return stream.SendAndClose(&pb.SubmitResponse{Progress: s.status(m.Name).Experiments[0]})
}

func (s controlService) receiveBlobs(stream pb.ControlService_SubmitServer) (*pb.Experiment, error) {
	const bytesPerTransaction = 32 << 20
	var assembler wire.Assembler
	var blobs [][]byte
	for size := 0; ; {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil, status.Error(codes.InvalidArgument, "no experiment was sent")
		} else if err != nil {
			return nil, err
		}
		if request.GetExperiment() != nil {
			return request.GetExperiment(), s.store.PutBlobs(blobs)
		}
		blob, complete, err := assembler.Add(request.GetChunk())
		if complete {
			blobs, size = append(blobs, blob), size+len(blob)
		}
		if size > bytesPerTransaction {
			blobs, size, err = nil, 0, s.store.PutBlobs(blobs)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (s controlService) Cancel(_ context.Context, request *pb.CancelRequest) (*pb.CancelResponse, error) {
	s.writing.Lock()
	defer s.writing.Unlock()
	name, err := s.resolve(request.GetName())
	if err == nil {
		err = s.store.Cancel(name)
	}
	if err != nil {
		return nil, answer(err)
	}
	s.scheduler.Cancel(name)
	s.log.Info("experiment cancelled", "name", name)
	response, err := s.statusOf(name)
	if err != nil {
		return nil, answer(err)
	}
	return &pb.CancelResponse{Progress: response.Experiments[0]}, nil
}

// resolve lets an empty name mean the experiment that a one-experiment coordinator runs.
func (c *Coordinator) resolve(name string) (string, error) {
	if name == "" {
		name = c.config.Experiment.GetName()
	}
	return c.store.Resolve(name)
}

func (s controlService) Status(ctx context.Context, request *pb.StatusRequest) (*pb.StatusResponse, error) {
	if request.GetName() == "" {
		return s.status(""), nil
	}
	if ended, known := s.scheduler.Ended(request.GetName()); known {
		select {
		case <-ended:
		case <-time.After(time.Duration(request.GetWaitNanos())):
		case <-ctx.Done():
		}
	}
	response, err := s.statusOf(request.GetName())
	return response, answer(err)
}

func (c *Coordinator) status(name string) *pb.StatusResponse {
	response := c.scheduler.Status(name)
	for _, progress := range response.Experiments {
		response.Warnings = append(response.Warnings, c.cpus.warnings(progress.Name)...)
	}
	if c.slurm != nil {
		response.Warnings = append(response.Warnings, c.slurm.Warnings()...)
	}
	return response
}

// statusOf also answers for the store's experiments that this coordinator does not run.
func (c *Coordinator) statusOf(name string) (*pb.StatusResponse, error) {
	response := c.status(name)
	if len(response.Experiments) > 0 {
		return response, nil
	}
	m, err := c.store.Experiment(name)
	if err != nil {
		return nil, err
	}
	progress, err := c.store.Progress(m, nil)
	response.Experiments = []*pb.Progress{progress}
	return response, err
}

func (c *Coordinator) experiment(name string) (*matrix.Matrix, error) {
	name, err := c.resolve(name)
	if err != nil {
		return nil, err
	}
	return c.store.Experiment(name)
}

func (s controlService) Read(request *pb.ReadRequest, stream pb.ControlService_ReadServer) error {
	m, err := s.experiment(request.GetName())
	if err == nil {
		err = stream.Send(&pb.ReadResponse{Experiment: m.Experiment})
	}
	if err == nil {
		err = s.store.Source(m).Records(func(records []*pb.Record) error { return stream.Send(&pb.ReadResponse{Records: records}) })
	}
	if err != nil {
		return answer(err)
	}
	machines, err := s.store.Machines()
	if err != nil {
		return answer(err)
	}
	return stream.Send(&pb.ReadResponse{Machines: machines})
}

func (s controlService) CountDone(ctx context.Context, request *pb.CountDoneRequest) (*pb.CountDoneResponse, error) {
	m, err := s.matrixForKeys(ctx, request.GetExperiment())
	if err != nil {
		return nil, answer(err)
	}
	done, err := s.store.CountDone(m)
	if err != nil {
		return nil, answer(err)
	}
	return &pb.CountDoneResponse{Done: done}, nil
}

func (s controlService) Backup(_ *pb.BackupRequest, stream pb.ControlService_BackupServer) error {
	out := bufio.NewWriterSize(backupWriter{stream}, wire.ChunkBytes)
	if err := s.store.Backup(out); err != nil {
		return answer(err)
	}
	return out.Flush()
}

type backupWriter struct {
	stream pb.ControlService_BackupServer
}

func (w backupWriter) Write(data []byte) (int, error) {
	return len(data), w.stream.Send(&pb.BackupResponse{Data: bytes.Clone(data)})
}
