package schedule

import (
	"fmt"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	maxAttempts = 3
	// While its failures may be the workers' fault, a task is tried again, until it has
	// had both mostAttempts and longestDoubt.
	mostAttempts = 10
	longestDoubt = time.Minute
	// patienceForQueue stands in for Config.Patience while workers wait in a cluster's queue.
	patienceForQueue = 10 * time.Minute
	// A death says little of any one task that the worker held. So a task first
	// becomes a suspect, of which a worker has one at a time, then runs alone.
	suspectAfter = 2
	aloneAfter   = 3
	maxDeaths    = 5
)

// retryState is what has gone wrong with a task.
type retryState struct {
	deaths    int
	lastDeath moment
	attempts  []attempt
	// failingSince is the time of the first attempt's failure.
	failingSince time.Duration
}

// attempt is one that failed.
type attempt struct {
	by *history
	at moment
}

func (r *retryState) isNewTo(w *Worker) bool {
	return !slices.ContainsFunc(r.attempts, func(a attempt) bool { return a.by == w.history })
}

// followsTheTask reports whether it has failed on a worker that has been seen to work since it first did.
func (r *retryState) followsTheTask(needed need) bool {
	return slices.ContainsFunc(r.attempts, func(a attempt) bool {
		return a.by.record(needed).lastSolved > r.attempts[0].at
	})
}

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

// crew are the workers that may run a lane's tasks.
type crew struct {
	all []*Worker
	// sound are those that are not failing every one.
	sound []*Worker
	// mayGrow says that the failures have only just begun, and others may be about to join.
	mayGrow bool
}

func (s *Scheduler) crewLocked(l *lane) *crew {
	patience := s.config.Patience
	if s.workersQueued {
		patience = max(patience, patienceForQueue)
	}

	c := &crew{mayGrow: s.now < s.firstFailures[l.need]+patience}
	for _, w := range s.workers {
		if !s.mayRunLocked(w, l) {
			continue
		}
		c.all = append(c.all, w)
		if !w.history.keepsFailing(l.need) {
			c.sound = append(c.sound, w)
		}
	}
	return c
}

// suits reports whether a worker should retry a task (S4, S5).
func (r *retryState) suits(w *Worker, needed need, c *crew) bool {
	if r.deaths >= suspectAfter {
		outlived := func(other *Worker) bool { return other.history.joined < r.lastDeath && r.isNewTo(other) }
		if w.hasSuspect || !outlived(w) && slices.ContainsFunc(c.sound, outlived) {
			return false
		}
	}

	if w.history.isSetAside(needed) {
		return true // its failure will not count
	}
	couldBeLast := len(r.attempts) >= maxAttempts-1
	if couldBeLast && r.isInDoubt(needed, c) {
		return r.isNewTo(w) && !w.history.keepsFailing(needed)
	}
	return r.isNewTo(w) || !slices.ContainsFunc(c.all, r.isNewTo)
}

// isInDoubt reports whether a task's failures may all be the workers' fault, and another might do better.
func (r *retryState) isInDoubt(needed need, c *crew) bool {
	return (c.mayGrow || slices.ContainsFunc(c.sound, r.isNewTo)) && !r.followsTheTask(needed)
}

// attemptFailedLocked returns a verdict if the task is given up.
func (s *Scheduler) attemptFailedLocked(w *Worker, key matrix.Key, l *lane, cause string) []Verdict {
	if w.history.isSetAside(l.need) {
		s.requeueLocked(key)
		return nil
	}

	retry := s.ensureRetryStateLocked(key)
	if len(retry.attempts) == 0 {
		retry.failingSince = s.now
	}
	retry.attempts = append(retry.attempts, attempt{by: w.history, at: s.nextMomentLocked()})
	s.noteFailureLocked(w, l.need, cause)

	attempts := len(retry.attempts)
	triedEnough := attempts >= mostAttempts && s.now-retry.failingSince >= longestDoubt
	if attempts < maxAttempts || !triedEnough && retry.isInDoubt(l.need, s.crewLocked(l)) {
		s.requeueLocked(key)
		return nil
	}
	return s.giveUpLocked(key, &pb.Failure{Cause: cause, Attempts: int32(attempts), Worker: w.name()})
}

// workerDiedLocked returns a verdict if the task is given up.
func (s *Scheduler) workerDiedLocked(w *Worker, key matrix.Key, _ lease) []Verdict {
	retry := s.ensureRetryStateLocked(key)
	retry.deaths++
	retry.lastDeath = s.nextMomentLocked()
	if retry.deaths < maxDeaths {
		s.requeueLocked(key)
		return nil
	}

	const setAside = "set aside: %d workers died while holding it, the last %d with no other task"
	failure := &pb.Failure{
		Cause:    fmt.Sprintf(setAside, retry.deaths, retry.deaths-aloneAfter),
		Attempts: int32(retry.deaths),
		Worker:   w.name(),
	}
	return s.giveUpLocked(key, failure)
}

// giveUpLocked returns no verdict while another worker is still at the task.
func (s *Scheduler) giveUpLocked(key matrix.Key, failure *pb.Failure) []Verdict {
	r := s.running[key]
	if !r.abandoned() {
		return nil
	}
	r.committing = true
	return []Verdict{{Key: key, Failure: failure}}
}
