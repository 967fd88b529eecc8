package store

import (
	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Entry is a task's result, with the machine that its MachineId names, or its failure.
type Entry struct {
	Key     matrix.Key
	Result  *pb.Result
	Machine *pb.Machine
	Failure *pb.Failure
}

// Commit makes entries durable in one transaction. A task's first result is
// final: later entries for it are dropped.
func (s *Store) Commit(entries []Entry) error {
	return s.update(func(tx *bolt.Tx) error {
		earlier, err := s.metaNumber(tx, resultCountKey)
		if err != nil {
			return err
		}

		w := entryWriter{
			results:  tx.Bucket(resultsBucket),
			failures: tx.Bucket(failuresBucket),
			machines: tx.Bucket(machinesBucket),
		}
		w.results.FillPercent = 0.9 // results mostly arrive in key order
		for i := range entries {
			if err := w.put(&entries[i]); err != nil {
				return err
			}
		}
		return putMetaNumber(tx, resultCountKey, earlier+w.newResults)
	})
}

// entryWriter puts entries into the buckets of one transaction.
type entryWriter struct {
	results, failures, machines *bolt.Bucket

	newResults int
	// lastMachine saves a look-up for each of a run of results from one worker.
	lastMachine *pb.Machine
}

func (w *entryWriter) put(entry *Entry) error {
	key := entry.Key[:]
	if w.results.Get(key) != nil {
		return nil
	}
	if entry.Result == nil {
		return putMessage(w.failures, key, entry.Failure)
	}

	w.newResults++
	if err := putMessage(w.results, key, entry.Result); err != nil {
		return err
	}
	if err := w.failures.Delete(key); err != nil {
		return err
	}

	if entry.Machine == w.lastMachine {
		return nil
	}
	w.lastMachine = entry.Machine
	return putMachineIfNew(w.machines, entry.Result.GetMachineId(), entry.Machine)
}
