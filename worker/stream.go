package worker

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	welcomeTimeout = 10 * time.Second
	// farewellTimeout bounds how long leaving waits for acknowledgements.
	farewellTimeout = 3 * time.Second
)

var errSilent = errors.New("the coordinator fell silent")

// conversation is one stream to the coordinator.
type conversation struct {
	*worker
	stream   pb.WorkService_WorkClient
	supplies supplies
	heard    atomic.Bool
	// finished is closed when the coordinator says that there is no more work.
	finished chan struct{}
}

// converse holds one conversation, and reports whether the coordinator ever answered.
func (w *worker) converse(leaving context.Context) (welcomed bool, err error) {
	conn, err := w.dialer.Dial()
	if err != nil {
		return false, err
	}
	defer conn.Close()
	defer w.desk.disconnect()
	// The stream outlives leaving, to deliver the last results.
	ctx, end := context.WithCancelCause(context.WithoutCancel(leaving))
	defer end(nil)

	c := &conversation{worker: w, finished: make(chan struct{})}
	welcome, err := c.open(ctx, leaving, pb.NewWorkServiceClient(conn), end)
	if err != nil {
		return false, conn.Explain(err)
	}
	w.log.Info("connected", "name", w.hello.Machine.Name, "slots", w.hello.Slots)
	lease := max(time.Duration(welcome.GetLeaseNanos()), wire.BeatsPerLease*time.Millisecond)
	var sides sync.WaitGroup
	sides.Go(func() { end(c.receive(welcome)) })
	sides.Go(func() { c.send(ctx, leaving, lease, end) })
	wire.WatchSilence(ctx, lease, &c.heard, func() { end(errSilent) })
	sides.Wait()
	select {
	case <-c.finished:
		return true, errFinished
	default:
		return true, conn.Explain(context.Cause(ctx))
	}
}

func (c *conversation) open(ctx, leaving context.Context, client pb.WorkServiceClient, end func(error)) (welcome *pb.WorkResponse, err error) {
	defer time.AfterFunc(welcomeTimeout, func() { end(errSilent) }).Stop()
	defer context.AfterFunc(leaving, func() { end(nil) })()
	if c.stream, err = client.Work(ctx); err == nil {
		// If this fails, Recv says why.
		_ = c.stream.Send(&pb.WorkRequest{Hello: c.hello, Holdings: c.desk.connect()})
		welcome, err = c.stream.Recv()
	}
	if ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return welcome, err
}

func (c *conversation) receive(response *pb.WorkResponse) (err error) {
	for finish := sync.OnceFunc(func() { close(c.finished) }); err == nil; response, err = c.stream.Recv() {
		c.heard.Store(true)
		c.desk.drop(response.GetAcknowledged())
		c.desk.drop(response.GetCancelled())
		tasks, err := c.supplies.unpack(response)
		if err != nil {
			return err
		}
		if c.desk.add(tasks); response.GetFinished() {
			finish()
		}
	}
	if errors.Is(err, io.EOF) {
		return errors.New("the coordinator closed the connection")
	}
	return err
}

// send is the stream's only sender. When a send fails, receive learns why.
func (c *conversation) send(ctx, leaving context.Context, lease time.Duration, end func(error)) {
	heartbeat := time.NewTicker(lease / wire.BeatsPerLease)
	defer heartbeat.Stop()
	for err := error(nil); err == nil; {
		select {
		case <-ctx.Done():
			return
		case <-c.desk.mail:
			if request := c.desk.request(false); len(request.Outcomes) > 0 {
				err = c.stream.Send(request)
			}
		case <-heartbeat.C:
			err = c.stream.Send(c.desk.request(true))
		case <-leaving.Done():
			c.takeLeave(ctx, end)
			return
		case <-c.finished:
			c.takeLeave(ctx, end)
			return
		}
	}
}

func (c *conversation) takeLeave(ctx context.Context, end func(error)) {
	defer time.AfterFunc(farewellTimeout, func() { end(errSilent) }).Stop()
	request := c.desk.request(false)
	request.Leaving = true
	for c.stream.Send(request) == nil && c.desk.owesResults() && ctx.Err() == nil {
		time.Sleep(5 * time.Millisecond)
		request = c.desk.request(false)
	}
	_ = c.stream.CloseSend() // it never fails
	<-ctx.Done()
}
