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
	hello           *pb.Hello
	history         *history
	gone, dismissed bool

	leases     map[matrix.Key]lease
	leasesSent uint64
	// charged is the expected time of its leases.
	charged time.Duration
	// handedBack stops it from getting ahead until it next finishes something.
	handedBack bool
	// hasSuspect says that it holds a task on which others have died, and runsAlone that it gets no other (S5).
	hasSuspect, runsAlone bool

	orders Orders
	wake   chan struct{}
}

func (w *Worker) name() string { return w.hello.GetMachine().GetName() }
func (w *Worker) slots() int   { return int(w.hello.GetSlots()) }

// history is what a worker has done over all its connections.
type history struct {
	name        string
	done        int64
	refused     int32
	lastRefusal error
	joined      moment
	records     map[need]*record
	hasFailed   bool
	// term is nil for a worker that can stay for ever.
	term *term
}

const maxRefusals = 3

func (h *history) barred() bool { return h.refused >= maxRefusals }

func (h *history) refusalsError() error {
	suffix := ""
	if h.barred() {
		suffix = " and is barred"
	}
	return fmt.Errorf("worker %s has had %d results refused%s; the last: %w", h.name, h.refused, suffix, h.lastRefusal)
}

// Join adds a worker, which keeps the tasks that it holds if they are still wanted.
func (s *Scheduler) Join(hello *pb.Hello, held []matrix.Key) (*Worker, error) {
	s.mu.Lock()
	defer s.mu.Unlock()

	h := s.histories[hello.GetId()]
	if h == nil {
		h = &history{name: hello.GetMachine().GetName(), joined: s.nextMomentLocked(), records: map[need]*record{}}
		h.term = newTerm(hello, s.now)
		s.histories[hello.GetId()] = h
	}
	if h.barred() {
		return nil, h.refusalsError()
	}
	if i := slices.IndexFunc(s.workers, func(old *Worker) bool { return old.history == h }); i >= 0 {
		s.leaveLocked(s.workers[i], s.requeueLeftLocked) // a connection that broke without our noticing
	}

	w := &Worker{
		hello:   hello,
		history: h,
		leases:  map[matrix.Key]lease{},
		orders:  Orders{Finished: s.finished},
		wake:    make(chan struct{}, 1),
	}
	s.workers = append(s.workers, w)
	s.slots += w.slots()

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

	settle := s.requeueLeftLocked
	switch {
	case w.history.term.isOver(s.now):
		settle = s.cutOffLocked
	case died:
		settle = s.workerDiedLocked
	}
	verdicts := s.leaveLocked(w, settle)
	s.fillAllLocked()
	return verdicts
}

// settlement decides on a task whose worker has gone. It returns a verdict if the task is given up.
type settlement func(w *Worker, key matrix.Key, l lease) []Verdict

func (s *Scheduler) requeueLeftLocked(_ *Worker, key matrix.Key, _ lease) []Verdict {
	s.requeueLocked(key)
	return nil
}

func (s *Scheduler) leaveLocked(w *Worker, settle settlement) (verdicts []Verdict) {
	if w.gone {
		return nil
	}
	w.gone = true
	s.workers = without(s.workers, w)
	s.slots -= w.slots()

	for key, l := range w.leases {
		s.unleaseLocked(w, key)
		verdicts = append(verdicts, settle(w, key, l)...)
	}
	return verdicts
}
