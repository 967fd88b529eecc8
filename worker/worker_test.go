package worker

import (
	"context"
	"fmt"
	"net"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// testCoordinator is a real gRPC server whose part the test plays, with one worker running against it.
type testCoordinator struct {
	pb.UnimplementedWorkServiceServer
	t        *testing.T
	sessions chan *testSession
	// exited gets what the worker's Run returned.
	exited chan error
}

// testSession is the coordinator's side of a stream.
type testSession struct {
	t      *testing.T
	stream pb.WorkService_WorkServer
	first  *pb.WorkRequest
	// end ends the stream with a status.
	end chan error
}

func startWorker(ctx context.Context, t *testing.T, config Config) *testCoordinator {
	c := &testCoordinator{t: t, sessions: make(chan *testSession), exited: make(chan error, 1)}
	listener := Must(net.Listen("tcp", "127.0.0.1:0"))(t)
	server := grpc.NewServer()
	pb.RegisterWorkServiceServer(server, c)
	go func() { _ = server.Serve(listener) }() // it returns on Stop
	t.Cleanup(server.Stop)

	config.Coordinator = listener.Addr().String()
	go func() { c.exited <- Run(ctx, config) }()
	return c
}

func (c *testCoordinator) Work(stream pb.WorkService_WorkServer) error {
	s := &testSession{t: c.t, stream: stream, end: make(chan error, 1)}
	select {
	case c.sessions <- s:
	case <-stream.Context().Done():
	}
	select {
	case err := <-s.end:
		return err
	case <-stream.Context().Done():
		return nil
	}
}

func (c *testCoordinator) accept() *testSession {
	c.t.Helper()
	select {
	case s := <-c.sessions:
		s.first = s.receive()
		return s
	case err := <-c.exited:
		c.t.Fatalf("the worker did not connect, but returned %v", err)
		return nil
	}
}

func (c *testCoordinator) awaitExit() error {
	c.t.Helper()
	select {
	case <-c.sessions:
		c.t.Fatal("the worker connected again")
		return nil
	case err := <-c.exited:
		return err
	}
}

func (s *testSession) receive() *pb.WorkRequest { return Must(s.stream.Recv())(s.t) }

// send grants so long a lease that no heartbeat comes between the requests that a test expects.
func (s *testSession) send(response *pb.WorkResponse) {
	response.LeaseNanos = int64(time.Hour)
	Check(s.t, s.stream.Send(response))
}

// sendTask gives the worker the task "a": an algorithm on twoJobs.
func (s *testSession) sendTask(algorithm *pb.Algorithm) {
	instance := twoJobs(s.t)
	s.send(&pb.WorkResponse{
		Chunk:      &pb.Chunk{Data: instance, Last: true},
		Algorithms: []*pb.Algorithm{algorithm},
		Tasks:      []*pb.Task{{Key: []byte("a"), InstanceHash: hashOf(instance)}},
	})
}

func TestW1W4AWorkerReconnectsAndSendsItsResultAgain(t *testing.T) {
	c := startWorker(t.Context(), t, Config{Name: "node", Slots: 3})
	broken := c.accept()
	Equal(t, "name", broken.first.Hello.Machine.Name, "node")
	Equal(t, "slots", broken.first.Hello.Slots, 3)
	broken.sendTask(&pb.Algorithm{Solver: "edd"})
	Equal(t, "outcomes", outcomesOf(broken.receive()), "a:result")
	broken.end <- status.Error(codes.Unavailable, "restarting")

	s := c.accept()
	Equal(t, "id", s.first.Hello.Id, broken.first.Hello.Id)
	Equal(t, "held", keysOf(s.first.Holdings), "a")
	s.send(&pb.WorkResponse{})
	result := s.receive().Outcomes[0].GetResult()
	Equal(t, "sequence", fmt.Sprint(result.Sequence), "[1 0]")
	Equal(t, "objective", result.Objective, 3)

	s.send(&pb.WorkResponse{Acknowledged: [][]byte{[]byte("a")}, Finished: true})
	Equal(t, "leaving", s.receive().Leaving, true)
	s.end <- nil
	Check(t, c.awaitExit())
}

func TestW4ARefusalIsFinal(t *testing.T) {
	c := startWorker(t.Context(), t, Config{})
	c.accept().end <- status.Error(codes.Unauthenticated, "the token is wrong")
	Fails(t, c.awaitExit(), "refused by the coordinator", "the token is wrong")
}

func TestW4AWorkerGivesUpInTheEnd(t *testing.T) {
	c := startWorker(t.Context(), t, Config{ReconnectFor: time.Nanosecond})
	c.accept().end <- status.Error(codes.Unavailable, "restarting")
	Fails(t, c.awaitExit(), "giving up after 1ns", "restarting")
}

func TestW4ReconnectPausesDoubleUpToASecond(t *testing.T) {
	current := newOutage()
	for _, milliseconds := range []time.Duration{50, 100, 200, 400, 800, 1000, 1000} {
		most := milliseconds * time.Millisecond
		if pause := current.nextPause(); pause < most/2 || pause >= most {
			t.Errorf("got a pause of %v, want between half and all of %v", pause, most)
		}
	}
}

func TestAProgramIsNotRunUnlessAllowed(t *testing.T) {
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	c := startWorker(ctx, t, Config{})
	s := c.accept()
	s.sendTask(&pb.Algorithm{Program: &pb.Program{Command: []string{"echo", "1 0"}, Format: "json"}})
	Equal(t, "outcomes", outcomesOf(s.receive()), "a:this worker was not started with --allow-commands")

	leave()
	Equal(t, "leaving", s.receive().Leaving, true)
	s.end <- nil
	Check(t, c.awaitExit())
}
