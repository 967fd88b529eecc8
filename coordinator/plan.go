package coordinator

import (
	"context"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

type planService struct {
	pb.UnimplementedPlanServiceServer
	*Coordinator
}

func (s planService) CountDone(ctx context.Context, request *pb.CountDoneRequest) (*pb.CountDoneResponse, error) {
	m, err := s.matrixForKeys(ctx, request.GetExperiment())
	if err != nil {
		return nil, statusError(err)
	}
	done, err := s.store.CountDone(m)
	if err != nil {
		return nil, statusError(err)
	}
	return &pb.CountDoneResponse{Done: done}, nil
}
