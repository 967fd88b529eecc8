package coordinator

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const maxSlots = 1 << 14

// The ways in which a session can end, beside a rejection and the coordinator's own stop.
var (
	errLeft   = errors.New("it left")
	errSilent = errors.New("it fell silent")
	errBroken = errors.New("its connection broke")
)

// rejection ends a session with the code that tells a worker not to try again.
func rejection(cause error) error { return status.Error(codes.PermissionDenied, cause.Error()) }

func isRejection(err error) bool { return status.Code(err) == codes.PermissionDenied }

// workService serves workers.
type workService struct {
	pb.UnimplementedWorkServiceServer
	*Coordinator
	// joinLogLevel is the level at which workers are logged as they join and leave.
	joinLogLevel hclog.Level
}

// session is one worker's stream. One goroutine receives, one sends, and the
// handler watches for silence; the handler's return ends the other two.
type session struct {
	*Coordinator
	log          hclog.Logger
	joinLogLevel hclog.Level
	stream       pb.WorkService_WorkServer
	worker       *schedule.Worker
	machine      *pb.Machine
	machineID    uint64
	// heard is set by every request.
	heard atomic.Bool
}

func (s workService) Work(stream pb.WorkService_WorkServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	hello := first.GetHello()
	held, err := parseKeys(first.GetHoldings().GetKeys())
	if err != nil || !isValidHello(hello) {
		const reason = "a worker must first say hello, with an id, a name and 1 to %d slots"
		return status.Errorf(codes.PermissionDenied, reason, maxSlots)
	}

	worker, err := s.scheduler.Join(hello, held)
	if err != nil {
		return rejection(err)
	}
	joined := &session{
		Coordinator:  s.Coordinator,
		log:          s.log.With("worker", hello.Machine.Name),
		joinLogLevel: s.joinLogLevel,
		stream:       stream,
		worker:       worker,
		machine:      hello.Machine,
		machineID:    store.MachineID(hello.Machine),
	}
	joined.log.Log(s.joinLogLevel, "worker joined", "slots", hello.Slots, "version", hello.Machine.Version)

	cause := joined.run()
	return joined.leave(cause)
}

func isValidHello(hello *pb.Hello) bool {
	named := hello.GetId() != "" && hello.GetMachine().GetName() != ""
	return named && hello.GetSlots() >= 1 && hello.GetSlots() <= maxSlots
}

// run returns why the session ended.
func (s *session) run() error {
	ctx, end := context.WithCancelCause(s.alive)
	s.sessions.Go(func() { end(s.receiveLoop()) })
	s.sessions.Go(func() {
		// Any other error is a broken stream, which the receiver reports.
		err := newSender(s).sendLoop(ctx)
		if errors.Is(err, store.ErrUnusable) {
			s.stop(err) // C4
		}
	})

	wire.WatchSilence(ctx, s.config.Lease, &s.heard, func() { end(errSilent) }) // C3
	return context.Cause(ctx)
}

// leave frees the worker's tasks, and returns what the worker is to be told.
func (s *session) leave(cause error) error {
	left := errors.Is(cause, errLeft)
	lost := !left && s.alive.Err() == nil
	died := lost && errors.Is(cause, errBroken)

	verdicts := s.scheduler.Leave(s.worker, died)
	s.queueForCommit(verdicts, nil)

	if left {
		s.log.Log(s.joinLogLevel, "worker left")
		return nil
	}
	if lost {
		s.metrics.workersLost.Inc()
		s.log.Warn("worker lost; its tasks go to others", "cause", status.Convert(cause).Message())
	}
	if isRejection(cause) {
		return cause
	}
	return status.Error(codes.Unavailable, cause.Error())
}
