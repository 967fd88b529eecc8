package schedule

import (
	"slices"
	"sync"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Scheduler is safe for concurrent use.
type Scheduler struct {
	mu sync.Mutex
	// sweeps are all experiments; active are those with work left.
	sweeps, active []*Sweep
	workers        []*Worker
	slots          int
	flights        map[matrix.Key]*flight
	// troubles remembers the unfinished tasks that have gone wrong before.
	troubles map[matrix.Key]*trouble
	// records outlive connections; they are by the workers' own ids.
	records  map[string]*record
	finished bool
}

// flight is a running task.
type flight struct {
	holders    []*Worker
	committing bool
	// waiting are the workers that have sent a result and await its acknowledgement.
	waiting []*Worker
}

// New returns a scheduler with no experiments and no workers.
func New() *Scheduler {
	return &Scheduler{flights: map[matrix.Key]*flight{}, troubles: map[matrix.Key]*trouble{}, records: map[string]*record{}}
}

// Add starts a sweep, in place of any of the same name. No result may be
// committed between reading the sweep's progress from the store and this call.
func (s *Scheduler) Add(sweep *Sweep, cancelled bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old := s.findLocked(sweep.Name); old != nil {
		s.retireLocked(old)
		s.sweeps = slices.DeleteFunc(s.sweeps, func(other *Sweep) bool { return other == old })
	}
	// S7: a newcomer gets no credit for the time before it came.
	for i, other := range s.active {
		if i == 0 || other.served < sweep.served {
			sweep.served = other.served
		}
	}
	s.sweeps, s.active, sweep.cancelled = append(s.sweeps, sweep), append(s.active, sweep), cancelled
	if cancelled || sweep.unfinished() == 0 {
		s.retireLocked(sweep)
	}
	for key := range s.flights {
		s.markLocked(key, running)
	}
	s.dropUnwantedLocked()
}

// Cancel stops a sweep, and tells workers to drop the tasks that no other wants.
func (s *Scheduler) Cancel(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if sweep := s.findLocked(name); slices.Contains(s.active, sweep) {
		sweep.cancelled = true
		s.retireLocked(sweep)
		s.dropUnwantedLocked()
	}
}

func (s *Scheduler) findLocked(name string) *Sweep {
	if i := slices.IndexFunc(s.sweeps, func(sweep *Sweep) bool { return sweep.Name == name }); i >= 0 {
		return s.sweeps[i]
	}
	return nil
}

func (s *Scheduler) retireLocked(sweep *Sweep) {
	if i := slices.Index(s.active, sweep); i >= 0 {
		s.active = slices.Delete(s.active, i, i+1)
		close(sweep.ended)
	}
}

func (s *Scheduler) dropUnwantedLocked() {
	for key, f := range s.flights {
		if _, wanted := s.locateLocked(key); !wanted && !f.committing {
			s.recallLocked(key, f)
			delete(s.flights, key)
		}
	}
	s.fillAllLocked()
}

// recallLocked takes a task from whoever holds it.
func (s *Scheduler) recallLocked(key matrix.Key, f *flight) {
	for _, w := range slices.Clone(f.holders) {
		s.unleaseLocked(w, key)
		w.orders.Cancelled = append(w.orders.Cancelled, key[:])
		w.signal()
	}
}

// place is a task in a sweep.
type place struct {
	sweep *Sweep
	task  matrix.Task
}

// locateLocked finds a task that still lacks a result.
func (s *Scheduler) locateLocked(key matrix.Key) (found place, wanted bool) {
	for _, sweep := range s.active {
		sweep.Locate(key, func(index int, task matrix.Task) {
			if sweep.states[index] != done {
				found, wanted = place{sweep, task}, true
			}
		})
	}
	return found, wanted
}

// markLocked sets a task's state wherever it appears. Only a result lifts a failure.
func (s *Scheduler) markLocked(key matrix.Key, to state) {
	for _, sweep := range s.active {
		sweep.Locate(key, func(index int, task matrix.Task) {
			if sweep.states[index] != failed || to == done {
				sweep.set(index, task.Algorithm, to)
			}
		})
	}
}

// Instance returns the hash of the instance that a result for key must be checked
// against, or nil if no result is wanted.
func (s *Scheduler) Instance(key matrix.Key) []byte {
	s.mu.Lock()
	defer s.mu.Unlock()
	if at, wanted := s.locateLocked(key); wanted {
		return at.sweep.Instances[at.task.Instance].GetHash()
	}
	return nil
}

// Verdict is a result or a failure that must now be committed.
type Verdict struct {
	Key     matrix.Key
	Failure *pb.Failure
}

// Committed records durable verdicts (S1), and acknowledges them.
func (s *Scheduler) Committed(verdicts []Verdict) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, verdict := range verdicts {
		key := verdict.Key
		if f := s.flights[key]; f != nil && (verdict.Failure == nil || f.waiting == nil) {
			for _, w := range f.waiting {
				w.acknowledge(key)
			}
			s.recallLocked(key, f)
			delete(s.flights, key)
		}
		delete(s.troubles, key)
		if verdict.Failure == nil {
			s.markLocked(key, done)
		} else if s.flights[key] == nil {
			s.failLocked(verdict)
		}
	}
	for _, sweep := range slices.Clone(s.active) {
		if sweep.unfinished() == 0 {
			s.retireLocked(sweep)
		}
	}
}

// failuresKept bounds the failed tasks that a sweep lists.
const failuresKept = 20

func (s *Scheduler) failLocked(verdict Verdict) {
	for _, sweep := range s.active {
		sweep.Locate(verdict.Key, func(index int, task matrix.Task) {
			if sweep.states[index] < done && len(sweep.failures) < failuresKept {
				sweep.failures = append(sweep.failures, sweep.FailedTask(task, verdict.Failure))
			}
		})
	}
	s.markLocked(verdict.Key, failed)
}

// Finish tells every worker, present or yet to join, that there will be no more work.
func (s *Scheduler) Finish() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.finished = true
	for _, w := range s.workers {
		w.orders.Finished = true
		w.signal()
	}
}

// Tick retries whatever earlier events left unassigned. Call it now and then.
func (s *Scheduler) Tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.fillAllLocked()
}

// fillAllLocked fills free slots before it lets any worker get ahead.
func (s *Scheduler) fillAllLocked() {
	for _, ahead := range []time.Duration{0, workAhead} {
		for _, w := range s.workers {
			s.fillLocked(w, ahead)
		}
	}
}
