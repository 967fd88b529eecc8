package store

import (
	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Source is one experiment of a store.
type Source struct {
	*Store
	matrix *matrix.Matrix
}

// Source returns an experiment's records, for analysis.
func (s *Store) Source(m *matrix.Matrix) Source { return Source{Store: s, matrix: m} }

// Matrix returns the experiment.
func (s Source) Matrix() *matrix.Matrix { return s.matrix }

// Records visits the results and failures in matrix order, in batches. No
// transaction is open during a visit, so it may take its time.
func (s Source) Records(visit func([]*pb.Record) error) error {
	for start := 0; start < s.matrix.Size(); {
		batch, next, err := s.readBatch(start)
		if err != nil {
			return err
		}
		start = next

		if len(batch) == 0 {
			continue
		}
		if err := visit(batch); err != nil {
			return err
		}
	}
	return nil
}

func (s Source) readBatch(start int) (batch []*pb.Record, next int, err error) {
	next, err = s.scanBatch(s.matrix, start, func(task storedTask) error {
		record, err := s.decodeTask(task)
		batch = append(batch, record)
		return err
	})
	return batch, next, err
}

// Lookup returns the records of some tasks, up to the first that has none.
func (s Source) Lookup(indexes []int64) (records []*pb.Record, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		results, failures := tx.Bucket(resultsBucket), tx.Bucket(failuresBucket)
		for _, index := range indexes {
			key := s.matrix.Key(s.matrix.Task(int(index)))
			task := storedTask{index: int(index), key: key[:]}
			task.result, task.failure = results.Get(task.key), failures.Get(task.key)
			if task.result == nil && task.failure == nil {
				return nil
			}
			record, err := s.decodeTask(task)
			if err != nil {
				return err
			}
			records = append(records, record)
		}
		return nil
	})
	return records, err
}

func (s *Store) decodeTask(task storedTask) (*pb.Record, error) {
	record := &pb.Record{Index: int64(task.index)}
	if task.result != nil {
		record.Result = new(pb.Result)
		return record, s.decodeMessage(task.key, task.result, record.Result)
	}
	record.Failure = new(pb.Failure)
	return record, s.decodeMessage(task.key, task.failure, record.Failure)
}
