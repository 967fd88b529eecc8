package worker

import (
	"context"
	"slices"
	"sync"
	"time"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	// maxOutcomesPerRequest keeps a request well within the limit on a message's size.
	maxOutcomesPerRequest = 1000
	// workWorthARequest is the running time of results that are sent without waiting for more.
	workWorthARequest = 2 * time.Millisecond
)

// taskQueue holds the worker's tasks from arrival to acknowledgement, across sessions.
type taskQueue struct {
	// sendDue fires when the outbox should be sent.
	sendDue chan struct{}

	mu      sync.Mutex
	arrival *sync.Cond
	// held has every task that is waiting, running, or finished and unacknowledged, by key.
	held map[string]*task
	// waiting is in order of arrival. A dropped task stays in it until next passes over it.
	waiting []*task
	// outbox is what the present session has yet to send.
	outbox []*pb.Outcome
	// unsentWork is the running time of the results in the outbox.
	unsentWork time.Duration
	// received counts the tasks that the present session has delivered.
	received uint64
	// workedSinceAsked says that a task has ended in some way other than failing.
	workedSinceAsked bool
	connected        bool
	closed           bool
}

func newTaskQueue() *taskQueue {
	q := &taskQueue{held: map[string]*task{}, sendDue: make(chan struct{}, 1)}
	q.arrival = sync.NewCond(&q.mu)
	return q
}

// add queues the tasks that the worker does not hold already.
func (q *taskQueue) add(tasks []*task) {
	q.mu.Lock()
	defer q.mu.Unlock()

	for _, t := range tasks {
		q.received++
		if q.held[string(t.Key)] != nil {
			continue
		}
		q.held[string(t.Key)] = t
		q.waiting = append(q.waiting, t)
		q.arrival.Signal()
	}
}

// drop forgets tasks, and stops those that are running.
func (q *taskQueue) drop(keys [][]byte) {
	q.mu.Lock()
	defer q.mu.Unlock()

	for _, key := range keys {
		t := q.held[string(key)]
		if t == nil {
			continue
		}
		if t.stop != nil {
			t.stop()
		}
		q.workedSinceAsked = true
		delete(q.held, string(key))
	}
}

// holdsLocked compares tasks, not keys: one that was dropped may have been given again since.
func (q *taskQueue) holdsLocked(t *task) bool { return q.held[string(t.Key)] == t }

// next waits for a task, and returns it with the context to run it in. It returns nil once the queue is closed.
func (q *taskQueue) next(ctx context.Context) (*task, context.Context) {
	q.mu.Lock()
	defer q.mu.Unlock()

	for !q.closed {
		if len(q.waiting) == 0 {
			q.arrival.Wait()
			continue
		}
		t := q.waiting[0]
		q.waiting[0] = nil // or the array would keep the task alive
		q.waiting = q.waiting[1:]
		if q.holdsLocked(t) {
			ctx, t.stop = context.WithCancel(ctx)
			return t, ctx
		}
	}
	return nil, nil
}

// close makes every call of next return.
func (q *taskQueue) close() {
	q.mu.Lock()
	defer q.mu.Unlock()

	q.closed = true
	q.arrival.Broadcast()
}

// finish records a task's outcome. Only a result is kept (W1): if word of a
// failure is lost, so is the lease, and the task runs again anyway.
func (q *taskQueue) finish(t *task, outcome *pb.Outcome) {
	q.mu.Lock()
	defer q.mu.Unlock()

	if !q.holdsLocked(t) {
		return
	}
	t.instance, t.files = nil, nil // they may be large, and the acknowledgement far off
	t.result = outcome.GetResult()
	if t.result == nil {
		delete(q.held, string(t.Key))
	}

	q.outbox = append(q.outbox, outcome)
	q.unsentWork += time.Duration(t.result.GetWallNanos())
	// A request costs as much as several tiny tasks, so those go together while more are waiting.
	if q.unsentWork >= workWorthARequest || len(q.outbox) >= len(q.waiting)/2 {
		q.requestSend()
	}
}

func (q *taskQueue) requestSend() {
	select {
	case q.sendDue <- struct{}{}:
	default:
	}
}

// handBackOlderThan gives up the tasks that have waited since before cutoff (W3), unless
// there is no coordinator to take them (W2). It also sends any outcomes that finish held back.
func (q *taskQueue) handBackOlderThan(cutoff time.Time) {
	q.mu.Lock()
	defer q.mu.Unlock()

	q.waiting = slices.DeleteFunc(q.waiting, func(t *task) bool {
		stale := q.connected && t.arrived.Before(cutoff) && q.holdsLocked(t)
		if stale {
			delete(q.held, string(t.Key))
			q.outbox = append(q.outbox, t.handedBackOutcome())
		}
		return stale
	})
	if len(q.outbox) > 0 {
		q.requestSend()
	}
}

// idleTime adds a step to the time that the worker has been idle. A failure does not start that
// time anew, or the tries of a worker that is set aside would keep it for ever.
func (q *taskQueue) idleTime(before, step time.Duration) time.Duration {
	q.mu.Lock()
	defer q.mu.Unlock()

	switch {
	case q.workedSinceAsked:
		q.workedSinceAsked = false
		return 0
	case len(q.held) > 0:
		return before
	}
	return before + step
}

// hasUnacknowledged reports whether any result is yet to be acknowledged.
func (q *taskQueue) hasUnacknowledged() bool {
	q.mu.Lock()
	defer q.mu.Unlock()

	for _, t := range q.held {
		if t.result != nil {
			return true
		}
	}
	return false
}

// connect readies the queue for a new session, with every unacknowledged result to be sent again (W1).
func (q *taskQueue) connect() *pb.Holdings {
	q.mu.Lock()
	defer q.mu.Unlock()

	q.connected = true
	q.received = 0
	q.outbox = nil
	for _, t := range q.held {
		if t.result != nil {
			q.outbox = append(q.outbox, t.resultOutcome(t.result))
		}
	}
	q.requestSend()
	return q.holdingsLocked()
}

func (q *taskQueue) disconnect() {
	q.mu.Lock()
	defer q.mu.Unlock()

	q.connected = false
}

func (q *taskQueue) holdingsLocked() *pb.Holdings {
	holdings := &pb.Holdings{Received: q.received}
	for _, t := range q.held {
		holdings.Keys = append(holdings.Keys, t.Key)
	}
	return holdings
}

// takeOutcomes empties the outbox, or as much of it as suits one request.
func (q *taskQueue) takeOutcomes() *pb.WorkRequest {
	q.mu.Lock()
	defer q.mu.Unlock()

	return q.takeOutcomesLocked()
}

// takeHeartbeat is takeOutcomes with the holdings. They wait while outcomes are left
// over, or the coordinator would take a failure that is still to come for a lost task.
func (q *taskQueue) takeHeartbeat() *pb.WorkRequest {
	q.mu.Lock()
	defer q.mu.Unlock()

	request := q.takeOutcomesLocked()
	if len(q.outbox) == 0 {
		request.Holdings = q.holdingsLocked()
	}
	return request
}

func (q *taskQueue) takeOutcomesLocked() *pb.WorkRequest {
	count := min(len(q.outbox), maxOutcomesPerRequest)
	request := &pb.WorkRequest{Outcomes: q.outbox[:count:count]}
	q.outbox = q.outbox[count:]
	q.unsentWork = 0
	if len(q.outbox) > 0 {
		q.requestSend()
	}
	return request
}
