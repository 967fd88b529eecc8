package store

import (
	"encoding/binary"
	"fmt"

	bolt "go.etcd.io/bbolt"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// MachineID returns the number by which results refer to a machine.
func MachineID(m *pb.Machine) uint64 {
	fields := []string{m.GetName(), m.GetVersion(), m.GetPlatform(), m.GetCpu(), m.GetSimd()}
	hash := matrix.HashOf(fmt.Appendf(nil, "%q", fields))
	return binary.BigEndian.Uint64(hash[:])
}

// Machines returns the machines that results came from, by id.
func (s *Store) Machines() (map[uint64]*pb.Machine, error) {
	machines := map[uint64]*pb.Machine{}
	err := s.view(func(tx *bolt.Tx) error {
		return tx.Bucket(machinesBucket).ForEach(func(id, value []byte) error {
			machine := new(pb.Machine)
			machines[binary.BigEndian.Uint64(id)] = machine
			return s.decodeMessage(id, value, machine)
		})
	})
	return machines, err
}

func putMachineIfNew(machines *bolt.Bucket, id uint64, machine *pb.Machine) error {
	key := binary.BigEndian.AppendUint64(nil, id)
	if machines.Get(key) != nil {
		return nil
	}
	return putMessage(machines, key, machine)
}
