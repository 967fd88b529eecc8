package sweep

import (
	"cmp"
	"context"
	"errors"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/client"
)

// NoWorkers as Options.Workers leaves all tasks to workers that connect.
const NoWorkers = -1

// Options set up the coordinator and workers of Run and Serve. The zero value
// uses every core, and listens for nobody.
type Options struct {
	// Store is the store's path. Run's default is the experiment's name and ".db".
	Store string
	// Workers is how many tasks this process runs at once, or NoWorkers. The
	// default is one per core, or none with Slurm. While they run, GOMAXPROCS
	// is at least two more, which leaves threads for the network.
	Workers int
	// AllowCommands lets Serve's own workers run the programs that submitted
	// experiments name. Run's always do, since the experiment is the caller's.
	AllowCommands bool
	// Coordinator holds the settings for other machines: addresses, security,
	// Slurm and the log. Leave its Store, Experiment and Blobs unset.
	Coordinator coordinator.Config
	// OnStart, if set, is told how workers and browsers can reach the coordinator.
	OnStart func(coordinator.Access)
	// OnProgress, if set, is called by Run as Wait calls its own.
	OnProgress func(Progress)
}

// Run runs those of an experiment's tasks that have no result in the store,
// and so resumes it. It returns no error only if every task is done. If it is cut
// short, the Progress is the last that it heard, and the store may hold more.
func Run(ctx context.Context, e *Experiment, options Options) (Progress, error) {
	if err := e.check(); err != nil {
		return Progress{}, err
	}
	options.Store = cmp.Or(options.Store, client.DefaultStore(e.Name()))
	options.AllowCommands = true
	g, err := startGrid(ctx, options, e.plan.Experiment, e.plan.Content)
	if err != nil {
		return Progress{}, exportError(ctx, err)
	}

	last, err := g.runToEnd(e.Name(), orIgnore(options.OnProgress))
	if closeErr := g.close(); closeErr != nil {
		return last, closeErr
	}
	return last, exportError(ctx, err)
}

// Serve runs a coordinator that resumes its store's experiments and takes more
// from Submit. It returns nil when ctx ends, or else why it could not go on.
func Serve(ctx context.Context, options Options) error {
	if options.Store == "" {
		return blame.Input(errors.New("a coordinator needs a store"))
	}
	g, err := startGrid(ctx, options, nil, nil)
	if err != nil {
		return exportError(ctx, err)
	}

	<-g.alive.Done()
	if err := g.close(); err != nil {
		return err
	}
	select {
	case <-ctx.Done():
		return nil
	default:
		return context.Cause(g.alive)
	}
}
