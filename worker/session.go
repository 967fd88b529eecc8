package worker

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc/peer"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	// welcomeTimeout bounds the wait for the coordinator's first response.
	welcomeTimeout = 10 * time.Second
	// drainTimeout bounds how long a worker that is leaving waits for acknowledgements.
	drainTimeout = 3 * time.Second
	drainPoll    = 5 * time.Millisecond
	// shortestLease keeps the time between heartbeats positive, whatever the coordinator says.
	shortestLease = wire.BeatsPerLease * time.Millisecond
)

var (
	errFinished = errors.New("the coordinator has no more work")
	errSilent   = errors.New("the coordinator fell silent")
	errClosed   = errors.New("the coordinator closed the connection")
)

// session is one stream to the coordinator.
type session struct {
	// greet makes the hello for a coordinator that has been reached.
	greet  func(*peer.Peer) *pb.Hello
	queue  *taskQueue
	blobs  *blobCache
	client pb.WorkServiceClient
	stream pb.WorkService_WorkClient
	// end breaks the stream off. The first cause given is the session's error.
	end context.CancelCauseFunc
	// heard is set by every response.
	heard atomic.Bool
	// finished is closed when the coordinator says that there is no more work.
	finished chan struct{}
}

// runSession connects once, and works until the stream ends or, after leaving
// has ended, is drained. It reports whether the coordinator ever answered.
func (w *worker) runSession(leaving context.Context) (welcomed bool, err error) {
	conn, err := w.dialer.Dial()
	if err != nil {
		return false, err
	}
	defer conn.Close()
	defer w.queue.disconnect()

	// The stream outlives leaving, to deliver the last results.
	ctx, end := context.WithCancelCause(context.WithoutCancel(leaving))
	defer end(nil)

	s := &session{
		greet:    w.greet,
		queue:    w.queue,
		blobs:    newBlobCache(),
		client:   pb.NewWorkServiceClient(conn),
		end:      end,
		finished: make(chan struct{}),
	}
	welcome, err := s.open(ctx, leaving)
	if err != nil {
		return false, conn.Explain(err)
	}
	w.log.Info("connected", "name", w.hello.Machine.Name, "slots", w.hello.Slots)

	lease := max(time.Duration(welcome.GetLeaseNanos()), shortestLease)
	var loops sync.WaitGroup
	loops.Go(func() { end(s.receiveLoop(welcome)) })
	loops.Go(func() { s.sendLoop(ctx, leaving, lease) })
	wire.WatchSilence(ctx, lease, &s.heard, func() { end(errSilent) })
	loops.Wait()

	if s.isFinished() {
		return true, errFinished
	}
	return true, conn.Explain(context.Cause(ctx))
}

func (s *session) isFinished() bool {
	select {
	case <-s.finished:
		return true
	default:
		return false
	}
}

// open starts the stream, and returns the first response. It gives up on a timeout, or when leaving ends.
func (s *session) open(ctx, leaving context.Context) (*pb.WorkResponse, error) {
	timeout := time.AfterFunc(welcomeTimeout, func() { s.end(errSilent) })
	defer timeout.Stop()
	stopWatching := context.AfterFunc(leaving, func() { s.end(nil) })
	defer stopWatching()

	welcome, err := s.sayHello(ctx)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return welcome, err
}

func (s *session) sayHello(ctx context.Context) (*pb.WorkResponse, error) {
	stream, err := s.client.Work(ctx)
	if err != nil {
		return nil, err
	}
	s.stream = stream

	coordinator, _ := peer.FromContext(stream.Context())
	hello := s.greet(coordinator)
	holdings := s.queue.connect()
	_ = stream.Send(&pb.WorkRequest{Hello: hello, Holdings: holdings}) // if this fails, Recv says why
	return stream.Recv()
}

// receiveLoop applies the welcome and every later response, and returns why there are no more.
func (s *session) receiveLoop(welcome *pb.WorkResponse) error {
	response := welcome
	for {
		err := s.apply(response)
		if err != nil {
			return err
		}

		response, err = s.stream.Recv()
		if errors.Is(err, io.EOF) {
			return errClosed
		}
		if err != nil {
			return err
		}
	}
}

func (s *session) apply(response *pb.WorkResponse) error {
	s.heard.Store(true)
	s.queue.drop(response.GetAcknowledged())
	s.queue.drop(response.GetCancelled())

	tasks, err := s.blobs.unpack(response)
	if err != nil {
		return err
	}
	s.queue.add(tasks)

	if response.GetFinished() && !s.isFinished() {
		close(s.finished)
	}
	return nil
}

// sendLoop is the stream's only sender. When a send fails, receiveLoop learns why.
func (s *session) sendLoop(ctx, leaving context.Context, lease time.Duration) {
	heartbeat := time.NewTicker(lease / wire.BeatsPerLease)
	defer heartbeat.Stop()

	for {
		var request *pb.WorkRequest
		select {
		case <-ctx.Done():
			return
		case <-leaving.Done():
			s.drain(ctx)
			return
		case <-s.finished:
			s.drain(ctx)
			return
		case <-heartbeat.C:
			request = s.queue.takeHeartbeat()
		case <-s.queue.sendDue:
			request = s.queue.takeOutcomes()
			if len(request.Outcomes) == 0 {
				continue
			}
		}
		if err := s.stream.Send(request); err != nil {
			return
		}
	}
}

// drain says that the worker is leaving, delivers its last results, and waits for the stream to end.
func (s *session) drain(ctx context.Context) {
	timeout := time.AfterFunc(drainTimeout, func() { s.end(errSilent) })
	defer timeout.Stop()

	request := s.queue.takeOutcomes()
	request.Leaving = true
	for {
		err := s.stream.Send(request)
		if err != nil || !s.queue.hasUnacknowledged() || ctx.Err() != nil {
			break
		}
		time.Sleep(drainPoll)
		request = s.queue.takeOutcomes()
	}

	_ = s.stream.CloseSend() // it never fails
	<-ctx.Done()
}
