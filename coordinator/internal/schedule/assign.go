package schedule

import (
	"cmp"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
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

// lease is a worker's hold on a task.
type lease struct {
	place
	// number counts the leases sent to the worker; it is 0 for one that the worker brought along.
	number  uint64
	charge  time.Duration
	suspect bool
}

// fillLocked leases tasks until the worker has enough (S8).
func (s *Scheduler) fillLocked(w *Worker, ahead time.Duration) {
	slots := int(w.hello.GetSlots())
	for !w.alone && !w.record.barred() {
		full := len(w.leases) >= slots
		if full && (ahead == 0 || w.handedBack || w.charged >= time.Duration(slots)*ahead && len(w.leases) >= 2*slots) {
			return
		}
		sweep, index, ok := s.nextLocked(w)
		if !ok {
			return
		}
		task := sweep.Task(index)
		key, charge := sweep.Key(task), max(leastCharge, sweep.expectedWall(task.Algorithm))
		switch {
		case full && (charge >= longTask || w.charged >= time.Duration(slots)*longTask || sweep.counts[pending] <= int64(s.slots)):
			return
		case s.troubles[key].deathCount() >= aloneAfter && len(w.leases) > 0:
			return // S5: let the worker run dry first
		}
		w.sent++
		s.leaseLocked(w, key, lease{place: place{sweep, task}, number: w.sent, charge: charge})
		w.orders.Assignments = append(w.orders.Assignments, Assignment{Key: key, Matrix: sweep.Matrix, Task: task})
		w.signal()
	}
}

func (s *Scheduler) leaseLocked(w *Worker, key matrix.Key, l lease) {
	f := s.flights[key]
	if f == nil {
		f = new(flight)
		s.flights[key] = f
		s.markLocked(key, running)
	}
	deaths := s.troubles[key].deathCount()
	if l.suspect = deaths >= suspectAfter; l.suspect {
		w.hasSuspect, w.alone = true, deaths >= aloneAfter
	}
	f.holders, w.leases[key] = append(f.holders, w), l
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
		w.hasSuspect, w.alone = false, false
	}
	f := s.flights[key]
	f.holders = slices.DeleteFunc(f.holders, func(holder *Worker) bool { return holder == w })
	return true
}

// requeueLocked makes a task pending, unless someone else is seeing to it.
func (s *Scheduler) requeueLocked(key matrix.Key) {
	if f := s.flights[key]; f != nil && len(f.holders) == 0 && !f.committing {
		delete(s.flights, key)
		s.markLocked(key, pending)
	}
}

// nextLocked returns the task that a worker should get next (S6, S7).
func (s *Scheduler) nextLocked(w *Worker) (*Sweep, int, bool) {
	if len(s.active) > 1 {
		slices.SortStableFunc(s.active, func(a, b *Sweep) int { return cmp.Compare(a.served, b.served) })
	}
	for _, sweep := range s.active {
		first := len(sweep.states)
		for _, l := range sweep.lanes {
			if l.pending == 0 || !l.need.metBy(w.hello) {
				continue
			}
			if index, ok := s.retryLocked(w, sweep, l); ok {
				return sweep, index, true
			}
			for index, ok := sweep.fresh(l); ok; index, ok = sweep.fresh(l) {
				if len(s.troubles) == 0 || s.troubles[sweep.Key(sweep.Task(index))] == nil {
					first = min(first, index)
					break
				}
				l.cursor++ // it has been out before, so it is among the retries
				l.retries = append(l.retries, index)
			}
		}
		if first < len(sweep.states) {
			return sweep, first, true
		}
	}
	return nil, 0, false
}

func (s *Scheduler) retryLocked(w *Worker, sweep *Sweep, l *lane) (int, bool) {
	for i := 0; i < min(len(l.retries), retriesSearched); i++ {
		index := l.retries[i]
		if sweep.states[index] != pending {
			l.retries[i] = l.retries[0]
			l.retries = l.retries[1:]
			i--
		} else if s.suitsLocked(w, s.troubles[sweep.Key(sweep.Task(index))], l.need) {
			return index, true
		}
	}
	return 0, false
}
