// Package coordinator hands an experiment's tasks to workers over gRPC, checks
// their results and keeps them in the store.
//
// Its rules, beside the scheduler's:
//
//	C1  Every result is evaluated anew before it is stored.
//	C2  A result is acknowledged only after it is committed.
//	C3  A worker that is silent for a lease is given up. Only the coordinator's own
//	    clock counts, and only while the coordinator runs.
//	C4  If the store cannot be written, or a blob in it is damaged, the coordinator stops.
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
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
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

	commits chan commit
	// lastCause is that of the last failure that the committer logged.
	lastCause string
	// writing keeps commits away while a sweep's progress is read from the store.
	writing sync.Mutex

	// alive ends when the coordinator is closed or fails.
	alive context.Context
	stop  context.CancelCauseFunc
	// sessions are the workers' streams; services are all other goroutines but the committer.
	sessions, services sync.WaitGroup
	committer          sync.WaitGroup
}

var errClosed = errors.New("the coordinator is shutting down")

// Start opens the store and begins to serve. If an address cannot be had, it
// does not touch the store.
func Start(config Config) (*Coordinator, error) {
	if config.Logger == nil {
		config.Logger = hclog.NewNullLogger()
	}
	const defaultLease, leastLease = 20 * time.Second, 100 * time.Millisecond
	if config.Lease = cmp.Or(config.Lease, defaultLease); config.Lease < leastLease {
		return nil, fmt.Errorf("%w: the lease must be at least %v", ErrConfig, leastLease)
	}
	c := &Coordinator{config: config, log: config.Logger, scheduler: schedule.New(), commits: make(chan commit, 4096)}
	c.alive, c.stop = context.WithCancelCause(context.Background())
	c.metrics = newMetrics(c.scheduler)
	if err := c.open(); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// ErrConfig marks a setting that cannot work.
var ErrConfig = errors.New("wrong settings")

func (c *Coordinator) open() (err error) {
	if err := c.listen(); err != nil {
		return err
	}
	if c.store, err = store.Open(c.config.Store); err != nil {
		return err
	}
	if filesystem := c.store.NetworkFilesystem(); filesystem != "" {
		c.log.Warn("the store is on a network filesystem, where locks and memory maps can fail; a local disk is safer", "filesystem", filesystem)
	}
	c.instances = newInstanceCache(c.store)
	if err := c.secure(); err != nil {
		return err
	}
	if err := c.loadExperiments(); err != nil {
		return err
	}
	c.config.Blobs = nil
	c.committer.Go(c.commitLoop)
	c.services.Go(c.tickLoop)
	if c.slurm = c.newAllocator(); c.slurm != nil {
		c.services.Go(func() { c.slurm.Run(c.alive) })
	}
	c.started = time.Now()
	return c.serve()
}

func (c *Coordinator) loadExperiments() error {
	if c.config.Experiment != nil {
		return c.submitConfigured()
	}
	names, err := c.store.Names()
	for i := 0; i < len(names) && err == nil; i++ {
		var m *matrix.Matrix
		if m, err = c.store.Experiment(names[i]); err == nil {
			err = c.schedule(m)
		}
	}
	return err
}

func (c *Coordinator) submitConfigured() error {
	if err := c.store.PutBlobs(c.config.Blobs); err != nil {
		return err
	}
	m, err := c.describedMatrix(c.alive, c.config.Experiment)
	if errors.As(err, new(invalidExperimentError)) {
		return fmt.Errorf("%w: %w", ErrConfig, err)
	}
	if err != nil {
		return err
	}
	return c.submit(m)
}

func (c *Coordinator) submit(m *matrix.Matrix) error {
	c.writing.Lock()
	defer c.writing.Unlock()
	if err := c.store.PutExperiment(m); err != nil {
		return err
	}
	return c.schedule(m)
}

func (c *Coordinator) schedule(m *matrix.Matrix) error {
	sweep := schedule.NewSweep(m)
	progress, err := c.store.Progress(m, sweep.MarkDone)
	if err == nil {
		c.scheduler.Add(sweep, progress.State == pb.State_STATE_CANCELLED)
		c.log.Info("experiment loaded", "name", m.Name, "tasks", progress.Total, "done", progress.Done, "to_do", progress.Total-progress.Done)
	}
	return err
}

func (c *Coordinator) tickLoop() {
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			c.scheduler.Tick()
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
		time.Sleep(wire.LongestReconnectPause*5/4 - time.Since(c.started))
	}
	for deadline := time.Now().Add(2 * time.Second); len(c.scheduler.Status("").Workers) > 0 && time.Now().Before(deadline); {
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
	close(c.commits)
	c.committer.Wait()
	var err error
	if cause := context.Cause(c.alive); !errors.Is(cause, errClosed) {
		err = cause
	}
	if c.store != nil {
		err = errors.Join(err, c.store.Close())
	}
	return err
}
