package sweep

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"github.com/hashicorp/go-hclog"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/cores"
	"github.com/wtgrid/wtgrid/internal/client"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker"
)

// localGrid is a coordinator and workers in this process.
type localGrid struct {
	coordinator *coordinator.Coordinator
	store       string
	// alive ends with the caller's context, or when the grid can do no more.
	alive        context.Context
	stop         context.CancelCauseFunc
	goroutines   sync.WaitGroup
	releaseCores func()
}

// startGrid runs one experiment, or if that is nil, any that are stored or submitted.
func startGrid(ctx context.Context, options Options, only *pb.Experiment, blobs [][]byte) (*localGrid, error) {
	if err := errors.Join(ctx.Err(), options.check()); err != nil {
		return nil, err
	}
	config := options.Coordinator
	config.Store = options.Store
	config.Experiment, config.Blobs = only, blobs
	c, err := coordinator.Start(config)
	if err != nil {
		return nil, err
	}
	orIgnore(options.OnStart)(c.Access())

	g := &localGrid{coordinator: c, store: options.Store}
	g.alive, g.stop = context.WithCancelCause(ctx)
	g.goroutines.Go(g.watchCoordinator)
	g.startWorkers(options)
	return g, nil
}

func (o Options) check() error {
	config := o.Coordinator
	switch {
	case config.Store != "" || config.Experiment != nil || config.Blobs != nil:
		return blame.Input(errors.New("leave the Store, Experiment and Blobs of Options.Coordinator unset"))
	case o.Workers < NoWorkers || o.Workers > cores.MaxSolvers:
		return blame.Input(fmt.Errorf("Options.Workers must be NoWorkers, or from 0 to %d", cores.MaxSolvers))
	case o.Workers == NoWorkers && config.Listen == "" && config.Slurm == nil:
		return blame.Input(errors.New("with NoWorkers, give Options.Coordinator an address to listen on, or Slurm"))
	}
	return nil
}

func (o Options) workerCount() int {
	switch {
	case o.Workers > 0:
		return o.Workers
	case o.Workers == NoWorkers, o.Coordinator.Slurm != nil: // with Slurm, this is probably a login node
		return 0
	}
	return cores.Count()
}

func (g *localGrid) watchCoordinator() {
	select {
	case <-g.coordinator.Stopped():
		g.stop(errors.New("the coordinator has stopped")) // closing it says why
	case <-g.alive.Done():
	}
}

func (g *localGrid) startWorkers(options Options) {
	count := options.workerCount()
	g.releaseCores = cores.Reserve(count)
	log := options.Coordinator.Logger
	if log == nil {
		log = hclog.NewNullLogger()
	}
	host, _ := os.Hostname() // a name without it will do
	othersCanJoin := g.coordinator.Access().Address != ""

	var failed atomic.Int64
	for i := range count {
		name := fmt.Sprintf("%s-local-%d", host, i+1)
		config := worker.Config{Store: g.store, Name: name, Slots: 1, AllowCommands: options.AllowCommands}
		if log.IsDebug() {
			config.Logger = log.Named(name)
		}
		g.goroutines.Go(func() {
			err := worker.Run(g.alive, config)
			if err == nil {
				return
			}
			log.Error("a local worker has stopped", "cause", err)
			if failed.Add(1) == int64(count) && !othersCanJoin {
				g.stop(fmt.Errorf("every worker has stopped: %w", err))
			}
		})
	}
}

// runToEnd follows an experiment until it ends, and then sends the workers home.
func (g *localGrid) runToEnd(name string, onProgress func(Progress)) (Progress, error) {
	remote, err := client.DialStore(g.alive, g.store)
	if err != nil {
		return Progress{}, err
	}
	defer remote.Close()

	f := newFollower(name, onProgress)
	if err := f.follow(g.alive, remote); err != nil {
		return f.progress, err
	}
	g.coordinator.Dismiss()
	return f.progress, f.verdict()
}

// close lets the workers deliver what they have finished before the coordinator goes.
func (g *localGrid) close() error {
	g.stop(nil)
	g.goroutines.Wait()
	g.releaseCores()
	return g.coordinator.Close()
}
