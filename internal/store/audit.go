package store

import (
	"bytes"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Audit checks every blob, used or not, and evaluates every stored sequence anew. It
// returns how many results there are, and calls faulty for each whose claims do not hold.
func (s *Store) Audit(faulty func(matrix.Key, error)) (results int, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		if err := tx.Bucket(blobsBucket).ForEach(s.verifyBlob); err != nil {
			return err
		}
		results, err = s.auditResults(tx, faulty)
		return err
	})
	return results, err
}

func (s *Store) auditResults(tx *bolt.Tx, faulty func(matrix.Key, error)) (results int, err error) {
	// Results come by instance, so each is decoded once.
	var in *problem.Instance
	var inPrefix []byte

	err = tx.Bucket(resultsBucket).ForEach(func(rawKey, value []byte) error {
		results++
		key, err := matrix.ParseKey(rawKey)
		if err != nil {
			return err
		}
		var result pb.Result
		if err := s.decodeMessage(rawKey, value, &result); err != nil {
			return err
		}

		if !bytes.Equal(key.InstancePrefix(), inPrefix) {
			inPrefix = bytes.Clone(key.InstancePrefix())
			in, err = s.instanceByPrefix(tx, inPrefix)
			if err != nil {
				return err
			}
		}
		if err := wire.Check(&result, in); err != nil {
			faulty(key, err)
		}
		return nil
	})
	return results, err
}

// instanceByPrefix decodes the instance whose hash starts with prefix. The blobs must have been verified.
func (s *Store) instanceByPrefix(tx *bolt.Tx, prefix []byte) (*problem.Instance, error) {
	hash, blob := tx.Bucket(blobsBucket).Cursor().Seek(prefix)
	in, err := problem.Decode(blob)
	if err != nil || !bytes.HasPrefix(hash, prefix) {
		return nil, s.damaged("a result's instance is missing")
	}
	return in, nil
}
