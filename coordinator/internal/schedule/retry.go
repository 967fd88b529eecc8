package schedule

import (
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	maxAttempts = 3
	// A death says little of any one task that the worker held. So a task first
	// becomes a suspect, of which a worker has one at a time, then runs alone.
	suspectAfter = 2
	aloneAfter   = 3
	maxDeaths    = 5
)

// retryState is what has gone wrong with a task.
type retryState struct {
	deaths int
	// failedOn has a worker for each failed attempt.
	failedOn []*history
}

func (r *retryState) hasFailedOn(w *Worker) bool { return slices.Contains(r.failedOn, w.history) }

// deathsLocked returns how many workers have died while they held a task.
func (s *Scheduler) deathsLocked(key matrix.Key) int {
	if retry := s.retryStates[key]; retry != nil {
		return retry.deaths
	}
	return 0
}

func (s *Scheduler) ensureRetryStateLocked(key matrix.Key) *retryState {
	if s.retryStates[key] == nil {
		s.retryStates[key] = new(retryState)
	}
	return s.retryStates[key]
}

// suitsLocked reports whether a worker should retry a task (S4, S5).
func (s *Scheduler) suitsLocked(w *Worker, retry *retryState, needed need) bool {
	switch {
	case retry == nil:
		return true
	case retry.deaths >= suspectAfter && w.hasSuspect:
		return false
	case !retry.hasFailedOn(w):
		return true
	}

	couldTryInstead := func(other *Worker) bool {
		return !retry.hasFailedOn(other) && needed.metBy(other.hello) && !other.history.barred()
	}
	return !slices.ContainsFunc(s.workers, couldTryInstead)
}

// attemptFailedLocked returns a verdict if the task is given up.
func (s *Scheduler) attemptFailedLocked(w *Worker, key matrix.Key, cause string) []Verdict {
	retry := s.ensureRetryStateLocked(key)
	retry.failedOn = append(retry.failedOn, w.history)

	failure := &pb.Failure{Cause: cause, Attempts: int32(len(retry.failedOn)), Worker: w.name()}
	return s.retryOrGiveUpLocked(key, failure, maxAttempts)
}

// workerDiedLocked returns a verdict if the task is given up.
func (s *Scheduler) workerDiedLocked(w *Worker, key matrix.Key) []Verdict {
	retry := s.ensureRetryStateLocked(key)
	retry.deaths++

	const setAside = "set aside: %d workers died while holding it, the last %d with no other task"
	failure := &pb.Failure{
		Cause:    fmt.Sprintf(setAside, retry.deaths, retry.deaths-aloneAfter),
		Attempts: int32(retry.deaths),
		Worker:   w.name(),
	}
	return s.retryOrGiveUpLocked(key, failure, maxDeaths)
}

func (s *Scheduler) retryOrGiveUpLocked(key matrix.Key, failure *pb.Failure, limit int32) []Verdict {
	r := s.running[key]
	if failure.Attempts < limit || !r.abandoned() {
		s.requeueLocked(key)
		return nil
	}
	r.committing = true
	return []Verdict{{Key: key, Failure: failure}}
}
