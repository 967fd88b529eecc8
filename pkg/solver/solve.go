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
	// Threads is how many cores the run uses at once; 0 means 1. The time budget
	// is then each thread's, and the other limits are shared among them. A solver
	// that is not Parallel runs on each with another seed, and the best counts.
	Threads int
	// Certify asks for Result.Reasons. A solver may then keep to fewer rules, and take longer.
	// There are none for an instance with release dates.
	Certify bool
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
	if job.Threads < 0 {
		return Result{}, fmt.Errorf("threads must not be negative, but is %d", job.Threads)
	}
	if err := definition.Check(job.Instance); err != nil {
		return Result{}, err
	}
	if definition.Deterministic && !definition.Parallel {
		job.Threads = 1
	}
	solver := definition.Solver
	if job.Threads > 1 && !definition.Parallel {
		solver = onEachThread(solver)
	}

	run := newRun(job, params, definition.EffectiveBudget(job.Budget))
	run.signals.cancelled.Store(ctx.Err() != nil)
	ended := make(chan error, 1)
	go run.execute(solver, ended)
	if err := run.watch(ctx, job.Patience, ended); err != nil {
		return Result{}, err
	}
	if err := run.check(); err != nil {
		return Result{}, err
	}
	if run.signals.cancelled.Load() {
		return run.result, ctx.Err()
	}
	return run.result, nil
}

func (r *Run) execute(solver Solver, ended chan<- error) {
	err := errExited
	runtime.LockOSThread()
	defer func() {
		if cause := recover(); cause != nil {
			err = panicError(cause)
		}
		r.clock.read()
		runtime.UnlockOSThread()
		r.result.CPU = r.clock.cpu + r.otherCPU
		r.result.Wall = r.clock.wall
		ended <- err
	}()
	r.clock.start()
	err = solver.Solve(r)
}

func panicError(cause any) error {
	if failure, ok := cause.(partFailure); ok {
		return failure.cause
	}
	return fmt.Errorf("the solver panicked: %v\n%s", cause, panicSite())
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
		patience = r.defaultPatience()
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
			r.signals.cancelled.Store(true)
			cancelled = nil
			silence = 0
			patience = min(patience, 2*time.Second)
		case <-ticker.C:
			silence += tick
			if r.signals.checkedIn.Swap(false) {
				silence = 0
			}
			if silence >= patience {
				return fmt.Errorf("%w: it ignored its budget for %v", ErrAbandoned, patience)
			}
		}
	}
}

func (r *Run) defaultPatience() time.Duration {
	const longest = time.Minute
	if r.budget.Time == 0 {
		return longest
	}
	return min(longest, 10*time.Second+2*min(r.budget.Time, longest))
}

func (r *Run) check() error {
	if r.result.Sequence == nil {
		return errors.New("the solver offered no sequence")
	}
	return r.result.Check(r.instance)
}
