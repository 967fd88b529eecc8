package coordinator

import (
	"context"
	"time"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// A worker is told to forget past this many bytes of encoded instances, which it holds at about six times the size.
const workerCacheBytes = 16 << 20

// sender sends a worker its orders, and before them whatever they refer to
// that it has not yet had on this stream.
type sender struct {
	*session
	// response is the next to be sent.
	response *pb.WorkResponse

	// The worker is keeping these. Each algorithm has its place among those sent.
	sentBlobs         map[matrix.Hash]bool
	sentAlgorithms    map[*pb.Algorithm]uint32
	sentInstanceBytes int
}

func newSender(s *session) *sender {
	return &sender{
		session:        s,
		response:       &pb.WorkResponse{LeaseNanos: int64(s.config.Lease)},
		sentBlobs:      map[matrix.Hash]bool{},
		sentAlgorithms: map[*pb.Algorithm]uint32{},
	}
}

// sendLoop sends orders as they come. A response without any is the heartbeat.
func (s *sender) sendLoop(ctx context.Context) error {
	heartbeat := time.NewTicker(s.config.Lease / wire.BeatsPerLease)
	defer heartbeat.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-heartbeat.C:
		case <-s.worker.Wake():
		}

		orders := s.scheduler.TakeOrders(s.worker)
		if err := s.sendOrders(orders); err != nil {
			return err
		}
	}
}

func (s *sender) sendOrders(orders schedule.Orders) error {
	s.response.Acknowledged = orders.Acknowledged
	s.response.Cancelled = orders.Cancelled
	for _, assignment := range orders.Assignments {
		if err := s.addTask(assignment); err != nil {
			return err
		}
	}
	s.response.Finished = orders.Finished
	return s.flush()
}

func (s *sender) flush() error {
	response := s.response
	s.response = new(pb.WorkResponse)
	return s.stream.Send(response)
}

func (s *sender) addTask(a schedule.Assignment) error {
	instanceHash := a.Matrix.Instances[a.Task.Instance].GetHash()
	if err := s.addInstance(instanceHash); err != nil {
		return err
	}
	algorithmPlace, err := s.addAlgorithm(a.Matrix.AlgorithmOn(a.Task.Instance, a.Task.Algorithm))
	if err != nil {
		return err
	}

	if a.Matrix.TimeBudget(a.Task.Algorithm) > 0 {
		s.cpus.note(a.Matrix.Name, s.machine)
	}
	s.response.Tasks = append(s.response.Tasks, &pb.Task{
		Key:          a.Key[:],
		InstanceHash: instanceHash,
		Algorithm:    algorithmPlace,
		Seed:         a.Task.Seed,
		Target:       a.Matrix.Target(a.Task.Instance),
	})
	return nil
}

func (s *sender) addInstance(hash []byte) error {
	if s.sentBlobs[matrix.Hash(hash)] {
		return nil
	}
	if s.sentInstanceBytes > workerCacheBytes && len(s.sentBlobs) >= leastCached {
		if err := s.forget(); err != nil {
			return err
		}
	}

	size, err := s.addBlob(hash)
	if err != nil {
		return err
	}
	s.sentInstanceBytes += size
	return nil
}

// forget has the worker drop what it was sent, once it has the tasks that use it.
func (s *sender) forget() error {
	if err := s.flush(); err != nil {
		return err
	}
	s.response.Forget = true
	clear(s.sentBlobs)
	clear(s.sentAlgorithms)
	s.sentInstanceBytes = 0
	return nil
}

func (s *sender) addAlgorithm(algorithm *pb.Algorithm) (place uint32, err error) {
	if place, sent := s.sentAlgorithms[algorithm]; sent {
		return place, nil
	}
	for _, file := range matrix.TravellingFiles(algorithm) {
		if _, err := s.addBlob(file); err != nil {
			return 0, err
		}
	}

	place = uint32(len(s.sentAlgorithms))
	s.sentAlgorithms[algorithm] = place
	s.response.Algorithms = append(s.response.Algorithms, algorithm)
	return place, nil
}

// addBlob leaves a blob's last chunk in the next response, and sends the others, since a response holds only one.
func (s *sender) addBlob(hash []byte) (size int, err error) {
	if s.sentBlobs[matrix.Hash(hash)] {
		return 0, nil
	}
	blob, err := s.store.Blob(hash)
	if err != nil {
		return 0, err
	}

	for chunk := range wire.Chunks(blob) {
		if s.response.Chunk != nil {
			if err := s.flush(); err != nil {
				return 0, err
			}
		}
		s.response.Chunk = chunk
	}
	s.sentBlobs[matrix.Hash(hash)] = true
	return len(blob), nil
}
