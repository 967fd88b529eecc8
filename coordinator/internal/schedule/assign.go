package schedule

import (
	"slices"
	"time"
)

const (
	// workAhead is the work that a slot may have waiting, which hides the network's delay.
	workAhead = 20 * time.Millisecond
	// Beside a longTask that delay is nothing, and waiting behind one is costly.
	longTask = 500 * time.Millisecond
	// leastCharge caps how many tiny tasks a slot can have waiting.
	leastCharge = 50 * time.Microsecond
	// retriesSearched bounds the look for a retry that suits a worker.
	retriesSearched = 256
)

// fillAllLocked fills free slots before it lets any worker get ahead.
func (s *Scheduler) fillAllLocked() {
	for _, w := range s.workers {
		s.fillLocked(w, 0)
	}
	for _, w := range s.workers {
		s.fillLocked(w, workAhead)
	}
}

// fillLocked leases tasks until each of the worker's slots is busy, and has some work waiting (S8).
func (s *Scheduler) fillLocked(w *Worker, ahead time.Duration) {
	for w.wantsMore(ahead) {
		sweep, index, ok := s.nextLocked(w)
		if !ok {
			return
		}
		task := sweep.Task(index)
		key := sweep.Key(task)
		charge := max(leastCharge, sweep.expectedWall(task.Algorithm))

		if w.busy() && !s.mayWaitLocked(w, sweep, charge) {
			return
		}
		if s.deathsLocked(key) >= aloneAfter && len(w.leases) > 0 {
			return // S5: let the worker run dry first
		}

		w.leasesSent++
		l := sweep.laneOf(task)
		s.leaseLocked(w, key, lease{sweep: sweep, lane: l, number: w.leasesSent, charge: charge})
		s.noteLeaseLocked(w, l.need)
		w.assign(Assignment{Key: key, Matrix: sweep.Matrix, Task: task})
	}
}

// busy reports whether the worker has a task for each slot.
func (w *Worker) busy() bool { return len(w.leases) >= w.slots() }

func (w *Worker) wantsMore(ahead time.Duration) bool {
	switch {
	case w.runsAlone || w.dismissed || w.history.barred():
		return false
	case !w.busy():
		return true
	case ahead == 0 || w.handedBack:
		return false
	}
	return w.charged < time.Duration(w.slots())*ahead || len(w.leases) < 2*w.slots()
}

// mayWaitLocked reports whether a task may go to a busy worker (S8).
func (s *Scheduler) mayWaitLocked(w *Worker, sweep *Sweep, charge time.Duration) bool {
	short := charge < longTask
	behindShortOnes := w.charged < time.Duration(w.slots())*longTask
	amongTheLast := sweep.counts[pending] <= int64(s.slots)
	return short && behindShortOnes && !amongTheLast
}

// nextLocked returns the task that a worker should get next, from the sweep that has had least (S7).
func (s *Scheduler) nextLocked(w *Worker) (sweep *Sweep, index int, ok bool) {
	if len(s.active) > 1 {
		slices.SortStableFunc(s.active, byTimeServed)
	}
	for _, sweep := range s.active {
		if index, ok := s.nextOfSweepLocked(w, sweep); ok {
			return sweep, index, true
		}
	}
	return nil, 0, false
}

// nextOfSweepLocked returns a retry, or else the first fresh task, among those that the worker may run.
func (s *Scheduler) nextOfSweepLocked(w *Worker, sweep *Sweep) (index int, ok bool) {
	first := sweep.Total()
	for _, l := range sweep.lanes {
		if l.pending == 0 || !s.mayRunLocked(w, l) && !s.mayProbeLocked(w, l) {
			continue
		}
		if index, ok := s.nextRetryLocked(w, sweep, l); ok {
			return index, true
		}
		if turn, ok := s.nextFreshLocked(sweep, l); ok {
			first = min(first, turn)
		}
	}
	if first == sweep.Total() {
		return 0, false
	}
	return sweep.indexAt(first), true
}

// mayRunLocked reports whether a worker is fit for a lane's tasks (S6, S9, S10, S11).
func (s *Scheduler) mayRunLocked(w *Worker, l *lane) bool {
	if w.dismissed || w.history.barred() {
		return false
	}
	return l.need.metBy(w.hello) && !w.history.isSetAside(l.need) && w.history.hasTimeFor(l, s.now)
}

// nextRetryLocked returns a task of a lane that has been out before, and suits the worker.
func (s *Scheduler) nextRetryLocked(w *Worker, sweep *Sweep, l *lane) (index int, ok bool) {
	var others *crew // most retries were only handed back, and need none
	for i := 0; i < min(len(l.retries), retriesSearched); {
		index := l.retries[i]
		if sweep.states[index] != pending {
			l.dropRetry(i)
			continue
		}
		retry := s.retryStates[sweep.keyAt(index)]
		if retry != nil && others == nil {
			others = s.crewLocked(l)
		}
		if retry == nil || retry.suits(w, l.need, others) {
			return index, true
		}
		i++
	}
	return 0, false
}

// nextFreshLocked returns the turn of the first pending task of a lane with which nothing has gone wrong.
func (s *Scheduler) nextFreshLocked(sweep *Sweep, l *lane) (turn int, ok bool) {
	for sweep.advanceToPending(l) {
		index := sweep.indexAt(l.cursor)
		// The first test saves making a key.
		if len(s.retryStates) == 0 || s.retryStates[sweep.keyAt(index)] == nil {
			return l.cursor, true
		}
		l.retries = append(l.retries, index)
		l.cursor++
	}
	return 0, false
}
