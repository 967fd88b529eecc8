package coordinator

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// receiveLoop handles a worker's requests, and returns why it can handle no more.
func (s *session) receiveLoop() error {
	for {
		request, err := s.stream.Recv()
		if errors.Is(err, io.EOF) {
			return errLeft
		}
		if err != nil {
			return errBroken
		}

		s.heard.Store(true)
		if err := s.handleRequest(request); err != nil {
			return err
		}
	}
}

func (s *session) handleRequest(request *pb.WorkRequest) error {
	if request.GetLeaving() {
		s.queueForCommit(s.scheduler.Leave(s.worker, false), nil)
	}
	if err := s.handleOutcomes(request.GetOutcomes()); err != nil {
		return err
	}

	holdings := request.GetHoldings()
	if holdings == nil {
		return nil
	}
	held, err := parseKeys(holdings.GetKeys())
	if err != nil {
		return rejection(err)
	}
	s.scheduler.Reconcile(s.worker, held, holdings.GetReceived())
	return nil
}

func (s *session) handleOutcomes(claims []*pb.Outcome) error {
	outcomes := make([]schedule.Outcome, len(claims))
	results := map[matrix.Key]*pb.Result{}
	for i, claim := range claims {
		key, err := matrix.ParseKey(claim.GetKey())
		if err != nil {
			return rejection(err)
		}
		outcomes[i] = s.classify(key, claim)
		if outcomes[i].Kind == schedule.Solved {
			results[key] = claim.GetResult()
		}
	}

	verdicts, barred := s.scheduler.Report(s.worker, outcomes)
	s.queueForCommit(verdicts, results)
	if barred != nil {
		return rejection(barred)
	}
	return nil
}

// classify decides what has become of a task, given what the worker claims.
func (s *session) classify(key matrix.Key, claim *pb.Outcome) schedule.Outcome {
	if result := claim.GetResult(); result != nil {
		return s.checkResult(key, result)
	}
	if claim.GetHandedBack() {
		return schedule.Outcome{Key: key, Kind: schedule.HandedBack}
	}

	cause := errors.New(wire.Text(claim.GetError()))
	s.log.Debug("attempt failed", "cause", cause)
	return schedule.Outcome{Key: key, Kind: schedule.Errored, Cause: cause}
}

// checkResult evaluates a result anew (C1).
func (s *session) checkResult(key matrix.Key, result *pb.Result) schedule.Outcome {
	hash := s.scheduler.InstanceHash(key)
	if hash == nil {
		return schedule.Outcome{Key: key, Kind: schedule.Unwanted}
	}

	in, err := s.instances.get(matrix.Hash(hash))
	if errors.Is(err, store.ErrUnusable) {
		// Neither the task nor the worker is to blame. The worker keeps its result, for the next coordinator.
		s.stop(err) // C4
		return schedule.Outcome{Key: key, Kind: schedule.HandedBack}
	}
	if err != nil {
		cause := fmt.Errorf("the coordinator cannot read the instance: %w", err)
		return schedule.Outcome{Key: key, Kind: schedule.Errored, Cause: cause}
	}

	if err := wire.Check(result, in); err != nil {
		s.metrics.resultsRefused.Inc()
		s.log.Warn("result refused", "cause", err)
		return schedule.Outcome{Key: key, Kind: schedule.Refused, Cause: err}
	}
	return schedule.Outcome{Key: key, Kind: schedule.Solved, Wall: time.Duration(result.GetWallNanos())}
}

// queueForCommit takes the results of those verdicts that are not failures.
func (s *session) queueForCommit(verdicts []schedule.Verdict, results map[matrix.Key]*pb.Result) {
	if len(verdicts) == 0 {
		return
	}

	entries := make([]store.Entry, len(verdicts))
	for i, verdict := range verdicts {
		if verdict.Failure != nil {
			entries[i] = store.Entry{Key: verdict.Key, Failure: verdict.Failure}
			continue
		}
		result := results[verdict.Key]
		result.MachineId = s.machineID
		entries[i] = store.Entry{Key: verdict.Key, Result: result, Machine: s.machine}
	}
	s.commitQueue <- entries
}

func parseKeys(rawKeys [][]byte) ([]matrix.Key, error) {
	keys := make([]matrix.Key, len(rawKeys))
	for i, raw := range rawKeys {
		key, err := matrix.ParseKey(raw)
		if err != nil {
			return nil, err
		}
		keys[i] = key
	}
	return keys, nil
}
