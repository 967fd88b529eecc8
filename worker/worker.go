package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/wtgrid/wtgrid/internal/protocol/connect"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	defaultReconnectFor = time.Hour
	firstReconnectPause = 50 * time.Millisecond
	// longestWait is how long a task may wait for a slot (W3).
	longestWait     = time.Second
	queueCheckEvery = 100 * time.Millisecond
)

// Config sets up a worker.
type Config struct {
	// Coordinator is its address, as HOST:PORT.
	Coordinator string
	// Token, if set, turns TLS on. AuthorityFile, if set, names who must have
	// signed the coordinator's certificate.
	Token, AuthorityFile string
	// Store, in place of those three, is the store of a coordinator on this machine.
	Store string
	// Name appears in results. The default is the host and the process id.
	Name string
	// Slots is how many tasks run at once. The default is one per core.
	Slots int
	// AllowCommands lets the coordinator run its experiments' programs here.
	AllowCommands bool
	// IdleExit, if set, ends the worker after that long with nothing to do.
	IdleExit time.Duration
	// ReconnectFor is how long the coordinator may be out of reach. The default is an hour.
	ReconnectFor time.Duration
	Logger       hclog.Logger
}

func (c Config) target() (connect.Target, error) {
	if c.Store != "" {
		return connect.Find(c.Store)
	}
	return connect.Target{Address: c.Coordinator, Token: c.Token, AuthorityFile: c.AuthorityFile}, nil
}

type worker struct {
	config Config
	log    hclog.Logger
	dialer *connect.Dialer
	hello  *pb.Hello
	queue  *taskQueue
}

// Run works until the coordinator has no more work, the worker has been idle
// for IdleExit, or ctx ends, all of which return nil. When ctx ends it delivers
// its finished results and hands its other tasks back.
func Run(ctx context.Context, config Config) error {
	w, err := newWorker(config)
	if err != nil {
		return err
	}

	ctx, leave := context.WithCancel(ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer leave()

	for range w.hello.Slots {
		background.Go(func() { w.runSlot(ctx) })
	}
	background.Go(func() { w.watchQueue(ctx, leave) })
	return w.stayConnected(ctx)
}

func newWorker(config Config) (*worker, error) {
	hello, err := newHello(config)
	if err != nil {
		return nil, err
	}
	target, err := config.target()
	if err != nil {
		return nil, err
	}
	dialer, err := connect.NewDialer(target)
	if err != nil {
		return nil, err
	}

	log := config.Logger
	if log == nil {
		log = hclog.NewNullLogger()
	}
	return &worker{config: config, log: log, dialer: dialer, hello: hello, queue: newTaskQueue()}, nil
}

// stayConnected runs one session after another (W4).
func (w *worker) stayConnected(ctx context.Context) error {
	reconnectFor := cmp.Or(w.config.ReconnectFor, defaultReconnectFor)
	current := newOutage()
	for {
		welcomed, err := w.runSession(ctx)
		switch {
		case errors.Is(err, errFinished):
			w.log.Info("the sweep has ended")
			return nil
		case errors.Is(err, connect.ErrRefused):
			return err
		case ctx.Err() != nil:
			return nil //nolint:nilerr // it was asked to leave, and has
		case welcomed:
			current = newOutage()
		case time.Since(current.began) > reconnectFor:
			return fmt.Errorf("giving up after %v: %w", reconnectFor, err)
		}

		if !current.logged {
			w.log.Warn("no connection to the coordinator; trying again", "for", reconnectFor, "cause", err)
			current.logged = true
		}
		select {
		case <-ctx.Done():
			return nil
		case <-time.After(current.nextPause()):
		}
	}
}

// outage is a time without a coordinator.
type outage struct {
	began  time.Time
	pause  time.Duration
	logged bool
}

func newOutage() *outage { return &outage{began: time.Now(), pause: firstReconnectPause} }

// nextPause doubles from try to try, and is partly random to spread out a cluster's return.
func (o *outage) nextPause() time.Duration {
	half := o.pause / 2
	o.pause = min(2*o.pause, wire.LongestReconnectPause)
	return half + rand.N(half)
}

// watchQueue applies W3 and IdleExit until ctx ends, and then closes the queue.
func (w *worker) watchQueue(ctx context.Context, leave func()) {
	defer w.queue.close()
	ticker := time.NewTicker(queueCheckEvery)
	defer ticker.Stop()

	var idle time.Duration
	for {
		select {
		case <-ctx.Done():
			return
		case now := <-ticker.C:
			w.queue.handBackOlderThan(now.Add(-longestWait))
		}

		idle += queueCheckEvery
		if w.queue.wasBusy() {
			idle = 0
		}
		if w.config.IdleExit > 0 && idle >= w.config.IdleExit {
			w.log.Info("leaving: nothing to do", "idle", w.config.IdleExit)
			leave()
		}
	}
}
