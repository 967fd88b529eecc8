package schedule

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
)

// Config says what workers are to be expected.
type Config struct {
	// Patience is how long a failing algorithm waits for other workers to join, before tasks are given up.
	Patience time.Duration
	// ProgramsExpected says that workers which run programs are on their way.
	ProgramsExpected bool
}

// Scheduler is safe for concurrent use.
type Scheduler struct {
	config Config

	mu sync.Mutex
	// now is the time of the last Tick. events orders what happens, within ticks too.
	now    time.Duration
	events moment
	// lastAttended is when a tick last found a worker, or no work.
	lastAttended time.Duration
	// firstFailures has the time at which a task of each need first failed.
	firstFailures map[need]time.Duration
	workersQueued bool
	// sweeps are all experiments; active are those with work left.
	sweeps, active []*Sweep
	workers        []*Worker
	// slots is the sum of the workers' slots.
	slots   int
	running map[matrix.Key]*runningTask
	// retryStates has the unfinished tasks that have gone wrong before.
	retryStates map[matrix.Key]*retryState
	// histories outlive connections; they are by the workers' own ids.
	histories map[string]*history
	finished  bool
}

// moment is a place in the order of events.
type moment uint64

func (s *Scheduler) nextMomentLocked() moment {
	s.events++
	return s.events
}

// runningTask is a task that workers hold, or whose verdict is being committed.
type runningTask struct {
	holders    []*Worker
	committing bool
	// unacknowledged are the workers that have sent a result.
	unacknowledged []*Worker
}

// sweepTask is a task in a sweep.
type sweepTask struct {
	sweep *Sweep
	task  matrix.Task
}

func (t sweepTask) lane() *lane { return t.sweep.laneOf(t.task) }

// New returns a scheduler with no experiments and no workers.
func New(config Config) *Scheduler {
	return &Scheduler{
		config:        config,
		firstFailures: map[need]time.Duration{},
		running:       map[matrix.Key]*runningTask{},
		retryStates:   map[matrix.Key]*retryState{},
		histories:     map[string]*history{},
	}
}

// Add starts a sweep, in place of any of the same name. No result may be
// committed between reading the sweep's progress from the store and this call.
func (s *Scheduler) Add(sweep *Sweep, cancelled bool) {
	s.mu.Lock()
	defer s.mu.Unlock()

	if old := s.sweepNamedLocked(sweep.Name); old != nil {
		s.retireLocked(old)
		s.sweeps = without(s.sweeps, old)
	}
	if len(s.active) > 0 {
		// S7: a newcomer gets no credit for the time before it came.
		sweep.served = slices.MinFunc(s.active, byTimeServed).served
	}

	sweep.cancelled = cancelled
	s.sweeps = append(s.sweeps, sweep)
	s.active = append(s.active, sweep)
	if cancelled || sweep.unfinished() == 0 {
		s.retireLocked(sweep)
	}

	for key := range s.running {
		s.markLocked(key, running)
	}
	s.dropUnwantedLocked()
	s.fillAllLocked()
}

// Cancel stops a sweep, and tells workers to drop the tasks that no other wants.
func (s *Scheduler) Cancel(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()

	sweep := s.sweepNamedLocked(name)
	if !slices.Contains(s.active, sweep) {
		return
	}
	sweep.cancelled = true
	s.retireLocked(sweep)
	s.dropUnwantedLocked()
	s.fillAllLocked()
}

// Finish tells every worker, present or yet to join, that there will be no more work.
func (s *Scheduler) Finish() {
	s.mu.Lock()
	defer s.mu.Unlock()

	s.finished = true
	for _, w := range s.workers {
		w.dismiss()
	}
}

// SetWorkersQueued says whether more workers are waiting to start.
func (s *Scheduler) SetWorkersQueued(queued bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.workersQueued = queued
}

// Tick assigns whatever earlier events left unassigned. Call it now and then, with the time since New.
func (s *Scheduler) Tick(now time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()

	s.now = now
	if len(s.workers) > 0 || len(s.active) == 0 {
		s.lastAttended = now
	}
	s.fillAllLocked()
	s.dismissThoseOutOfTimeLocked()
}

func (s *Scheduler) sweepNamedLocked(name string) *Sweep {
	for _, sweep := range s.sweeps {
		if sweep.Name == name {
			return sweep
		}
	}
	return nil
}

// retireLocked ends a sweep, if it is active.
func (s *Scheduler) retireLocked(sweep *Sweep) {
	if slices.Contains(s.active, sweep) {
		s.active = without(s.active, sweep)
		close(sweep.ended)
	}
}

func (s *Scheduler) dropUnwantedLocked() {
	for key, r := range s.running {
		_, wanted := s.locateLocked(key)
		if !wanted && !r.committing {
			s.recallLocked(key, r)
			delete(s.running, key)
		}
	}
}

// locateLocked finds a task that still lacks a result.
func (s *Scheduler) locateLocked(key matrix.Key) (found sweepTask, wanted bool) {
	for _, sweep := range s.active {
		sweep.Locate(key, func(index int, task matrix.Task) {
			if sweep.states[index] != done {
				found = sweepTask{sweep: sweep, task: task}
				wanted = true
			}
		})
	}
	return found, wanted
}

// markLocked sets a task's state wherever it appears. Only a result lifts a failure.
func (s *Scheduler) markLocked(key matrix.Key, to state) {
	for _, sweep := range s.active {
		sweep.Locate(key, func(index int, _ matrix.Task) {
			if sweep.states[index] != failed || to == done {
				sweep.set(index, to)
			}
		})
	}
}

// ensureRunningLocked makes a task running, if it is not yet.
func (s *Scheduler) ensureRunningLocked(key matrix.Key) *runningTask {
	r := s.running[key]
	if r == nil {
		r = new(runningTask)
		s.running[key] = r
		s.markLocked(key, running)
	}
	return r
}

// requeueLocked makes a task pending, unless someone else is seeing to it.
func (s *Scheduler) requeueLocked(key matrix.Key) {
	r := s.running[key]
	if r != nil && r.abandoned() {
		delete(s.running, key)
		s.markLocked(key, pending)
	}
}

func (r *runningTask) abandoned() bool { return len(r.holders) == 0 && !r.committing }

func byTimeServed(a, b *Sweep) int { return cmp.Compare(a.served, b.served) }

// without removes an item from a list, in place.
func without[T comparable](list []T, item T) []T {
	return slices.DeleteFunc(list, func(other T) bool { return other == item })
}
