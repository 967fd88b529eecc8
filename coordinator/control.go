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

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// controlService serves the commands that users type.
type controlService struct {
	pb.UnimplementedControlServiceServer
	*Coordinator
	// ownProgramsOnly is set where callers need no token, though the user has not turned security off.
	ownProgramsOnly bool
}

// statusError gives an error its gRPC code, unless it has one.
func statusError(err error) error {
	_, hasCode := status.FromError(err)
	switch {
	case hasCode:
		return err
	case errors.Is(err, store.ErrNotFound):
		return status.Error(codes.NotFound, err.Error())
	case errors.Is(err, store.ErrMissingBlob), errors.Is(err, ErrConfig), isInvalidExperiment(err):
		return status.Error(codes.InvalidArgument, err.Error())
	}
	return status.Error(codes.Internal, err.Error())
}

func (s controlService) Submit(stream pb.ControlService_SubmitServer) error {
	if s.config.Experiment != nil {
		const reason = "this is wtgrid run, which has one experiment; wtgrid coordinator takes more"
		return status.Error(codes.FailedPrecondition, reason)
	}

	experiment, err := s.receiveExperiment(stream)
	if err != nil {
		return statusError(err)
	}
	if err := s.checkSubmitter(stream.Context(), experiment); err != nil {
		return err
	}
	m, err := s.describedMatrix(stream.Context(), experiment)
	if err != nil {
		return statusError(err)
	}
	replaced, err := s.submit(m)
	if err != nil {
		return statusError(err)
	}
	return stream.SendAndClose(&pb.SubmitResponse{Progress: s.liveStatus(m.Name).Experiments[0], Replaced: replaced})
}

// receiveExperiment stores the blobs that come before an experiment, and returns the experiment.
func (s controlService) receiveExperiment(stream pb.ControlService_SubmitServer) (*pb.Experiment, error) {
	const bytesPerTransaction = 32 << 20
	var assembler wire.Assembler
	var unstored [][]byte
	unstoredBytes := 0

	for {
		request, err := stream.Recv()
		if errors.Is(err, io.EOF) {
			return nil, status.Error(codes.InvalidArgument, "no experiment was sent")
		}
		if err != nil {
			return nil, err
		}
		if experiment := request.GetExperiment(); experiment != nil {
			return experiment, s.store.PutBlobs(unstored)
		}

		blob, complete, err := assembler.Add(request.GetChunk())
		if err != nil {
			return nil, err
		}
		if complete {
			unstored = append(unstored, blob)
			unstoredBytes += len(blob)
		}

		if unstoredBytes > bytesPerTransaction {
			if err := s.store.PutBlobs(unstored); err != nil {
				return nil, err
			}
			unstored = nil
			unstoredBytes = 0
		}
	}
}

func (s controlService) Cancel(_ context.Context, request *pb.CancelRequest) (*pb.CancelResponse, error) {
	progress, err := s.cancel(request.GetName())
	if err != nil {
		return nil, statusError(err)
	}
	return &pb.CancelResponse{Progress: progress}, nil
}

func (s controlService) Status(ctx context.Context, request *pb.StatusRequest) (*pb.StatusResponse, error) {
	name := request.GetName()
	if name == "" {
		return s.liveStatus(""), nil
	}

	if ended, known := s.scheduler.Ended(name); known {
		select {
		case <-ended:
		case <-time.After(time.Duration(request.GetWaitNanos())):
		case <-ctx.Done():
		}
	}
	response, err := s.liveOrStoredStatus(name)
	if err != nil {
		return nil, statusError(err)
	}
	return response, nil
}

func (s controlService) Read(request *pb.ReadRequest, stream pb.ControlService_ReadServer) error {
	m, err := s.storedExperiment(request.GetName())
	if err != nil {
		return statusError(err)
	}
	if err := stream.Send(&pb.ReadResponse{Experiment: m.Experiment}); err != nil {
		return statusError(err)
	}

	sendRecords := func(records []*pb.Record) error { return stream.Send(&pb.ReadResponse{Records: records}) }
	if err := s.store.Source(m).Records(sendRecords); err != nil {
		return statusError(err)
	}

	machines, err := s.store.Machines()
	if err != nil {
		return statusError(err)
	}
	return stream.Send(&pb.ReadResponse{Machines: machines})
}

func (s controlService) Backup(_ *pb.BackupRequest, stream pb.ControlService_BackupServer) error {
	out := bufio.NewWriterSize(backupWriter{stream: stream}, wire.ChunkBytes)
	if err := s.store.Backup(out); err != nil {
		return statusError(err)
	}
	return out.Flush()
}

// backupWriter sends each write as a message.
type backupWriter struct {
	stream pb.ControlService_BackupServer
}

func (w backupWriter) Write(data []byte) (int, error) {
	return len(data), w.stream.Send(&pb.BackupResponse{Data: bytes.Clone(data)})
}
