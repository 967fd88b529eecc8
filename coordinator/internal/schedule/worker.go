package schedule

import (
	"fmt"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Worker is one connection of a worker.
type Worker struct {
	hello  *pb.Hello
	record *record
	leases map[matrix.Key]lease
	sent   uint64
	// charged is the expected time of its leases.
	charged time.Duration
	// handedBack stops it from getting ahead until it next finishes something.
	handedBack, hasSuspect, alone, gone bool

	orders Orders
	wake   chan struct{}
}

// record is a worker's conduct over all its connections.
type record struct {
	name        string
	done        int64
	refused     int32
	lastRefusal error
}

func (r *record) barred() bool { return r.refused >= maxRefusals }

func (r *record) complaint() error {
	verdict := ""
	if r.barred() {
		verdict = " and is barred"
	}
	return fmt.Errorf("worker %s has had %d results refused%s; the last: %w", r.name, r.refused, verdict, r.lastRefusal)
}

// Orders are what a worker is yet to be told.
type Orders struct {
	Acknowledged, Cancelled [][]byte
	Assignments             []Assignment
	Finished                bool
}

// Assignment is a task that is leased to a worker.
type Assignment struct {
	Key    matrix.Key
	Matrix *matrix.Matrix
	Task   matrix.Task
}

// Wake fires when there are orders to take.
func (w *Worker) Wake() <-chan struct{} { return w.wake }

func (w *Worker) signal() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

func (w *Worker) acknowledge(key matrix.Key) {
	w.orders.Acknowledged = append(w.orders.Acknowledged, key[:])
	w.signal()
}

// TakeOrders empties a worker's orders.
func (s *Scheduler) TakeOrders(w *Worker) (orders Orders) {
	s.mu.Lock()
	defer s.mu.Unlock()
	orders, w.orders = w.orders, Orders{}
	return orders
}

// Join adds a worker, which keeps the tasks that it holds if they are still wanted.
func (s *Scheduler) Join(hello *pb.Hello, held []matrix.Key) (*Worker, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.records[hello.GetId()] == nil {
		s.records[hello.GetId()] = &record{name: hello.GetMachine().GetName()}
	}
	w := &Worker{hello: hello, record: s.records[hello.GetId()], leases: map[matrix.Key]lease{}, wake: make(chan struct{}, 1)}
	if w.record.barred() {
		return nil, w.record.complaint()
	}
	if i := slices.IndexFunc(s.workers, func(old *Worker) bool { return old.record == w.record }); i >= 0 {
		s.leaveLocked(s.workers[i], false) // a connection that broke without our noticing
	}
	s.workers, s.slots, w.orders.Finished = append(s.workers, w), s.slots+int(hello.GetSlots()), s.finished
	s.reconcileLocked(w, held, 0)
	s.fillLocked(w, workAhead)
	w.signal()
	return w, nil
}

// Leave removes a worker and frees its tasks (S3). died says that it vanished,
// rather than left or fell silent. The verdicts must be committed.
func (s *Scheduler) Leave(w *Worker, died bool) []Verdict {
	s.mu.Lock()
	defer s.mu.Unlock()
	verdicts := s.leaveLocked(w, died)
	s.fillAllLocked()
	return verdicts
}

func (s *Scheduler) leaveLocked(w *Worker, died bool) (verdicts []Verdict) {
	if w.gone {
		return nil
	}
	w.gone, s.slots = true, s.slots-int(w.hello.GetSlots())
	s.workers = slices.DeleteFunc(s.workers, func(other *Worker) bool { return other == w })
	for key := range w.leases {
		if s.unleaseLocked(w, key); died {
			verdicts = append(verdicts, s.workerDiedLocked(w, key)...)
		} else {
			s.requeueLocked(key)
		}
	}
	return verdicts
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
		if _, leased := w.leases[key]; leased || s.flights[key] != nil && s.flights[key].committing {
			continue
		}
		if at, wanted := s.locateLocked(key); wanted {
			s.leaseLocked(w, key, lease{place: at, charge: at.sweep.expectedWall(at.task.Algorithm)})
		} else {
			w.orders.Cancelled = append(w.orders.Cancelled, key[:])
			w.signal()
		}
	}
	for key, l := range w.leases {
		if l.number <= received && !holds[key] {
			s.unleaseLocked(w, key)
			s.requeueLocked(key)
		}
	}
}

// Kind is what became of a task on a worker.
type Kind int

// The kinds of Outcome.
const (
	// Solved has a result that passed the check.
	Solved Kind = iota
	// Unwanted has a result for which Instance returned nil.
	Unwanted
	// Refused has a result that failed the check.
	Refused
	Errored
	HandedBack
)

// Outcome is a worker's word on a task, after the coordinator's check.
type Outcome struct {
	Key   matrix.Key
	Kind  Kind
	Wall  time.Duration
	Cause error
}

// Report takes a worker's outcomes, and returns the verdicts to commit: for a
// result, one without a Failure. The error says that the worker is barred (S9).
func (s *Scheduler) Report(w *Worker, outcomes []Outcome) (verdicts []Verdict, barred error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	requeued := false
	for _, outcome := range outcomes {
		key := outcome.Key
		held := s.unleaseLocked(w, key)
		w.handedBack = outcome.Kind == HandedBack
		switch outcome.Kind {
		case Solved:
			verdicts = append(verdicts, s.solvedLocked(w, outcome)...)
			continue
		case Errored:
			if held {
				verdicts = append(verdicts, s.attemptFailedLocked(w, key, outcome.Cause.Error())...)
			}
		case Refused:
			w.record.refused, w.record.lastRefusal = w.record.refused+1, outcome.Cause
			fallthrough
		case Unwanted:
			w.acknowledge(key)
			fallthrough
		case HandedBack:
			s.requeueLocked(key)
		}
		requeued = true
	}
	if requeued {
		s.fillAllLocked()
	} else if !w.gone {
		s.fillLocked(w, workAhead)
	}
	if w.record.barred() {
		barred = w.record.complaint()
	}
	return verdicts, barred
}

// solvedLocked applies S2.
func (s *Scheduler) solvedLocked(w *Worker, outcome Outcome) []Verdict {
	key := outcome.Key
	at, wanted := s.locateLocked(key)
	if !wanted {
		w.acknowledge(key)
		s.requeueLocked(key)
		return nil
	}
	f := s.flights[key]
	if f == nil {
		f = new(flight)
		s.flights[key] = f
		s.markLocked(key, running)
	}
	if f.waiting = append(f.waiting, w); len(f.waiting) > 1 {
		return nil
	}
	f.committing = true
	w.record.done++
	at.sweep.algorithms[at.task.Algorithm].observe(outcome.Wall)
	at.sweep.served += max(leastCharge, outcome.Wall)
	return []Verdict{{Key: key}}
}
