package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"strconv"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// ErrMissingBlob marks an experiment that was submitted without something it needs.
var ErrMissingBlob = errors.New("an instance or file of the experiment was not sent")

// PutExperiment stores an experiment, replacing one of the same name, and
// forgets its failures so that they are tried again.
func (s *Store) PutExperiment(m *matrix.Matrix) error {
	return s.update(func(tx *bolt.Tx) error {
		for _, hash := range m.Blobs() {
			if tx.Bucket(blobsBucket).Get(hash) == nil {
				return ErrMissingBlob
			}
		}
		failures := tx.Bucket(failuresBucket)
		var retried []matrix.Key
		err := failures.ForEach(func(raw, _ []byte) error {
			key, err := matrix.ParseKey(raw)
			m.Locate(key, func(int, matrix.Task) { retried = append(retried, key) })
			return err
		})
		for _, key := range retried {
			err = errors.Join(err, failures.Delete(key[:]))
		}
		name := []byte(m.Name)
		return errors.Join(err, tx.Bucket(cancelledBucket).Delete(name), putMessage(tx.Bucket(experimentsBucket), name, m.Experiment))
	})
}

// Cancel records that an experiment is not to be resumed until it is submitted again.
func (s *Store) Cancel(name string) error {
	return s.update(func(tx *bolt.Tx) error { return put(tx.Bucket(cancelledBucket), []byte(name), nil) })
}

// MachineID returns the number by which results refer to a machine.
func MachineID(m *pb.Machine) uint64 {
	hash := matrix.HashOf(fmt.Appendf(nil, "%q", []string{m.GetName(), m.GetVersion(), m.GetPlatform(), m.GetCpu(), m.GetSimd()}))
	return binary.BigEndian.Uint64(hash[:])
}

// Entry is a task's result, with the machine that its MachineId names, or its failure.
type Entry struct {
	Key     matrix.Key
	Result  *pb.Result
	Machine *pb.Machine
	Failure *pb.Failure
}

// Commit makes entries durable in one transaction. A task's first result is final: later entries for it are dropped.
func (s *Store) Commit(entries []Entry) error {
	return s.update(func(tx *bolt.Tx) error {
		results, failures, machines := tx.Bucket(resultsBucket), tx.Bucket(failuresBucket), tx.Bucket(machinesBucket)
		results.FillPercent = 0.9 // results mostly arrive in key order
		count, err := s.metaNumber(tx, resultCountKey)
		var lastMachine *pb.Machine
		for i := 0; i < len(entries) && err == nil; i++ {
			switch entry, key := &entries[i], entries[i].Key[:]; {
			case results.Get(key) != nil:
			case entry.Result == nil:
				err = putMessage(failures, key, entry.Failure)
			default:
				count++
				err = errors.Join(putMessage(results, key, entry.Result), failures.Delete(key))
				if entry.Machine == lastMachine {
					continue
				}
				lastMachine = entry.Machine
				if id := binary.BigEndian.AppendUint64(nil, entry.Result.GetMachineId()); machines.Get(id) == nil {
					err = errors.Join(err, putMessage(machines, id, entry.Machine))
				}
			}
		}
		return errors.Join(err, put(tx.Bucket(metaBucket), resultCountKey, []byte(strconv.Itoa(count))))
	})
}
