package store

import (
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// FailuresShown is how many failed tasks a Progress lists.
const FailuresShown = 20

// Progress counts an experiment's tasks as they stand in the store, and calls
// ended, if set, for each that has a result or a failure.
func (s *Store) Progress(m *matrix.Matrix, ended func(index int, failed bool)) (*pb.Progress, error) {
	progress := &pb.Progress{Name: m.Name, Total: int64(m.Total()), Fingerprint: m.Fingerprint()}
	err := s.scan(m, func(task storedTask) error {
		if ended != nil {
			ended(task.index, task.result == nil)
		}
		if task.result != nil {
			progress.Done++
			return nil
		}

		progress.Failed++
		if progress.Failed > FailuresShown {
			return nil
		}
		failure := new(pb.Failure)
		progress.Failures = append(progress.Failures, m.FailedTask(m.Task(task.index), failure))
		return s.decodeMessage(task.key, task.failure, failure)
	})
	if err != nil {
		return nil, err
	}
	cancelled, err := s.isCancelled(m.Name)
	if err != nil {
		return nil, err
	}

	progress.Pending = progress.Total - progress.Done - progress.Failed
	switch {
	case progress.Pending == 0:
		progress.State = pb.State_STATE_FINISHED
	case cancelled:
		progress.State = pb.State_STATE_CANCELLED
	default:
		progress.State = pb.State_STATE_STOPPED
	}
	return progress, nil
}

// CountDone returns how many of each algorithm's tasks have a result. The experiment need not be stored.
func (s *Store) CountDone(m *matrix.Matrix) ([]int64, error) {
	done := make([]int64, len(m.Algorithms))
	err := s.scan(m, func(task storedTask) error {
		if task.result != nil {
			done[m.Task(task.index).Algorithm]++
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return done, nil
}
