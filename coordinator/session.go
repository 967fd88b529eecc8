package coordinator

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

type workService struct {
	pb.UnimplementedWorkServiceServer
	*Coordinator
	// comings is the level at which workers' arrivals and departures are logged.
	comings hclog.Level
}

// session is one worker's stream. One goroutine receives, one sends, and the
// handler watches for silence; the handler's return ends the other two.
type session struct {
	*Coordinator
	log       hclog.Logger
	stream    pb.WorkService_WorkServer
	worker    *schedule.Worker
	machine   *pb.Machine
	machineID uint64
	heard     atomic.Bool
}

const maxSlots = 1 << 14

var (
	errLeft   = errors.New("it left")
	errSilent = errors.New("it fell silent")
)

func (s workService) Work(stream pb.WorkService_WorkServer) error {
	first, err := stream.Recv()
	if err != nil {
		return err
	}
	hello := first.GetHello()
	held, err := parseKeys(first.GetHoldings().GetKeys())
	if err != nil || hello.GetId() == "" || hello.GetMachine().GetName() == "" || hello.GetSlots() < 1 || hello.GetSlots() > maxSlots {
		return status.Errorf(codes.PermissionDenied, "a worker must first say hello, with an id, a name and 1 to %d slots", maxSlots)
	}
	worker, err := s.scheduler.Join(hello, held)
	if err != nil {
		return status.Error(codes.PermissionDenied, err.Error())
	}
	conversation := &session{
		Coordinator: s.Coordinator, log: s.log.With("worker", hello.Machine.Name), stream: stream, worker: worker,
		machine: hello.Machine, machineID: store.MachineID(hello.Machine),
	}
	conversation.log.Log(s.comings, "worker joined", "slots", hello.Slots, "version", hello.Machine.Version)
	return conversation.run(s.comings)
}

func parseKeys(raw [][]byte) (keys []matrix.Key, err error) {
	keys = make([]matrix.Key, len(raw))
	for i := 0; i < len(raw) && err == nil; i++ {
		keys[i], err = matrix.ParseKey(raw[i])
	}
	return keys, err
}

func (s *session) run(comings hclog.Level) error {
	ctx, end := context.WithCancelCause(s.alive)
	s.sessions.Go(func() { end(s.receive()) })
	s.sessions.Go(func() {
		// Why a stream broke is the receiver's to say.
		if err := newCourier(s).deliver(ctx); errors.Is(err, store.ErrUnusable) {
			s.stop(err)
		}
	})
	wire.WatchSilence(ctx, s.config.Lease, &s.heard, func() { end(errSilent) }) // C3
	cause := context.Cause(ctx)
	orderly := errors.Is(cause, errLeft) || s.alive.Err() != nil
	died := !orderly && !errors.Is(cause, errSilent) && status.Code(cause) != codes.PermissionDenied
	s.commit(s.scheduler.Leave(s.worker, died), nil)
	switch {
	case errors.Is(cause, errLeft):
		s.log.Log(comings, "worker left")
		return nil
	case !orderly:
		s.metrics.workersLost.Inc()
		s.log.Warn("worker lost; its tasks go to others", "cause", status.Convert(cause).Message())
	}
	if status.Code(cause) == codes.PermissionDenied {
		return cause
	}
	return status.Error(codes.Unavailable, cause.Error())
}

func (s *session) receive() error {
	for {
		request, err := s.stream.Recv()
		if errors.Is(err, io.EOF) {
			return errLeft
		}
		if err != nil {
			return errors.New("its connection broke")
		}
		s.heard.Store(true)
		if err := s.take(request); err != nil {
			return err
		}
	}
}

func (s *session) take(request *pb.WorkRequest) error {
	if request.GetLeaving() {
		s.scheduler.Leave(s.worker, false)
	}
	outcomes, results := make([]schedule.Outcome, len(request.GetOutcomes())), map[matrix.Key]*pb.Result{}
	for i, reported := range request.GetOutcomes() {
		var err error
		if outcomes[i], err = s.check(reported); err != nil {
			return err
		}
		if outcomes[i].Kind == schedule.Solved {
			results[outcomes[i].Key] = reported.GetResult()
		}
	}
	verdicts, barred := s.scheduler.Report(s.worker, outcomes)
	if s.commit(verdicts, results); barred != nil {
		return status.Error(codes.PermissionDenied, barred.Error())
	}
	if holdings := request.GetHoldings(); holdings != nil {
		held, err := parseKeys(holdings.GetKeys())
		if err != nil {
			return status.Error(codes.PermissionDenied, err.Error())
		}
		s.scheduler.Reconcile(s.worker, held, holdings.GetReceived())
	}
	return nil
}

// check applies C1.
func (s *session) check(reported *pb.Outcome) (outcome schedule.Outcome, err error) {
	if outcome.Key, err = matrix.ParseKey(reported.GetKey()); err != nil {
		return outcome, status.Error(codes.PermissionDenied, err.Error())
	}
	result := reported.GetResult()
	if result == nil {
		if outcome.Kind = schedule.HandedBack; !reported.GetHandedBack() {
			outcome.Kind, outcome.Cause = schedule.Errored, errors.New(wire.Text(reported.GetError()))
			s.log.Debug("attempt failed", "cause", outcome.Cause)
		}
		return outcome, nil
	}
	hash := s.scheduler.Instance(outcome.Key)
	if hash == nil {
		outcome.Kind = schedule.Unwanted
		return outcome, nil
	}
	in, err := s.instances.get(hash)
	if errors.Is(err, store.ErrUnusable) {
		s.stop(err) // C4; the worker would hold its result for ever
		return outcome, err
	}
	if err != nil {
		outcome.Kind, outcome.Cause = schedule.Errored, fmt.Errorf("the coordinator cannot read the instance: %w", err)
	} else if outcome.Cause = wire.Check(result, in); outcome.Cause != nil {
		outcome.Kind = schedule.Refused
		s.metrics.refused.Inc()
		s.log.Warn("result refused", "cause", outcome.Cause)
	}
	outcome.Wall, result.MachineId = time.Duration(result.GetWallNanos()), s.machineID
	return outcome, nil
}

func (s *session) commit(verdicts []schedule.Verdict, results map[matrix.Key]*pb.Result) {
	if len(verdicts) == 0 {
		return
	}
	entries := make(commit, len(verdicts))
	for i, verdict := range verdicts {
		if entries[i] = (store.Entry{Key: verdict.Key, Failure: verdict.Failure}); verdict.Failure == nil {
			entries[i].Result, entries[i].Machine = results[verdict.Key], s.machine
		}
	}
	s.commits <- entries
}
