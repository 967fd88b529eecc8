package worker

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// task is a task with everything that it refers to.
type task struct {
	*pb.Task
	instance  *problem.Instance
	algorithm *pb.Algorithm
	// files are a program's, by path.
	files   map[string][]byte
	arrived time.Time
	// stop is set once the task runs, and result once it has one.
	stop   context.CancelFunc
	result *pb.Result
}

// desk holds the worker's tasks from arrival to acknowledgement, across connections.
type desk struct {
	mu      sync.Mutex
	arrival *sync.Cond
	tasks   map[string]*task
	waiting []*task
	// outbox is what the present connection has yet to send; mail fires when that should be soon.
	outbox   []*pb.Outcome
	mail     chan struct{}
	received uint64
	// unsentWork is the running time of the results in the outbox.
	unsentWork              time.Duration
	connected, busy, closed bool
}

func newDesk() *desk {
	d := &desk{tasks: map[string]*task{}, mail: make(chan struct{}, 1)}
	d.arrival = sync.NewCond(&d.mu)
	return d
}

func (d *desk) add(tasks []*task) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, t := range tasks {
		if d.received++; d.tasks[string(t.Key)] == nil {
			d.tasks[string(t.Key)], d.waiting, d.busy = t, append(d.waiting, t), true
			d.arrival.Signal()
		}
	}
}

// drop forgets tasks, and stops those that are running.
func (d *desk) drop(keys [][]byte) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, key := range keys {
		if t := d.tasks[string(key)]; t != nil && t.stop != nil {
			t.stop()
		}
		delete(d.tasks, string(key))
	}
}

func (d *desk) holdsLocked(t *task) bool { return d.tasks[string(t.Key)] == t }

// next waits for a task to run, and returns nil once the desk is closed.
func (d *desk) next(ctx context.Context) (*task, context.Context) {
	d.mu.Lock()
	defer d.mu.Unlock()
	for !d.closed {
		if len(d.waiting) == 0 {
			d.arrival.Wait()
			continue
		}
		t := d.waiting[0]
		if d.waiting[0], d.waiting = nil, d.waiting[1:]; d.holdsLocked(t) {
			ctx, t.stop = context.WithCancel(ctx)
			return t, ctx
		}
	}
	return nil, nil
}

func (d *desk) close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.closed = true
	d.arrival.Broadcast()
}

// finish records a task's outcome. Only a result is kept (W1): if word of a
// failure is lost, so is the lease, and the task runs again anyway.
func (d *desk) finish(t *task, outcome *pb.Outcome) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.holdsLocked(t) {
		return
	}
	if t.result, t.instance, t.files = outcome.GetResult(), nil, nil; t.result == nil {
		delete(d.tasks, string(t.Key))
	}
	d.outbox, d.unsentWork = append(d.outbox, outcome), d.unsentWork+time.Duration(t.result.GetWallNanos())
	// A message costs as much as several tiny tasks, so those share one while more are waiting.
	const worthAMessage = 2 * time.Millisecond
	if d.unsentWork >= worthAMessage || len(d.outbox) >= len(d.waiting)/2 {
		d.postLocked()
	}
}

func (d *desk) postLocked() {
	select {
	case d.mail <- struct{}{}:
	default:
	}
}

// handBackOlderThan also sends on any outcomes that are waiting for company.
func (d *desk) handBackOlderThan(cutoff time.Time) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.waiting = slices.DeleteFunc(d.waiting, func(t *task) bool {
		stale := d.connected && t.arrived.Before(cutoff) && d.holdsLocked(t)
		if stale {
			delete(d.tasks, string(t.Key))
			d.outbox = append(d.outbox, &pb.Outcome{Key: t.Key, Kind: &pb.Outcome_HandedBack{HandedBack: true}})
		}
		return stale
	})
	if len(d.outbox) > 0 {
		d.postLocked()
	}
}

// wasBusy reports whether the worker has held a task since the last call.
func (d *desk) wasBusy() (busy bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	busy, d.busy = d.busy || len(d.tasks) > 0, false
	return busy
}

// owesResults reports whether any result is yet to be acknowledged.
func (d *desk) owesResults() bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, t := range d.tasks {
		if t.result != nil {
			return true
		}
	}
	return false
}

// connect readies the desk for a new stream, with every unacknowledged result to be sent again.
func (d *desk) connect() *pb.Holdings {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.connected, d.received, d.outbox = true, 0, nil
	for _, t := range d.tasks {
		if t.result != nil {
			d.outbox = append(d.outbox, &pb.Outcome{Key: t.Key, Kind: &pb.Outcome_Result{Result: t.result}})
		}
	}
	d.postLocked()
	return d.holdingsLocked()
}

func (d *desk) disconnect() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.connected = false
}

func (d *desk) holdingsLocked() *pb.Holdings {
	holdings := &pb.Holdings{Received: d.received}
	for _, t := range d.tasks {
		holdings.Keys = append(holdings.Keys, t.Key)
	}
	return holdings
}

// request empties the outbox, or as much as suits one message.
func (d *desk) request(withHoldings bool) *pb.WorkRequest {
	const mostOutcomes = 1000
	d.mu.Lock()
	defer d.mu.Unlock()
	count := min(len(d.outbox), mostOutcomes)
	request := &pb.WorkRequest{Outcomes: d.outbox[:count:count]}
	if d.outbox, d.unsentWork = d.outbox[count:], 0; len(d.outbox) > 0 {
		d.postLocked()
	} else if withHoldings {
		request.Holdings = d.holdingsLocked()
	}
	return request
}
