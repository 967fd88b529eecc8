package sweep

import (
	"context"
	"errors"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/experiment"
)

// Experiment is a checked matrix of instances, algorithms and seeds, with the
// instances and programs' files loaded. Get one from Load or Build.
type Experiment struct{ plan *experiment.Plan }

// Load reads the experiment file at a path, or the built-in experiment of that
// name. notify, which may be nil, hears of downloads, and of what was assumed
// or passed over in input files.
func Load(ctx context.Context, nameOrPath string, notify func(message string)) (*Experiment, error) {
	plan, err := experiment.Load(ctx, nameOrPath, orIgnore(notify))
	if err != nil {
		return nil, exportError(ctx, err)
	}
	return &Experiment{plan: plan}, nil
}

// Name returns the name under which the experiment is stored.
func (e *Experiment) Name() string { return e.plan.Name }

// Tasks returns the number of runs in the matrix.
func (e *Experiment) Tasks() int { return e.plan.Size() }

func (e *Experiment) check() error {
	if e == nil || e.plan == nil {
		return blame.Input(errors.New("there is no experiment; get one from Load or Build"))
	}
	return nil
}

// orIgnore lets a callback be nil.
func orIgnore[T any](callback func(T)) func(T) {
	if callback == nil {
		return func(T) {}
	}
	return callback
}
