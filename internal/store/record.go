package store

import (
	"encoding/binary"
	"hash/crc32"
	"strconv"

	bolt "go.etcd.io/bbolt"
	"google.golang.org/protobuf/proto"
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func checksum(key, content []byte) uint32 {
	return crc32.Update(crc32.Checksum(key, castagnoli), castagnoli, content)
}

// putRecord stores content behind its checksum.
func putRecord(bucket *bolt.Bucket, key, content []byte) error {
	value := make([]byte, crc32.Size+len(content))
	binary.BigEndian.PutUint32(value, checksum(key, content))
	copy(value[crc32.Size:], content)
	return bucket.Put(key, value)
}

// recordContent returns what putRecord was given.
func (s *Store) recordContent(key, value []byte) ([]byte, error) {
	if len(value) < crc32.Size || binary.BigEndian.Uint32(value) != checksum(key, value[crc32.Size:]) {
		return nil, s.damaged("a record fails its checksum")
	}
	return value[crc32.Size:], nil
}

func putMessage(bucket *bolt.Bucket, key []byte, message proto.Message) error {
	content, err := proto.MarshalOptions{Deterministic: true}.Marshal(message)
	if err != nil {
		return err
	}
	return putRecord(bucket, key, content)
}

func (s *Store) decodeMessage(key, value []byte, message proto.Message) error {
	content, err := s.recordContent(key, value)
	if err != nil {
		return err
	}
	if err := proto.Unmarshal(content, message); err != nil {
		return s.damaged("a record cannot be read")
	}
	return nil
}

func putMetaNumber(tx *bolt.Tx, key []byte, number int) error {
	return putRecord(tx.Bucket(metaBucket), key, []byte(strconv.Itoa(number)))
}

func (s *Store) metaNumber(tx *bolt.Tx, key []byte) (int, error) {
	content, err := s.recordContent(key, tx.Bucket(metaBucket).Get(key))
	if err != nil {
		return 0, err
	}
	number, err := strconv.Atoi(string(content))
	if err != nil {
		return 0, s.damaged(string(key) + " is not a number")
	}
	return number, nil
}
