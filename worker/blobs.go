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

var errNotSent = errors.New("the coordinator refers to something that it has not sent")

// blobCache holds the blobs and algorithms that a session has received, for its tasks to refer to.
type blobCache struct {
	assembler wire.Assembler
	blobs     map[matrix.Hash][]byte
	// instances are the blobs that have been decoded, so that tasks use one copy.
	instances map[matrix.Hash]*problem.Instance
	// algorithms are in the order sent, which is how tasks name them.
	algorithms []*pb.Algorithm
}

func newBlobCache() *blobCache {
	return &blobCache{
		blobs:     map[matrix.Hash][]byte{},
		instances: map[matrix.Hash]*problem.Instance{},
	}
}

// unpack takes in a response's chunk and algorithms, and returns its tasks.
func (c *blobCache) unpack(response *pb.WorkResponse) ([]*task, error) {
	if response.GetForget() {
		*c = *newBlobCache()
	}

	blob, complete, err := c.assembler.Add(response.GetChunk())
	if err != nil {
		return nil, err
	}
	if complete {
		c.blobs[matrix.HashOf(blob)] = blob
	}
	c.algorithms = append(c.algorithms, response.GetAlgorithms()...)

	now := time.Now()
	tasks := make([]*task, len(response.GetTasks()))
	for i, sent := range response.GetTasks() {
		tasks[i], err = c.resolve(sent, now)
		if err != nil {
			return nil, err
		}
	}
	return tasks, nil
}

// resolve looks up everything that a task refers to.
func (c *blobCache) resolve(sent *pb.Task, arrived time.Time) (*task, error) {
	if int(sent.GetAlgorithm()) >= len(c.algorithms) {
		return nil, errNotSent
	}
	algorithm := c.algorithms[sent.GetAlgorithm()]

	instance, err := c.instance(sent.GetInstanceHash())
	if err != nil {
		return nil, err
	}
	files, err := c.programFiles(algorithm.GetProgram())
	if err != nil {
		return nil, err
	}
	return &task{Task: sent, instance: instance, algorithm: algorithm, files: files, arrived: arrived}, nil
}

func (c *blobCache) blob(hash []byte) ([]byte, error) {
	if len(hash) != len(matrix.Hash{}) {
		return nil, errNotSent
	}
	blob, ok := c.blobs[matrix.Hash(hash)]
	if !ok {
		return nil, errNotSent
	}
	return blob, nil
}

func (c *blobCache) instance(hash []byte) (*problem.Instance, error) {
	encoded, err := c.blob(hash)
	if err != nil {
		return nil, err
	}
	if instance, ok := c.instances[matrix.Hash(hash)]; ok {
		return instance, nil
	}

	instance, err := problem.Decode(encoded)
	if err != nil {
		return nil, fmt.Errorf("the coordinator sent an instance that cannot be read: %w", err)
	}
	c.instances[matrix.Hash(hash)] = instance
	return instance, nil
}

// programFiles returns the content of the files that travel with a program, by path.
func (c *blobCache) programFiles(program *pb.Program) (map[string][]byte, error) {
	if program == nil {
		return nil, nil
	}

	files := map[string][]byte{}
	for _, file := range program.GetFiles() {
		if file.GetInstalled() {
			continue
		}
		content, err := c.blob(file.GetHash())
		if err != nil {
			return nil, err
		}
		files[file.GetPath()] = content
	}
	return files, nil
}
