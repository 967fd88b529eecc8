package coordinator

import (
	"context"
	"time"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// courier sends a worker its orders, and before them whatever they refer to
// that it has not yet had on this stream.
type courier struct {
	*session
	response   *pb.WorkResponse
	blobs      map[matrix.Hash]bool
	algorithms map[*pb.Algorithm]uint32
	// instanceBytes counts the instances that the worker is keeping.
	instanceBytes int
}

// A worker is told to forget past this many bytes of encoded instances, which it holds at about six times the size.
const workerCacheBytes = 16 << 20

func newCourier(s *session) *courier {
	return &courier{
		session: s, response: &pb.WorkResponse{LeaseNanos: int64(s.config.Lease)},
		blobs: map[matrix.Hash]bool{}, algorithms: map[*pb.Algorithm]uint32{},
	}
}

func (c *courier) deliver(ctx context.Context) error {
	heartbeat := time.NewTicker(c.config.Lease / wire.BeatsPerLease)
	defer heartbeat.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-heartbeat.C:
		case <-c.worker.Wake():
		}
		orders := c.scheduler.TakeOrders(c.worker)
		c.response.Acknowledged, c.response.Cancelled = orders.Acknowledged, orders.Cancelled
		for _, assignment := range orders.Assignments {
			if err := c.add(assignment); err != nil {
				return err
			}
		}
		c.response.Finished = orders.Finished
		if err := c.flush(); err != nil {
			return err
		}
	}
}

func (c *courier) flush() error {
	response := c.response
	c.response = new(pb.WorkResponse)
	return c.stream.Send(response)
}

func (c *courier) add(a schedule.Assignment) error {
	instance, algorithm := a.Matrix.Instances[a.Task.Instance].GetHash(), a.Matrix.Algorithms[a.Task.Algorithm]
	if !c.blobs[matrix.Hash(instance)] {
		if c.instanceBytes > workerCacheBytes && len(c.blobs) >= leastCached {
			if err := c.flush(); err != nil {
				return err
			}
			clear(c.blobs)
			clear(c.algorithms)
			c.response.Forget, c.instanceBytes = true, 0
		}
		size, err := c.sendBlob(instance)
		if c.instanceBytes += size; err != nil {
			return err
		}
	}
	place, sent := c.algorithms[algorithm]
	if !sent {
		for _, file := range matrix.TravellingFiles(algorithm) {
			if _, err := c.sendBlob(file); err != nil {
				return err
			}
		}
		place = uint32(len(c.algorithms))
		c.algorithms[algorithm], c.response.Algorithms = place, append(c.response.Algorithms, algorithm)
	}
	if a.Matrix.TimeBudget(a.Task.Algorithm) > 0 {
		c.cpus.note(a.Matrix.Name, c.machine)
	}
	c.response.Tasks = append(c.response.Tasks, &pb.Task{
		Key: a.Key[:], InstanceHash: instance, Algorithm: place, Seed: a.Task.Seed, Target: a.Matrix.Target(a.Task.Instance),
	})
	return nil
}

// sendBlob leaves the last chunk in the response that is being built.
func (c *courier) sendBlob(hash []byte) (size int, err error) {
	if c.blobs[matrix.Hash(hash)] {
		return 0, nil
	}
	blob, err := c.store.Blob(hash)
	if err != nil {
		return 0, err
	}
	for chunk := range wire.Chunks(blob) {
		if c.response.Chunk != nil {
			if err := c.flush(); err != nil {
				return 0, err
			}
		}
		c.response.Chunk = chunk
	}
	c.blobs[matrix.Hash(hash)] = true
	return len(blob), nil
}
