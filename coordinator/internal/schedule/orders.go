package schedule

import "github.com/wtgrid/wtgrid/internal/protocol/matrix"

// Orders are what a worker is yet to be told.
type Orders struct {
	// Acknowledged and Cancelled are task keys.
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

// TakeOrders empties a worker's orders.
func (s *Scheduler) TakeOrders(w *Worker) Orders {
	s.mu.Lock()
	defer s.mu.Unlock()

	orders := w.orders
	w.orders = Orders{}
	return orders
}

func (w *Worker) signal() {
	select {
	case w.wake <- struct{}{}:
	default:
	}
}

func (w *Worker) assign(assignment Assignment) {
	w.orders.Assignments = append(w.orders.Assignments, assignment)
	w.signal()
}

func (w *Worker) acknowledge(key matrix.Key) {
	w.orders.Acknowledged = append(w.orders.Acknowledged, key[:])
	w.signal()
}

func (w *Worker) cancel(key matrix.Key) {
	w.orders.Cancelled = append(w.orders.Cancelled, key[:])
	w.signal()
}

func (w *Worker) dismiss() {
	w.dismissed = true
	w.orders.Finished = true
	w.signal()
}
