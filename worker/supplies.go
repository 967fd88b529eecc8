package worker

import (
	"errors"
	"fmt"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// supplies holds what a stream has sent for its tasks to refer to.
type supplies struct {
	assembler  wire.Assembler
	blobs      map[matrix.Hash][]byte
	instances  map[matrix.Hash]*problem.Instance
	algorithms []*pb.Algorithm
}

var errNotSent = errors.New("the coordinator refers to something that it has not sent")

// unpack takes in a response's supplies, and returns its tasks.
func (s *supplies) unpack(response *pb.WorkResponse) ([]*task, error) {
	if s.blobs == nil || response.GetForget() {
		*s = supplies{blobs: map[matrix.Hash][]byte{}, instances: map[matrix.Hash]*problem.Instance{}}
	}
	blob, complete, err := s.assembler.Add(response.GetChunk())
	if err != nil {
		return nil, err
	}
	if complete {
		s.blobs[matrix.HashOf(blob)] = blob
	}
	s.algorithms = append(s.algorithms, response.GetAlgorithms()...)
	tasks, now := make([]*task, len(response.GetTasks())), time.Now()
	for i, sent := range response.GetTasks() {
		tasks[i] = &task{Task: sent, arrived: now}
		if err := s.equip(tasks[i]); err != nil {
			return nil, err
		}
	}
	return tasks, nil
}

func (s *supplies) blob(hash []byte) ([]byte, error) {
	if len(hash) == len(matrix.Hash{}) {
		if blob, ok := s.blobs[matrix.Hash(hash)]; ok {
			return blob, nil
		}
	}
	return nil, errNotSent
}

func (s *supplies) equip(t *task) error {
	encoded, err := s.blob(t.GetInstanceHash())
	if err != nil || int(t.GetAlgorithm()) >= len(s.algorithms) {
		return errNotSent
	}
	hash := matrix.Hash(t.GetInstanceHash())
	if s.instances[hash] == nil {
		if s.instances[hash], err = problem.Decode(encoded); err != nil {
			return fmt.Errorf("the coordinator sent an instance that cannot be read: %w", err)
		}
	}
	t.instance, t.algorithm = s.instances[hash], s.algorithms[t.GetAlgorithm()]
	for _, file := range t.algorithm.GetProgram().GetFiles() {
		if file.GetInstalled() {
			continue
		}
		if t.files == nil {
			t.files = map[string][]byte{}
		}
		if t.files[file.GetPath()], err = s.blob(file.GetHash()); err != nil {
			return err
		}
	}
	return nil
}
