// Package sweep is the grid as a library: what the wtgrid command does with
// experiments, a Go program can do here.
//
//  1. Get an [Experiment]: [Load] a file, or [Build] one in code.
//  2. [Run] it in this process; or [Submit] it to a coordinator and [Wait].
//  3. [Open] its [Results], and read runs and tables as values.
//
// Stores are the command's, so either can resume or read what the other began.
// The built-in solvers are always there, and so is any that the program has
// passed to solver.Register.
//
// Nothing here prints or exits. A call whose context ends returns the
// context's cause, and every result that was finished by then is in the store.
package sweep

import (
	"context"
	"errors"

	"github.com/wtgrid/wtgrid/coordinator"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/client"
)

// The errors that callers can tell apart, with errors.Is.
var (
	// ErrInput marks a fault in what was given, such as a wrong experiment, a
	// file that is no store, or an unknown name. Trying again cannot mend it.
	ErrInput = blame.ErrInput
	// ErrTasksFailed marks an experiment that has ended with some tasks
	// failed. The others' results can be read.
	ErrTasksFailed = errors.New("tasks failed")
)

// exportError gives an error of the layers below the form that this package promises.
func exportError(ctx context.Context, err error) error {
	switch {
	case err == nil:
		return nil
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case client.IsWrongInput(err), errors.Is(err, coordinator.ErrConfig):
		return blame.Input(err)
	}
	return err
}
