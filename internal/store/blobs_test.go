package store

import (
	"errors"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestADamagedBlobIsRefusedWhenReadAndMendedWhenPutAgain(t *testing.T) {
	const content = "a file that no experiment uses"
	hash := matrix.HashOf([]byte(content))
	path, m := filled(t)
	editedBy(t, path, func(tx *bolt.Tx) error {
		return tx.Bucket(blobsBucket).Put(hash[:], []byte("a file that no experiment usez"))
	})
	ignoreFaults := func(matrix.Key, error) {}

	s := Must(Open(path))(t)
	defer s.Close()
	checkWhole(t, s, m)

	blob, err := s.Blob(hash[:])
	Fails(t, err, path, "it is damaged", "does not match its hash")
	Equal(t, "unusable", errors.Is(err, ErrUnusable), true)
	Equal(t, "bytes returned", len(blob), 0)
	_, err = s.Audit(ignoreFaults)
	Fails(t, err, "does not match its hash")

	Check(t, s.PutBlobs([][]byte{[]byte(content)}))
	Equal(t, "the mended blob", string(Must(s.Blob(hash[:]))(t)), content)
	Equal(t, "results audited", Must(s.Audit(ignoreFaults))(t), tasks)
}

func TestAnEmptyBlobIsNotAMissingOne(t *testing.T) {
	s := Must(Open(filepath.Join(t.TempDir(), "x.db")))(t)
	defer s.Close()
	hash := matrix.HashOf(nil)

	_, err := s.Blob(hash[:])
	Fails(t, err, "is missing")

	Check(t, s.PutBlobs([][]byte{nil}))
	Equal(t, "bytes", len(Must(s.Blob(hash[:]))(t)), 0)
}

func checkBlobsAreRightOrRefused(t *testing.T, s *Store, m *matrix.Matrix) {
	t.Helper()
	for _, hash := range m.Blobs() {
		blob, err := s.Blob(hash)
		if errors.Is(err, ErrUnusable) {
			continue
		}
		Check(t, err)
		Equal(t, "the blob's hash", matrix.HashOf(blob), matrix.Hash(hash))
	}
}
