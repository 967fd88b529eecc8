package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
)

// place is where a store that is open for writing must stay. A file that is deleted
// goes on taking writes, and vanishes with them when it is closed.
type place struct {
	path string
	file fs.FileInfo
	// lastWrite is the number of the last transaction, which changes if another store is copied over this one.
	lastWrite int
}

var errOverwritten = errors.New("was overwritten while in use, and the results in it are lost")

func (s *Store) rememberPlace() (err error) {
	s.place.path, err = filepath.Abs(s.path)
	if err != nil {
		return err
	}
	s.place.file, err = os.Stat(s.path)
	if err != nil {
		return err
	}
	return s.view(func(tx *bolt.Tx) error {
		s.place.lastWrite = tx.ID()
		return nil
	})
}

// CheckInPlace returns an error if the store's path no longer leads to what has been written.
func (s *Store) CheckInPlace() error {
	s.writing.Lock()
	defer s.writing.Unlock()
	return s.checkInPlaceLocked()
}

func (s *Store) checkInPlaceLocked() error {
	now, err := os.Stat(s.place.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("the store %s was deleted or moved while in use", s.path)
	case err != nil:
		return nil //nolint:nilerr // a filesystem that fails will fail the next write too
	case !os.SameFile(now, s.place.file):
		return fmt.Errorf("the store %s was replaced while in use", s.path)
	}

	// bbolt would fault on a file that is too short for its two header pages, and keep its locks.
	intact := now.Size() >= s.place.file.Size()
	if intact {
		s.place.file = now
		err = s.view(func(tx *bolt.Tx) error {
			intact = tx.ID() == s.place.lastWrite
			return nil
		})
	}
	if err != nil || !intact {
		return fmt.Errorf("the store %s %w", s.path, errOverwritten)
	}
	return nil
}

// Rescue returns nil if the store is in place. Otherwise it saves a copy, and returns an error that says where.
func (s *Store) Rescue() error {
	lost := s.CheckInPlace()
	if lost == nil || errors.Is(lost, errOverwritten) {
		return lost
	}

	var failures error
	for _, dir := range []string{filepath.Dir(s.place.path), os.TempDir()} {
		saved, err := s.saveIn(dir)
		if err == nil {
			return fmt.Errorf("%w; its results are saved in %s. To resume, give that as --store", lost, saved)
		}
		failures = errors.Join(failures, err)
	}
	return fmt.Errorf("%w, and its results cannot be saved: %w", lost, failures)
}

func (s *Store) saveIn(dir string) (path string, err error) {
	file, err := os.CreateTemp(dir, filepath.Base(s.path)+".saved-*.db")
	if err != nil {
		return "", err
	}
	if err := errors.Join(s.Backup(file), file.Sync(), file.Close()); err != nil {
		return "", errors.Join(err, os.Remove(file.Name()))
	}
	return file.Name(), nil
}
