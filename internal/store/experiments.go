package store

import (
	"fmt"
	"slices"
	"strings"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// PutExperiment stores an experiment, replacing one of the same name. It forgets its
// failures so that they are tried again, unless it is a race, whose course rests on them.
func (s *Store) PutExperiment(m *matrix.Matrix) error {
	name := []byte(m.Name)
	return s.update(func(tx *bolt.Tx) error {
		for _, hash := range m.Blobs() {
			if tx.Bucket(blobsBucket).Get(hash) == nil {
				return ErrMissingBlob
			}
		}
		if matrix.IsBeyondFirstRelease(m.Experiment) {
			if err := putMetaNumber(tx, formatKey, formatVersion); err != nil {
				return err
			}
		}
		if !m.IsRace() {
			if err := forgetFailures(tx.Bucket(failuresBucket), m); err != nil {
				return err
			}
		}
		if err := tx.Bucket(cancelledBucket).Delete(name); err != nil {
			return err
		}
		return putMessage(tx.Bucket(experimentsBucket), name, m.Experiment)
	})
}

// ForgetFailures has a race's failed tasks tried again.
func (s *Store) ForgetFailures(m *matrix.Matrix) error {
	return s.update(func(tx *bolt.Tx) error { return forgetFailures(tx.Bucket(failuresBucket), m) })
}

func forgetFailures(failures *bolt.Bucket, m *matrix.Matrix) error {
	// A bucket must not change while ForEach walks it.
	var keys []matrix.Key
	err := failures.ForEach(func(rawKey, _ []byte) error {
		key, err := matrix.ParseKey(rawKey)
		if err != nil {
			return err
		}
		m.Locate(key, func(int, matrix.Task) { keys = append(keys, key) })
		return nil
	})
	if err != nil {
		return err
	}

	for _, key := range keys {
		if err := failures.Delete(key[:]); err != nil {
			return err
		}
	}
	return nil
}

// Cancel records that an experiment is not to be resumed until it is submitted again.
func (s *Store) Cancel(name string) error {
	return s.update(func(tx *bolt.Tx) error {
		return putRecord(tx.Bucket(cancelledBucket), []byte(name), nil)
	})
}

func (s *Store) isCancelled(name string) (cancelled bool, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		cancelled = tx.Bucket(cancelledBucket).Get([]byte(name)) != nil
		return nil
	})
	return cancelled, err
}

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

// notFoundError is ErrNotFound in words of its own.
type notFoundError struct{ error }

func (notFoundError) Is(target error) bool { return target == ErrNotFound }

// Resolve checks that an experiment exists. An empty name means the only one.
func (s *Store) Resolve(name string) (string, error) {
	names, err := s.Names()
	if err != nil {
		return "", err
	}

	switch {
	case slices.Contains(names, name):
		return name, nil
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

	key := []byte(name)
	experiment := new(pb.Experiment)
	err = s.view(func(tx *bolt.Tx) error {
		return s.decodeMessage(key, tx.Bucket(experimentsBucket).Get(key), experiment)
	})
	if err != nil {
		return nil, err
	}
	return matrix.New(experiment)
}

// Describe names a task as the first experiment that holds it does, or else by its key.
func (s *Store) Describe(key matrix.Key) string {
	names, _ := s.Names() // the key will do
	for _, name := range names {
		m, err := s.Experiment(name)
		if err != nil {
			continue
		}

		description := ""
		m.Locate(key, func(_ int, task matrix.Task) {
			algorithm := m.Algorithms[task.Algorithm].GetName()
			instance := m.Instances[task.Instance].GetName()
			description = fmt.Sprintf("%s on %s, seed %d", algorithm, instance, task.Seed)
		})
		if description != "" {
			return description
		}
	}
	return fmt.Sprintf("task %x", key)
}
