package store

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"strconv"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, content []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, content)
}

func put(bucket *bolt.Bucket, key, content []byte) error {
	value := binary.BigEndian.AppendUint32(make([]byte, 0, crc32.Size+len(content)), checksum(key, content))
	return bucket.Put(key, append(value, content...))
}

func putMessage(bucket *bolt.Bucket, key []byte, message proto.Message) error {
	content, err := proto.MarshalOptions{Deterministic: true}.Marshal(message)
	if err != nil {
		return err
	}
	return put(bucket, key, content)
}

func (s *Store) content(key, value []byte) ([]byte, error) {
	if len(value) < crc32.Size || binary.BigEndian.Uint32(value) != checksum(key, value[crc32.Size:]) {
		return nil, s.damaged("a record fails its checksum")
	}
	return value[crc32.Size:], nil
}

func (s *Store) decode(key, value []byte, message proto.Message) error {
	content, err := s.content(key, value)
	if err == nil && proto.Unmarshal(content, message) != nil {
		err = s.damaged("a record cannot be read")
	}
	return err
}

func (s *Store) metaNumber(tx *bolt.Tx, key []byte) (int, error) {
	content, err := s.content(key, tx.Bucket(metaBucket).Get(key))
	if err != nil {
		return 0, err
	}
	number, err := strconv.Atoi(string(content))
	if err != nil {
		return 0, s.damaged(string(key) + " is not a number")
	}
	return number, nil
}

// verify reads every page and record, since bbolt itself checks only its two header pages.
func (s *Store) verify(tx *bolt.Tx) error {
	if info, err := os.Stat(s.path); err != nil || info.Size() < tx.Size() {
		return s.damaged("the file is cut off")
	}
	if err := checkPages(s.path, tx); err != nil {
		return s.damaged(err.Error())
	}
	if tx.Bucket(metaBucket) == nil {
		return s.unusable("it is not a wtgrid store")
	}
	version, err := s.metaNumber(tx, formatKey)
	if err != nil {
		return err
	}
	if version > formatVersion {
		return s.unusable(fmt.Sprintf("it has format %d, from a newer wtgrid; this one reads up to format %d", version, formatVersion))
	}
	return s.verifyBuckets(tx)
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
		_, err := s.content(key, value)
		return err
	})
	return count, err
}

// Audit checks every blob, used or not, and evaluates every stored sequence anew. It
// returns how many results there are, and calls faulty for each whose claims do not hold.
func (s *Store) Audit(faulty func(matrix.Key, error)) (results int, err error) {
	var in *problem.Instance
	var loaded []byte
	err = s.view(func(tx *bolt.Tx) error {
		if err := tx.Bucket(blobsBucket).ForEach(s.verifyBlob); err != nil {
			return err
		}
		return tx.Bucket(resultsBucket).ForEach(func(rawKey, value []byte) error {
			results++
			var result pb.Result
			key, err := matrix.ParseKey(rawKey)
			if err = errors.Join(err, s.decode(rawKey, value, &result)); err != nil {
				return err
			}
			if !bytes.HasPrefix(loaded, key.InstancePrefix()) {
				var blob []byte
				loaded, blob = tx.Bucket(blobsBucket).Cursor().Seek(key.InstancePrefix())
				if in, err = problem.Decode(blob); err != nil || !bytes.HasPrefix(loaded, key.InstancePrefix()) {
					return s.damaged("a result's instance is missing")
				}
			}
			if err := wire.Check(&result, in); err != nil {
				faulty(key, err)
			}
			return nil
		})
	})
	return results, err
}
