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
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const formatVersion = 1

var (
	metaBucket        = []byte("wtgrid")
	experimentsBucket = []byte("experiments")
	cancelledBucket   = []byte("cancelled")
	blobsBucket       = []byte("blobs")
	resultsBucket     = []byte("results")
	failuresBucket    = []byte("failures")
	machinesBucket    = []byte("machines")
	buckets           = [][]byte{metaBucket, experimentsBucket, cancelledBucket, blobsBucket, resultsBucket, failuresBucket, machinesBucket}

	formatKey, resultCountKey = []byte("format"), []byte("results")
)

// The errors that callers tell apart.
var (
	ErrInUse = errors.New("the store is in use by another wtgrid")
	// ErrUnusable marks a file that is missing, no store, damaged, or from a newer release.
	ErrUnusable = errors.New("cannot use the store")
	ErrNotFound = errors.New("no such experiment")
)

// Store is an open store. It is safe for concurrent use.
type Store struct {
	db   *bolt.DB
	path string
}

// Close releases the file.
func (s *Store) Close() error { return s.db.Close() }

func (s *Store) unusable(cause string) error {
	return fmt.Errorf("%w %s: %s", ErrUnusable, s.path, cause)
}

func (s *Store) damaged(how string) error {
	return s.unusable("it is damaged (" + how + "); restore a backup, or start a new store")
}

// OpenReadOnly opens a store that no coordinator holds, after verifying its pages and records.
func OpenReadOnly(path string) (*Store, error) {
	return openVerified(path, 100*time.Millisecond)
}

// Open opens a store for writing, making it if there is no such file. It
// writes nothing to a file that is not a whole store.
func Open(path string) (*Store, error) {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		if err := create(path); err != nil {
			return nil, err
		}
	}
	s, err := openVerified(path, time.Second)
	if err != nil {
		return nil, err
	}
	if err := s.Close(); err != nil {
		return nil, err
	}
	// A reader may hold the file for as long as an export takes.
	options := bolt.Options{Timeout: 5 * time.Second, FreelistType: bolt.FreelistMapType}
	if runtime.GOOS != "windows" {
		// Growing the map waits for readers, so start wide. Windows would grow the file to match.
		options.InitialMmapSize = 1 << 30
	}
	if err := s.open(options); err != nil {
		return nil, err
	}
	return s, nil
}

func openVerified(path string, wait time.Duration) (*Store, error) {
	s := &Store{path: path}
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
		return nil, s.unusable("there is no such file")
	case err != nil:
		return nil, s.unusable(errors.Unwrap(err).Error())
	case !info.Mode().IsRegular():
		return nil, s.unusable("it is not a file")
	case info.Size() == 0:
		return nil, s.unusable("the file is empty; remove it to start a new store")
	}
	if err := s.open(bolt.Options{ReadOnly: true, Timeout: wait}); err != nil {
		return nil, err
	}
	if err := s.view(s.verify); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Store) open(options bolt.Options) error {
	return s.guarded(func() (err error) {
		switch s.db, err = bolt.Open(s.path, 0o644, &options); {
		case err == nil:
			return nil
		case errors.Is(err, bolterrors.ErrTimeout):
			return fmt.Errorf("%s: %w", s.path, ErrInUse)
		case errors.Is(err, bolterrors.ErrChecksum):
			return s.damaged(err.Error())
		}
		if refusal, ok := errors.AsType[syscall.Errno](err); ok {
			return s.unusable(refusal.Error())
		}
		return s.unusable("it is not a wtgrid store, or is cut off (" + err.Error() + ")")
	})
}

// create builds the store under another name, so that being killed leaves no half-made one.
func create(path string) error {
	s := &Store{path: path + ".new-" + rand.Text()}
	defer os.Remove(s.path)
	var err error
	if s.db, err = bolt.Open(s.path, 0o644, nil); err == nil {
		err = errors.Join(s.db.Update(initialise), s.Close())
	}
	if err == nil {
		// A link never replaces a store that another process has just made, but not every filesystem has links.
		if err = os.Link(s.path, path); errors.Is(err, fs.ErrExist) {
			return nil
		} else if err != nil {
			err = os.Rename(s.path, path)
		}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return fmt.Errorf("%w %s: it cannot be created: %w", ErrUnusable, path, err)
	}
	return nil
}

func initialise(tx *bolt.Tx) error {
	for _, name := range buckets {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	meta := tx.Bucket(metaBucket)
	return errors.Join(put(meta, formatKey, []byte(strconv.Itoa(formatVersion))), put(meta, resultCountKey, []byte("0")))
}

// guarded turns bbolt's panics, and faults in its memory map, into errors.
func (s *Store) guarded(action func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = s.damaged(fmt.Sprint(cause))
		}
	}()
	return action()
}

func (s *Store) view(read func(*bolt.Tx) error) error {
	return s.guarded(func() error { return s.db.View(read) })
}

func (s *Store) update(write func(*bolt.Tx) error) error {
	err := s.guarded(func() error {
		return s.db.Update(func(tx *bolt.Tx) error {
			// The default would make every store at least 16 MiB.
			s.db.AllocSize = int(min(max(tx.Size()/4, 64<<10), 64<<20))
			return write(tx)
		})
	})
	if err != nil && !errors.Is(err, ErrUnusable) {
		return fmt.Errorf("cannot write to the store %s: %w", s.path, err)
	}
	return err
}
