// Package coordinator hands an experiment's tasks to workers over gRPC, checks
// their results and keeps them in the store.
//
// Its rules, beside the scheduler's:
//
//	C1  Every result is evaluated anew before it is stored.
//	C2  A result is acknowledged only after it is committed.
//	C3  A worker that is silent for a lease is given up. Only the coordinator's own
//	    clock counts, and only while the coordinator runs.
//	C4  If the store cannot be written, is no longer at its path, or a blob in it is
//	    damaged, the coordinator stops.
//	C5  Where no token is needed, a program is taken only from the coordinator's own user.
package coordinator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/wtgrid/wtgrid/coordinator/internal/schedule"
	"github.com/wtgrid/wtgrid/coordinator/internal/slurm"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/internal/store"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Config sets up a coordinator.
type Config struct {
	// Store is the path of the store, which is made if need be.
	Store string
	// Listen is the address for other processes' workers and commands, if any.
	Listen string
	// HTTP is the address of the live page and the metrics, if any.
	HTTP string
	// Advertise is the host that workers are told to connect to. The default is this machine's name.
	Advertise string
	// Experiment, if set, is the only one to run, and Blobs hold what it refers to.
	// Otherwise the coordinator resumes those in the store, and takes more.
	// An instance needs only a name and a hash: the coordinator derives the rest.
	Experiment *pb.Experiment
	Blobs      [][]byte
	// Lease is how long either side of a worker's connection may be silent. The default is 20 s.
	Lease    time.Duration
	Security Security
	// Slurm, if set, has workers started as Slurm jobs.
	Slurm  *Slurm
	Logger hclog.Logger
}

const (
	defaultLease = 20 * time.Second
	leastLease   = 100 * time.Millisecond
)

// ErrConfig marks a setting that cannot work.
var ErrConfig = errors.New("wrong settings")

var errClosed = errors.New("the coordinator is shutting down")

// Coordinator is a running coordinator.
type Coordinator struct {
	config    Config
	started   time.Time
	log       hclog.Logger
	store     *store.Store
	scheduler *schedule.Scheduler
	instances *instanceCache
	cpus      cpuWatch
	metrics   *metrics
	endpoints endpoints
	slurm     *slurm.Allocator

	commitQueue chan []store.Entry
	// lastFailureLogged is the first line of a cause. Only the committer uses it.
	lastFailureLogged string
	// writing keeps commits away while a sweep's progress is read from the store.
	writing sync.Mutex
	// committed is closed by the next commit. writing guards it.
	committed chan struct{}

	// alive ends when the coordinator is closed or fails.
	alive context.Context
	stop  context.CancelCauseFunc
	// sessions are the workers' streams; services are all other goroutines but the committer.
	sessions, services sync.WaitGroup
	committer          sync.WaitGroup
}

func (c Config) forScheduler() schedule.Config {
	config := schedule.Config{ProgramsExpected: c.Slurm != nil && c.Slurm.AllowCommands}
	if c.Listen != "" || c.Slurm != nil {
		config.Patience = c.Lease / 2
	}
	return config
}

// Start opens the store and begins to serve. If an address cannot be had, it
// does not touch the store.
func Start(config Config) (*Coordinator, error) {
	if config.Logger == nil {
		config.Logger = hclog.NewNullLogger()
	}
	config.Lease = cmp.Or(config.Lease, defaultLease)
	if config.Lease < leastLease {
		return nil, fmt.Errorf("%w: the lease must be at least %v", ErrConfig, leastLease)
	}

	c := &Coordinator{
		config:      config,
		log:         config.Logger,
		scheduler:   schedule.New(config.forScheduler()),
		commitQueue: make(chan []store.Entry, commitQueueLength),
		committed:   make(chan struct{}),
	}
	c.alive, c.stop = context.WithCancelCause(context.Background())
	c.metrics = newMetrics(c.scheduler)

	if err := c.start(); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func (c *Coordinator) start() error {
	if err := c.config.Security.validate(); err != nil {
		return err
	}
	if err := c.prepareSlurm(); err != nil {
		return err
	}
	if err := c.listen(); err != nil {
		return err
	}
	if err := c.openStore(); err != nil {
		return err
	}
	c.setAddresses()
	if err := c.loadIdentity(); err != nil {
		return err
	}
	if c.config.Slurm != nil {
		c.slurm = c.newAllocator()
	}
	if err := c.loadExperiments(); err != nil {
		return err
	}

	c.committer.Go(c.commitLoop)
	c.services.Go(c.tickLoop)
	if c.slurm != nil {
		c.services.Go(func() { c.slurm.Run(c.alive) })
	}
	c.started = time.Now()
	return c.serve()
}

func (c *Coordinator) openStore() error {
	s, err := store.Open(c.config.Store)
	if err != nil {
		return err
	}
	c.store = s
	c.instances = newInstanceCache(s)

	if filesystem := s.NetworkFilesystem(); filesystem != "" {
		const warning = "the store is on a network filesystem, where locks and memory maps can fail; " +
			"a local disk is safer"
		c.log.Warn(warning, "filesystem", filesystem)
	}
	return nil
}

func (c *Coordinator) tickLoop() {
	began := time.Now()
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			c.scheduler.Tick(time.Since(began))
			if err := cmp.Or(c.store.CheckInPlace(), c.checkSlurmCanGoOn()); err != nil {
				c.stop(err) // C4
			}
		case <-c.alive.Done():
			return
		}
	}
}

// Stopped is closed when the coordinator stops. If it does so by itself, Close says why.
func (c *Coordinator) Stopped() <-chan struct{} { return c.alive.Done() }

// Dismiss tells the workers that there will be no more work, and gives them a moment to leave.
func (c *Coordinator) Dismiss() {
	c.scheduler.Finish()
	if c.endpoints.public != nil {
		// After a restart with little left to do, the last coordinator's workers may not be back yet.
		allBack := c.started.Add(wire.LongestReconnectPause * 5 / 4)
		time.Sleep(time.Until(allBack))
	}

	deadline := time.Now().Add(2 * time.Second)
	for len(c.scheduler.Status("").Workers) > 0 && time.Now().Before(deadline) {
		time.Sleep(2 * time.Millisecond)
	}
}

// Close commits the results that have arrived, cancels the Slurm jobs and
// releases the store. Workers that were not dismissed keep trying to reconnect.
func (c *Coordinator) Close() error {
	c.stop(errClosed)
	c.endpoints.close()
	c.sessions.Wait()
	c.services.Wait()
	close(c.commitQueue)
	c.committer.Wait()

	var err error
	if cause := context.Cause(c.alive); !errors.Is(cause, errClosed) {
		err = cause
	}
	if c.store == nil {
		return err
	}
	if lost := c.store.Rescue(); lost != nil {
		err = lost
	}
	return errors.Join(err, c.store.Close())
}
