package store

import (
	"bytes"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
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
	var claims instanceClaims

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
			claims.settle(s, in, faulty)
			inPrefix = bytes.Clone(key.InstancePrefix())
			in, err = s.instanceByPrefix(tx, inPrefix)
			if err != nil {
				return err
			}
		}
		if err := wire.Check(&result, in); err != nil {
			faulty(key, err)
			return nil
		}
		claims.add(key, &result)
		return nil
	})
	claims.settle(s, in, faulty)
	return results, err
}

// instanceClaims sets one instance's bounds against its lowest objective, over all experiments.
type instanceClaims struct {
	lowest *claim
	bounds []claim
}

type claim struct {
	key   matrix.Key
	value int64
}

func (c *instanceClaims) add(key matrix.Key, result *pb.Result) {
	if c.lowest == nil || result.Objective < c.lowest.value {
		c.lowest = &claim{key: key, value: result.Objective}
	}
	if result.Bound > 0 {
		c.bounds = append(c.bounds, claim{key: key, value: result.Bound})
	}
}

// settle reports the false bounds, and starts afresh.
func (c *instanceClaims) settle(s *Store, in *problem.Instance, faulty func(matrix.Key, error)) {
	for _, bound := range c.bounds {
		if bound.value > c.lowest.value {
			places := in.ObjectiveDecimals()
			claimed := decimal.Number{Units: bound.value, Places: places}
			attained := decimal.Number{Units: c.lowest.value, Places: places}
			const text = "its bound of %v is false, since %s has a sequence of %v"
			faulty(bound.key, fmt.Errorf(text, claimed, s.Describe(c.lowest.key), attained))
		}
	}
	*c = instanceClaims{}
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
