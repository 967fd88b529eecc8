package store

import (
	"bytes"
	"slices"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
)

// PutBlobs stores instances and files under their hashes, in place of any damaged copies.
func (s *Store) PutBlobs(blobs [][]byte) error {
	type hashedBlob struct {
		hash    matrix.Hash
		content []byte
	}
	sorted := make([]hashedBlob, len(blobs))
	for i, blob := range blobs {
		sorted[i] = hashedBlob{hash: matrix.HashOf(blob), content: blob}
	}
	// bbolt splits pages only on commit, so inserting out of order takes quadratic time.
	slices.SortFunc(sorted, func(a, b hashedBlob) int { return bytes.Compare(a.hash[:], b.hash[:]) })

	return s.update(func(tx *bolt.Tx) error {
		bucket := tx.Bucket(blobsBucket)
		for _, blob := range sorted {
			stored := bucket.Get(blob.hash[:])
			if stored != nil && bytes.Equal(stored, blob.content) {
				continue
			}
			// The copy is never nil, which would read back as no blob at all.
			if err := bucket.Put(blob.hash[:], append([]byte{}, blob.content...)); err != nil {
				return err
			}
		}
		return nil
	})
}

// HasBlob reports whether anything is stored under a hash.
func (s *Store) HasBlob(hash []byte) (stored bool, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		stored = tx.Bucket(blobsBucket).Get(hash) != nil
		return nil
	})
	return stored, err
}

// Blob returns an instance or a file, after checking it against its hash.
func (s *Store) Blob(hash []byte) ([]byte, error) {
	var blob []byte
	err := s.view(func(tx *bolt.Tx) error {
		blob = bytes.Clone(tx.Bucket(blobsBucket).Get(hash))
		return nil
	})
	if err != nil {
		return nil, err
	}
	if blob == nil {
		return nil, s.damaged("an instance or file is missing")
	}
	if err := s.verifyBlob(hash, blob); err != nil {
		return nil, err
	}
	return blob, nil
}

func (s *Store) verifyBlob(hash, blob []byte) error {
	actual := matrix.HashOf(blob)
	if !bytes.Equal(actual[:], hash) {
		return s.damaged("an instance or file does not match its hash")
	}
	return nil
}
