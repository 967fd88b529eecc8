package store

import (
	"bytes"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
)

// storedTask is a task that has a result or else a failure. Its bytes are not
// yet decoded, and last only as long as the visit that gets them.
type storedTask struct {
	index   int
	key     []byte
	result  []byte
	failure []byte
}

// scan visits the stored tasks of a matrix in order.
func (s *Store) scan(m *matrix.Matrix, visit func(storedTask) error) error {
	for next := 0; next < m.Size(); {
		var err error
		next, err = s.scanBatch(m, next, visit)
		if err != nil {
			return err
		}
	}
	return nil
}

// scanBatch visits some of the stored tasks from start on, and returns where to
// go on. Its transaction is short, since a long one would hold up the writer.
func (s *Store) scanBatch(m *matrix.Matrix, start int, visit func(storedTask) error) (next int, err error) {
	const tasksPerTransaction = 2048
	err = s.view(func(tx *bolt.Tx) error {
		results := finder{cursor: tx.Bucket(resultsBucket).Cursor()}
		failures := finder{cursor: tx.Bucket(failuresBucket).Cursor()}
		var key matrix.Key // outside the loop, so that it is allocated once
		batchBytes := 0
		left := tasksPerTransaction
		hasRoom := func() bool { return left > 0 && batchBytes < wire.ChunkBytes }

		for next = m.NextTask(start); next < m.Size() && hasRoom(); next = m.NextTask(next + 1) {
			left--
			key = m.Key(m.Task(next))
			task := storedTask{index: next, key: key[:], result: results.find(key[:])}
			if task.result == nil {
				task.failure = failures.find(key[:])
			}
			if task.result == nil && task.failure == nil {
				continue
			}

			batchBytes += len(task.result) + len(task.failure)
			if err := visit(task); err != nil {
				return err
			}
		}
		return nil
	})
	return next, err
}

// finder looks keys up, quickly when each follows the last.
type finder struct {
	cursor    *bolt.Cursor
	foundLast bool
}

func (f *finder) find(key []byte) []byte {
	var at, value []byte
	if f.foundLast {
		at, value = f.cursor.Next()
	}
	if !bytes.Equal(at, key) {
		at, value = f.cursor.Seek(key)
	}

	f.foundLast = bytes.Equal(at, key)
	if !f.foundLast {
		return nil
	}
	return value
}
