package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Names lists the experiments.
func (s *Store) Names() (names []string, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		return tx.Bucket(experimentsBucket).ForEach(func(name, _ []byte) error {
			names = append(names, string(name))
			return nil
		})
	})
	return names, err
}

type notFoundError struct{ error }

func (notFoundError) Is(target error) bool { return target == ErrNotFound }

// Resolve checks that an experiment exists. An empty name means the only one.
func (s *Store) Resolve(name string) (string, error) {
	names, err := s.Names()
	switch {
	case err != nil || slices.Contains(names, name):
		return name, err
	case name != "":
		err = spelling.Unknown("experiment", name, names)
	case len(names) == 1:
		return names[0], nil
	case len(names) == 0:
		err = fmt.Errorf("%s holds no experiment yet", s.path)
	default:
		err = fmt.Errorf("there are several experiments; name one of: %s", strings.Join(names, ", "))
	}
	return "", notFoundError{err}
}

// Experiment returns an experiment, named as for Resolve.
func (s *Store) Experiment(name string) (*matrix.Matrix, error) {
	name, err := s.Resolve(name)
	if err != nil {
		return nil, err
	}
	var experiment pb.Experiment
	if err := s.view(func(tx *bolt.Tx) error {
		return s.decode([]byte(name), tx.Bucket(experimentsBucket).Get([]byte(name)), &experiment)
	}); err != nil {
		return nil, err
	}
	return matrix.New(&experiment)
}

// Machines returns the machines that results came from, by id.
func (s *Store) Machines() (map[uint64]*pb.Machine, error) {
	machines := map[uint64]*pb.Machine{}
	return machines, s.view(func(tx *bolt.Tx) error {
		return tx.Bucket(machinesBucket).ForEach(func(id, value []byte) error {
			machine := new(pb.Machine)
			machines[binary.BigEndian.Uint64(id)] = machine
			return s.decode(id, value, machine)
		})
	})
}

// scan finds each task's stored result or failure, in matrix order. It works in
// short transactions, since a long one would hold up the writer, and calls
// between after each.
func (s *Store) scan(m *matrix.Matrix, visit func(index int, key, result, failure []byte) error, between func() error) error {
	const tasksPerTransaction = 2048
	for index := 0; index < m.Size(); {
		if err := s.view(func(tx *bolt.Tx) error {
			results, failures := finder{cursor: tx.Bucket(resultsBucket).Cursor()}, finder{cursor: tx.Bucket(failuresBucket).Cursor()}
			var key matrix.Key
			for end, size := min(index+tasksPerTransaction, m.Size()), 0; index < end && size < wire.ChunkBytes; index++ {
				key = m.Key(m.Task(index))
				var failure []byte
				result := results.find(key[:])
				if result == nil {
					failure = failures.find(key[:])
				}
				if size += len(result) + len(failure); result == nil && failure == nil {
					continue
				}
				if err := visit(index, key[:], result, failure); err != nil {
					return err
				}
			}
			return nil
		}); err != nil {
			return err
		}
		if err := between(); err != nil {
			return err
		}
	}
	return nil
}

// finder looks keys up, quickly when each follows the last.
type finder struct {
	cursor *bolt.Cursor
	hit    bool
}

func (f *finder) find(key []byte) []byte {
	var at, value []byte
	if f.hit {
		at, value = f.cursor.Next()
	}
	if !bytes.Equal(at, key) {
		at, value = f.cursor.Seek(key)
	}
	if f.hit = bytes.Equal(at, key); !f.hit {
		return nil
	}
	return value
}

// Source is one experiment of a store.
type Source struct {
	*Store
	matrix *matrix.Matrix
}

// Source returns an experiment's records, for analysis.
func (s *Store) Source(m *matrix.Matrix) Source { return Source{s, m} }

// Matrix returns the experiment.
func (s Source) Matrix() *matrix.Matrix { return s.matrix }

// Records visits the results and failures in matrix order, in batches.
func (s Source) Records(visit func([]*pb.Record) error) error {
	var batch []*pb.Record
	return s.scan(s.matrix, func(index int, key, result, failure []byte) error {
		record := &pb.Record{Index: int64(index)}
		if batch = append(batch, record); result != nil {
			record.Result = new(pb.Result)
			return s.decode(key, result, record.Result)
		}
		record.Failure = new(pb.Failure)
		return s.decode(key, failure, record.Failure)
	}, func() error {
		full := batch
		if batch = nil; full == nil {
			return nil
		}
		return visit(full)
	})
}

// FailuresShown is how many failed tasks a Progress lists.
const FailuresShown = 20

// Progress counts an experiment's tasks as they stand in the store, and calls
// done, if set, for each that has a result.
func (s *Store) Progress(m *matrix.Matrix, done func(index int)) (*pb.Progress, error) {
	progress := &pb.Progress{Name: m.Name, Total: int64(m.Size()), State: pb.State_STATE_STOPPED}
	err := s.scan(m, func(index int, key, result, failure []byte) error {
		if result != nil {
			if progress.Done++; done != nil {
				done(index)
			}
			return nil
		}
		if progress.Failed++; progress.Failed > FailuresShown {
			return nil
		}
		progress.Failures = append(progress.Failures, m.FailedTask(m.Task(index), new(pb.Failure)))
		return s.decode(key, failure, progress.Failures[progress.Failed-1].Failure)
	}, func() error { return nil })
	if progress.Pending = progress.Total - progress.Done - progress.Failed; progress.Pending == 0 || err != nil {
		progress.State = pb.State_STATE_FINISHED
		return progress, err
	}
	return progress, s.view(func(tx *bolt.Tx) error {
		if tx.Bucket(cancelledBucket).Get([]byte(m.Name)) != nil {
			progress.State = pb.State_STATE_CANCELLED
		}
		return nil
	})
}

// CountDone returns how many of each algorithm's tasks have a result. The experiment need not be stored.
func (s *Store) CountDone(m *matrix.Matrix) ([]int64, error) {
	done := make([]int64, len(m.Algorithms))
	count := func(index int, _, result, _ []byte) error {
		if result != nil {
			done[m.Task(index).Algorithm]++
		}
		return nil
	}
	if err := s.scan(m, count, func() error { return nil }); err != nil {
		return nil, err
	}
	return done, nil
}

// Backup writes a consistent copy of the store.
func (s *Store) Backup(w io.Writer) error {
	return s.view(func(tx *bolt.Tx) error {
		_, err := tx.WriteTo(w)
		return err
	})
}

// Describe names a task as the first experiment that holds it does, or else by its key.
func (s *Store) Describe(key matrix.Key) string {
	description := fmt.Sprintf("task %x", key)
	names, _ := s.Names() // the key will do
	for _, name := range slices.Backward(names) {
		if m, err := s.Experiment(name); err == nil {
			m.Locate(key, func(_ int, task matrix.Task) {
				description = fmt.Sprintf("%s on %s, seed %d", m.Algorithms[task.Algorithm].GetName(), m.Instances[task.Instance].GetName(), task.Seed)
			})
		}
	}
	return description
}
