// Package store keeps the whole record of experiments in one bbolt file.
//
// Format 1 has these buckets. Every value but a blob starts with a CRC-32C of
// its key and content, which is checked when the store is opened. A blob is
// checked against its key whenever it is read.
//
//	wtgrid       "format", and "results": how many there are
//	experiments  name → Experiment
//	cancelled    name → nothing
//	blobs        SHA-256 → an encoded instance or a program's file
//	results      task key → Result
//	failures     task key → Failure
//	machines     id → Machine
//
// What is pending is never stored: it is the matrix less the results.
package store

import (
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"sync"

	bolt "go.etcd.io/bbolt"
)

// A store has format 1 until it gets an experiment that the first release would misread.
// Format 2 has the same layout, and only keeps that release out.
const firstFormat, formatVersion = 1, 2

var (
	metaBucket        = []byte("wtgrid")
	experimentsBucket = []byte("experiments")
	cancelledBucket   = []byte("cancelled")
	blobsBucket       = []byte("blobs")
	resultsBucket     = []byte("results")
	failuresBucket    = []byte("failures")
	machinesBucket    = []byte("machines")

	buckets = [][]byte{
		metaBucket, experimentsBucket, cancelledBucket, blobsBucket, resultsBucket, failuresBucket, machinesBucket,
	}
)

// The keys of the meta bucket.
var (
	formatKey      = []byte("format")
	resultCountKey = []byte("results")
)

// The errors that callers tell apart.
var (
	ErrInUse = errors.New("the store is in use by another wtgrid")
	// ErrUnusable marks a file that is missing, no store, damaged, or from a newer release.
	ErrUnusable = errors.New("cannot use the store")
	ErrNotFound = errors.New("no such experiment")
	// ErrMissingBlob marks an experiment that was submitted without something it needs.
	ErrMissingBlob = errors.New("an instance or file of the experiment was not sent")
)

// Store is an open store. It is safe for concurrent use.
type Store struct {
	db   *bolt.DB
	path string

	// writing guards place.
	writing sync.Mutex
	place   place
}

// Close releases the file.
func (s *Store) Close() error { return s.db.Close() }

// Backup writes a consistent copy of the store.
func (s *Store) Backup(w io.Writer) error {
	return s.view(func(tx *bolt.Tx) error {
		_, err := tx.WriteTo(w)
		return err
	})
}

func (s *Store) unusable(cause string) error {
	return fmt.Errorf("%w %s: %s", ErrUnusable, s.path, cause)
}

func (s *Store) damaged(how string) error {
	return s.unusable("it is damaged (" + how + "); restore a backup, or start a new store")
}

// catchPanics turns bbolt's panics, and faults in its memory map, into errors.
func (s *Store) catchPanics(action func() error) (err error) {
	previous := debug.SetPanicOnFault(true)
	defer debug.SetPanicOnFault(previous)
	defer func() {
		if cause := recover(); cause != nil {
			err = s.damaged(fmt.Sprint(cause))
		}
	}()
	return action()
}

func (s *Store) view(read func(*bolt.Tx) error) error {
	return s.catchPanics(func() error { return s.db.View(read) })
}

func (s *Store) update(write func(*bolt.Tx) error) error {
	// The file grows by a quarter, within these limits. bbolt's default would make every store at least 16 MiB.
	const minGrowthBytes, maxGrowthBytes = 64 << 10, 64 << 20

	s.writing.Lock()
	defer s.writing.Unlock()
	if err := s.checkInPlaceLocked(); err != nil {
		return err
	}

	err := s.catchPanics(func() error {
		return s.db.Update(func(tx *bolt.Tx) error {
			s.db.AllocSize = int(min(max(tx.Size()/4, minGrowthBytes), maxGrowthBytes))
			id := tx.ID()
			tx.OnCommit(func() { s.place.lastWrite = id })
			return write(tx)
		})
	})
	if err != nil && !errors.Is(err, ErrUnusable) {
		return fmt.Errorf("cannot write to the store %s: %w", s.path, err)
	}
	return err
}
