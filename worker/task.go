package worker

import (
	"context"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// task is a task with everything that it refers to.
type task struct {
	*pb.Task
	instance  *problem.Instance
	algorithm *pb.Algorithm
	// files are a program's, by path.
	files   map[string][]byte
	arrived time.Time
	// stop is set once the task runs.
	stop context.CancelFunc
	// result is set once the run has succeeded.
	result *pb.Result
}

func (t *task) resultOutcome(result *pb.Result) *pb.Outcome {
	return &pb.Outcome{Key: t.Key, Kind: &pb.Outcome_Result{Result: result}}
}

func (t *task) errorOutcome(err error) *pb.Outcome {
	return &pb.Outcome{Key: t.Key, Kind: &pb.Outcome_Error{Error: wire.Text(err.Error())}}
}

func (t *task) handedBackOutcome() *pb.Outcome {
	return &pb.Outcome{Key: t.Key, Kind: &pb.Outcome_HandedBack{HandedBack: true}}
}
