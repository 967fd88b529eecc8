package solver

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Job asks for one run.
type Job struct {
	Instance *problem.Instance
	Solver   string
	Params   map[string]string
	Budget   Budget
	Seed     uint64
	// Target ends the run once the objective is at most this. The solver never sees it.
	Target int64
	// Patience is how long the solver may go without heeding its budget before
	// it is abandoned. 0 means 10 s more than twice the time budget, at most a minute.
	Patience time.Duration
}

// ErrAbandoned marks a solver that did not return. Its goroutine cannot be
// ended, and may go on using a core.
var ErrAbandoned = errors.New("the solver did not return and was abandoned")

// Solve runs a registered solver and checks its answer. A panic in the solver
// becomes an error. If ctx ends first, Solve returns the context's error with
// the best result so far.
func Solve(ctx context.Context, job Job) (Result, error) {
	definition, err := Lookup(job.Solver)
	if err != nil {
		return Result{}, err
	}
	params, err := definition.Resolve(job.Params)
	if err != nil {
		return Result{}, err
	}
	if definition.Accepts != nil {
		if err := definition.Accepts(job.Instance); err != nil {
			return Result{}, err
		}
	}
	run := newRun(job, params, definition.EffectiveBudget(job.Budget))
	run.cancelled.Store(ctx.Err() != nil)
	ended := make(chan error, 1)
	go run.execute(definition.Solver, ended)
	if err := run.watch(ctx, job.Patience, ended); err != nil {
		return Result{}, err
	}
	if err := run.check(); err != nil {
		return Result{}, err
	}
	if run.cancelled.Load() {
		return run.result, ctx.Err()
	}
	return run.result, nil
}

func (r *Run) execute(solver Solver, ended chan<- error) {
	err := errors.New("the solver exited its goroutine")
	runtime.LockOSThread()
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the solver panicked: %v\n%s", cause, panicSite())
		}
		r.clock.stop()
		runtime.UnlockOSThread()
		r.result.CPU, r.result.Wall = r.clock.cpu, r.clock.wall
		ended <- err
	}()
	r.clock.start()
	err = solver.Solve(r)
}

// panicSite returns the innermost frames below the panic.
func panicSite() string {
	_, frames, _ := strings.Cut(string(debug.Stack()), "\npanic(")
	lines := strings.Split(frames, "\n")
	return strings.Join(lines[min(2, len(lines)):min(8, len(lines))], "\n")
}

// watch counts ticks rather than time, so that a process that was suspended
// does not blame the solver for the pause.
func (r *Run) watch(ctx context.Context, patience time.Duration, ended <-chan error) error {
	if patience <= 0 {
		if patience = time.Minute; r.budget.Time > 0 {
			patience = min(patience, 10*time.Second+2*min(r.budget.Time, patience))
		}
	}
	tick := min(250*time.Millisecond, max(patience/4, time.Millisecond))
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	cancelled := ctx.Done()
	for silence := time.Duration(0); ; {
		select {
		case err := <-ended:
			return err
		case <-cancelled:
			r.cancelled.Store(true)
			cancelled, silence, patience = nil, 0, min(patience, 2*time.Second)
		case <-ticker.C:
			if silence += tick; r.checkedIn.Swap(false) {
				silence = 0
			}
			if silence >= patience {
				return fmt.Errorf("%w: it ignored its budget for %v", ErrAbandoned, patience)
			}
		}
	}
}

func (r *Run) check() error {
	if r.result.Sequence == nil {
		return errors.New("the solver offered no sequence")
	}
	return r.result.Check(r.instance)
}
