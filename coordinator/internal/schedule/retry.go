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
	maxRefusals  = 3
)

// trouble is what has gone wrong with a task.
type trouble struct {
	deaths int
	// failedOn has a worker for each failed attempt.
	failedOn []*record
}

func (t *trouble) deathCount() int {
	if t == nil {
		return 0
	}
	return t.deaths
}

func (s *Scheduler) troubleLocked(key matrix.Key) *trouble {
	if s.troubles[key] == nil {
		s.troubles[key] = new(trouble)
	}
	return s.troubles[key]
}

// suitsLocked reports whether a worker should retry a task (S4, S5).
func (s *Scheduler) suitsLocked(w *Worker, t *trouble, needed need) bool {
	if t == nil {
		return true
	}
	if t.deaths >= suspectAfter && w.hasSuspect {
		return false
	}
	return !slices.Contains(t.failedOn, w.record) || !slices.ContainsFunc(s.workers, func(other *Worker) bool {
		return !slices.Contains(t.failedOn, other.record) && needed.metBy(other.hello) && !other.record.barred()
	})
}

// attemptFailedLocked returns a verdict if the task is now given up.
func (s *Scheduler) attemptFailedLocked(w *Worker, key matrix.Key, cause string) []Verdict {
	t := s.troubleLocked(key)
	t.failedOn = append(t.failedOn, w.record)
	return s.retryOrGiveUpLocked(w, key, len(t.failedOn), maxAttempts, cause)
}

func (s *Scheduler) workerDiedLocked(w *Worker, key matrix.Key) []Verdict {
	t := s.troubleLocked(key)
	t.deaths++
	cause := fmt.Sprintf("set aside: %d workers died while holding it, the last %d with no other task", t.deaths, t.deaths-aloneAfter)
	return s.retryOrGiveUpLocked(w, key, t.deaths, maxDeaths, cause)
}

func (s *Scheduler) retryOrGiveUpLocked(w *Worker, key matrix.Key, attempts, most int, cause string) []Verdict {
	f := s.flights[key]
	if attempts < most || f.committing || len(f.holders) > 0 {
		s.requeueLocked(key)
		return nil
	}
	f.committing = true
	return []Verdict{{Key: key, Failure: &pb.Failure{Cause: cause, Attempts: int32(attempts), Worker: w.hello.GetMachine().GetName()}}}
}
