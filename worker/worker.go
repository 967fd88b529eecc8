package worker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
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
	// TimeLimit, if set, ends it after that long. It is given no task whose budget would reach beyond.
	TimeLimit time.Duration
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
	// endsAt is zero without a TimeLimit.
	endsAt time.Time
	// hasToken says that the coordinator is one that the user chose to trust.
	hasToken bool
	// runsPrograms is whether the present coordinator may have it do so (W5).
	runsPrograms atomic.Bool
	// failedBefore has the names of the algorithms that have failed here.
	failedBefore sync.Map
}

// The reasons for which a worker leaves by itself.
var (
	errIdle   = errors.New("nothing to do")
	errTimeUp = errors.New("its time is up")
)

// Run works until the coordinator has no more work, the worker has been idle
// for IdleExit, its TimeLimit is up, or ctx ends. It then delivers its finished results, hands
// its other tasks back, and returns nil, unless it left by itself and never reached the coordinator.
func Run(ctx context.Context, config Config) error {
	w, err := newWorker(config)
	if err != nil {
		return err
	}

	ctx, leave := context.WithCancelCause(ctx)
	var background sync.WaitGroup
	defer background.Wait()
	defer leave(nil)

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
	w := &worker{config: config, log: log, dialer: dialer, hello: hello, queue: newTaskQueue()}
	w.hasToken = target.Token != "" || target.AuthorityFile != ""
	if config.TimeLimit > 0 {
		w.endsAt = time.Now().Add(config.TimeLimit)
	}
	return w, nil
}

// stayConnected runs one session after another (W4).
func (w *worker) stayConnected(ctx context.Context) error {
	reconnectFor := cmp.Or(w.config.ReconnectFor, defaultReconnectFor)
	current := newOutage()
	// unreached is why the coordinator has never answered, or nil once it has.
	unreached := errSilent
	for {
		welcomed, err := w.runSession(ctx)
		if welcomed {
			unreached = nil
		} else if unreached != nil && ctx.Err() == nil {
			unreached = err
		}

		switch {
		case errors.Is(err, errFinished):
			w.log.Info(w.farewell())
			return nil
		case errors.Is(err, connect.ErrRefused):
			return err
		case ctx.Err() != nil:
			return w.leavingError(ctx, unreached)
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
			return w.leavingError(ctx, unreached)
		case <-time.After(current.nextPause()):
		}
	}
}

func (w *worker) farewell() string {
	if w.endsAt.IsZero() {
		return "the sweep has ended"
	}
	return "the sweep has ended, or has no task that fits into the time left"
}

func (w *worker) leavingError(ctx context.Context, unreached error) error {
	cause := context.Cause(ctx)
	if !errors.Is(cause, errIdle) && !errors.Is(cause, errTimeUp) {
		return nil
	}
	if unreached != nil {
		return fmt.Errorf("giving up, never having connected: %w", unreached)
	}
	w.log.Info("leaving: " + cause.Error())
	return nil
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

// watchQueue applies W3, IdleExit and TimeLimit until ctx ends, and then closes the queue.
func (w *worker) watchQueue(ctx context.Context, leave func(error)) {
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

		idle = w.queue.idleTime(idle, queueCheckEvery)
		if w.config.IdleExit > 0 && idle >= w.config.IdleExit {
			leave(errIdle)
			return
		}
		if !w.endsAt.IsZero() && time.Now().After(w.endsAt) {
			leave(errTimeUp)
			return
		}
	}
}
