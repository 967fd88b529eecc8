package schedule

import (
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
)

// lease is a worker's hold on a task.
type lease struct {
	sweep *Sweep
	lane  *lane
	since time.Duration
	// number counts the leases sent to the worker; it is 0 for one that the worker brought along.
	number uint64
	// charge is the time that the task is expected to take.
	charge  time.Duration
	suspect bool
}

func (s *Scheduler) leaseLocked(w *Worker, key matrix.Key, l lease) {
	r := s.ensureRunningLocked(key)
	r.holders = append(r.holders, w)

	deaths := s.deathsLocked(key)
	if deaths >= suspectAfter {
		l.suspect = true
		w.hasSuspect = true
		w.runsAlone = deaths >= aloneAfter
	}

	l.since = s.now
	w.leases[key] = l
	w.charged += l.charge
	l.sweep.served += l.charge
}

// unleaseLocked ends a worker's hold on a task, if it has one, and leaves the task running.
func (s *Scheduler) unleaseLocked(w *Worker, key matrix.Key) (held bool) {
	l, held := w.leases[key]
	if !held {
		return false
	}

	delete(w.leases, key)
	w.charged -= l.charge
	l.sweep.served -= l.charge

	if l.suspect {
		w.hasSuspect = false
		w.runsAlone = false
	}

	r := s.running[key]
	r.holders = without(r.holders, w)
	return true
}

// recallLocked takes a task from whoever holds it.
func (s *Scheduler) recallLocked(key matrix.Key, r *runningTask) {
	for _, w := range slices.Clone(r.holders) {
		s.unleaseLocked(w, key)
		w.cancel(key)
	}
}

// Reconcile compares a worker's leases with what it says it holds after receiving some number of tasks.
func (s *Scheduler) Reconcile(w *Worker, held []matrix.Key, received uint64) {
	s.mu.Lock()
	defer s.mu.Unlock()

	if !w.gone {
		s.reconcileLocked(w, held, received)
	}
}

func (s *Scheduler) reconcileLocked(w *Worker, held []matrix.Key, received uint64) {
	holds := make(map[matrix.Key]bool, len(held))
	for _, key := range held {
		holds[key] = true
		s.adoptLocked(w, key)
	}

	for key, l := range w.leases {
		arrived := l.number <= received
		if arrived && !holds[key] {
			s.unleaseLocked(w, key)
			s.requeueLocked(key)
		}
	}
}

// adoptLocked gives a worker a lease on a task that it holds without one, or tells it to drop the task.
func (s *Scheduler) adoptLocked(w *Worker, key matrix.Key) {
	if _, leased := w.leases[key]; leased {
		return
	}
	if r := s.running[key]; r != nil && r.committing {
		return
	}

	at, wanted := s.locateLocked(key)
	if !wanted {
		w.cancel(key)
		return
	}
	charge := at.sweep.expectedWall(at.task.Algorithm)
	s.leaseLocked(w, key, lease{sweep: at.sweep, lane: at.lane(), charge: charge})
}
