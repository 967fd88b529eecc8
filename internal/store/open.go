package store

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const fileMode = 0o644

// OpenReadOnly opens a store that no coordinator holds, after verifying its pages and records.
func OpenReadOnly(path string) (*Store, error) {
	return openVerified(path, 100*time.Millisecond)
}

// Open opens a store for writing, making it if there is no such file. It
// writes nothing to a file whose pages and records are not a whole store.
func Open(path string) (*Store, error) {
	if _, err := os.Lstat(path); errors.Is(err, fs.ErrNotExist) {
		if err := create(path); err != nil {
			return nil, creationError(path, err)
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
	options.InitialMmapSize = initialMapBytes()
	if err := s.openFile(options); err != nil {
		return nil, err
	}
	if err := s.rememberPlace(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func openVerified(path string, lockTimeout time.Duration) (*Store, error) {
	s := &Store{path: path}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, s.unusable("there is no such file")
	case err != nil:
		return nil, s.unusable(errors.Unwrap(err).Error())
	case !info.Mode().IsRegular():
		return nil, s.unusable("it is not a file")
	case info.Size() == 0:
		return nil, s.unusable("the file is empty; remove it to start a new store")
	}

	if err := s.openFile(bolt.Options{ReadOnly: true, Timeout: lockTimeout}); err != nil {
		return nil, err
	}
	if err := s.view(s.verify); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Store) openFile(options bolt.Options) error {
	return s.catchPanics(func() error {
		db, err := bolt.Open(s.path, fileMode, &options)
		if err != nil {
			return s.openingError(err)
		}
		s.db = db
		return nil
	})
}

func (s *Store) openingError(err error) error {
	errno, fromSystem := errors.AsType[syscall.Errno](err)
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%s: %w", s.path, ErrInUse)
	case errors.Is(err, bolterrors.ErrChecksum):
		return s.damaged(err.Error())
	case fromSystem:
		return s.unusable(errno.Error())
	}
	return s.unusable("it is not a wtgrid store, or is cut off (" + err.Error() + ")")
}

// create builds the store under another name, so that being killed leaves no half-made one.
func create(path string) error {
	temporary := path + ".new-" + rand.Text()
	defer os.Remove(temporary)

	db, err := bolt.Open(temporary, fileMode, nil)
	if err != nil {
		return err
	}
	err = db.Update(initialise)
	if err := errors.Join(err, db.Close()); err != nil {
		return err
	}

	// A link never replaces a store that another process has just made, but not every filesystem has links.
	err = os.Link(temporary, path)
	if err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(temporary, path)
}

func creationError(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err // its path is the temporary one
	}
	return fmt.Errorf("%w %s: it cannot be created: %w", ErrUnusable, path, err)
}

func initialise(tx *bolt.Tx) error {
	for _, name := range buckets {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	if err := putMetaNumber(tx, formatKey, firstFormat); err != nil {
		return err
	}
	return putMetaNumber(tx, resultCountKey, 0)
}
