package schedule

import (
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Kind is what became of a task on a worker.
type Kind int

// The kinds of Outcome.
const (
	// Solved has a result that passed the check.
	Solved Kind = iota
	// Unwanted has a result for which InstanceHash returned nil.
	Unwanted
	// Refused has a result that failed the check.
	Refused
	// Errored is a failed attempt.
	Errored
	// HandedBack was never started.
	HandedBack
)

// Outcome is a worker's word on a task, after the coordinator's check.
type Outcome struct {
	Key   matrix.Key
	Kind  Kind
	Wall  time.Duration
	Cause error
}

// Verdict is a result that must be committed or, if it has one, a failure.
type Verdict struct {
	Key     matrix.Key
	Failure *pb.Failure
}

// InstanceHash names the instance that a result for key must be checked
// against. It is nil if no result is wanted.
func (s *Scheduler) InstanceHash(key matrix.Key) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()

	at, wanted := s.locateLocked(key)
	if !wanted {
		return nil
	}
	return at.sweep.Instances[at.task.Instance].GetHash()
}

// Report takes a worker's outcomes, and returns the verdicts to commit. The
// error says that the worker is barred (S9); the verdicts hold even so.
func (s *Scheduler) Report(w *Worker, outcomes []Outcome) (verdicts []Verdict, barred error) {
	s.mu.Lock()
	defer s.mu.Unlock()

	workForOthers := false
	for _, outcome := range outcomes {
		verdicts = append(verdicts, s.applyLocked(w, outcome)...)
		if outcome.Kind != Solved {
			workForOthers = true
		}
	}

	switch {
	case workForOthers:
		s.fillAllLocked()
	case !w.gone:
		s.fillLocked(w, workAhead)
	}

	if w.history.barred() {
		return verdicts, w.history.refusalsError()
	}
	return verdicts, nil
}

func (s *Scheduler) applyLocked(w *Worker, outcome Outcome) []Verdict {
	key := outcome.Key
	l := w.leases[key].lane
	held := s.unleaseLocked(w, key)
	w.handedBack = outcome.Kind == HandedBack

	switch outcome.Kind {
	case Solved:
		return s.solvedLocked(w, outcome)
	case Unwanted:
		s.discardResultLocked(w, key)
	case Refused:
		w.history.refused++
		w.history.lastRefusal = outcome.Cause
		s.discardResultLocked(w, key)
	case Errored:
		if held {
			return s.attemptFailedLocked(w, key, l, outcome.Cause.Error())
		}
	case HandedBack:
		s.requeueLocked(key)
	}
	return nil
}

func (s *Scheduler) discardResultLocked(w *Worker, key matrix.Key) {
	w.acknowledge(key)
	s.requeueLocked(key)
}

// solvedLocked returns a verdict for a task's first result (S2).
func (s *Scheduler) solvedLocked(w *Worker, outcome Outcome) []Verdict {
	key := outcome.Key
	at, wanted := s.locateLocked(key)
	if !wanted {
		s.discardResultLocked(w, key)
		return nil
	}

	r := s.ensureRunningLocked(key)
	r.unacknowledged = append(r.unacknowledged, w)
	if len(r.unacknowledged) > 1 {
		return nil
	}

	r.committing = true
	w.history.done++
	l := at.lane()
	s.noteSuccessLocked(w, key, l.need)
	l.recentWall = follow(l.recentWall, outcome.Wall)
	at.sweep.algorithms[at.task.Algorithm].observe(outcome.Wall)
	at.sweep.lastResult = s.now
	at.sweep.served += max(leastCharge, outcome.Wall)
	return []Verdict{{Key: key}}
}

// Committed records durable verdicts (S1), and acknowledges them.
func (s *Scheduler) Committed(verdicts []Verdict) {
	s.mu.Lock()
	defer s.mu.Unlock()

	for _, verdict := range verdicts {
		delete(s.retryStates, verdict.Key)
		if verdict.Failure == nil {
			s.stopRunningLocked(verdict.Key)
			s.markLocked(verdict.Key, done)
		} else {
			s.failLocked(verdict.Key, verdict.Failure)
		}
	}

	for _, sweep := range slices.Clone(s.active) {
		if sweep.unfinished() == 0 {
			s.retireLocked(sweep)
		}
	}
}

// stopRunningLocked acknowledges a task's results, and takes it from those who are still at it.
func (s *Scheduler) stopRunningLocked(key matrix.Key) {
	r := s.running[key]
	if r == nil {
		return
	}
	for _, w := range r.unacknowledged {
		w.acknowledge(key)
	}
	s.recallLocked(key, r)
	delete(s.running, key)
}

// failuresKept bounds the failed tasks that a sweep lists.
const failuresKept = 20

func (s *Scheduler) failLocked(key matrix.Key, failure *pb.Failure) {
	if r := s.running[key]; r != nil && len(r.unacknowledged) > 0 {
		return // a result has come since, and its commit will follow
	}
	s.stopRunningLocked(key)

	for _, sweep := range s.active {
		sweep.Locate(key, func(index int, task matrix.Task) {
			if sweep.states[index].unfinished() && len(sweep.failures) < failuresKept {
				sweep.failures = append(sweep.failures, sweep.FailedTask(task, failure))
			}
		})
	}
	s.markLocked(key, failed)
}
