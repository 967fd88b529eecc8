package store

import (
	"bytes"
	"fmt"
	"os"

	bolt "go.etcd.io/bbolt"
)

// verify reads every page and record, since bbolt itself checks only its two meta pages.
func (s *Store) verify(tx *bolt.Tx) error {
	info, err := os.Stat(s.path)
	if err != nil || info.Size() < tx.Size() {
		return s.damaged("the file is cut off")
	}
	if err := verifyPages(s.path, tx); err != nil {
		return s.damaged(err.Error())
	}
	if err := s.verifyFormat(tx); err != nil {
		return err
	}
	return s.verifyBuckets(tx)
}

func (s *Store) verifyFormat(tx *bolt.Tx) error {
	if tx.Bucket(metaBucket) == nil {
		return s.unusable("it is not a wtgrid store")
	}
	version, err := s.metaNumber(tx, formatKey)
	if err != nil {
		return err
	}
	if version > formatVersion {
		const tooNew = "it has format %d, from a newer wtgrid; this one reads up to format %d"
		return s.unusable(fmt.Sprintf(tooNew, version, formatVersion))
	}
	return nil
}

func (s *Store) verifyBuckets(tx *bolt.Tx) error {
	results := 0
	for _, name := range buckets {
		bucket := tx.Bucket(name)
		if bucket == nil {
			return s.damaged("its " + string(name) + " are missing")
		}
		if bytes.Equal(name, blobsBucket) {
			continue // each is checked when it is read
		}

		records, err := s.verifyRecords(bucket)
		if err != nil {
			return err
		}
		if bytes.Equal(name, resultsBucket) {
			results = records
		}
	}

	expected, err := s.metaNumber(tx, resultCountKey)
	if err != nil {
		return err
	}
	if results != expected {
		return s.damaged(fmt.Sprintf("it holds %d of %d results", results, expected))
	}
	return nil
}

func (s *Store) verifyRecords(bucket *bolt.Bucket) (count int, err error) {
	err = bucket.ForEach(func(key, value []byte) error {
		count++
		_, err := s.recordContent(key, value)
		return err
	})
	return count, err
}
