package worker

import (
	"context"
	"errors"
	"runtime"

	"github.com/hashicorp/go-hclog"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
	"github.com/wtgrid/wtgrid/worker/internal/program"
)

// runSlot runs one task after another until the queue is closed.
func (w *worker) runSlot(ctx context.Context) {
	var programs program.Runner
	defer programs.Close()
	for {
		t, taskCtx := w.queue.next(ctx)
		if t == nil {
			return
		}

		result, err := w.runTask(taskCtx, t, &programs)
		switch {
		case err == nil:
			w.queue.finish(t, t.resultOutcome(result))
		case taskCtx.Err() == nil: // a run that was stopped has not failed
			w.logFailure(t, err)
			w.queue.finish(t, t.errorOutcome(err))
		}
		t.stop()
	}
}

// logFailure warns of each algorithm once, since a broken one can fail thousands of tasks.
func (w *worker) logFailure(t *task, cause error) {
	level := hclog.Warn
	if _, again := w.failedBefore.LoadOrStore(t.algorithm.GetName(), true); again {
		level = hclog.Debug
	}
	w.log.Log(level, "attempt failed", "algorithm", t.algorithm.GetName(), "seed", t.Seed, "cause", cause)
}

func (w *worker) runTask(ctx context.Context, t *task, programs *program.Runner) (*pb.Result, error) {
	if t.algorithm.GetProgram() != nil {
		return w.runProgram(ctx, t, programs)
	}
	return w.runSolver(ctx, t)
}

func (w *worker) runProgram(ctx context.Context, t *task, programs *program.Runner) (*pb.Result, error) {
	if !w.runsPrograms.Load() {
		return nil, errors.New("this worker was not started with --allow-commands")
	}
	return programs.Run(ctx, program.Job{
		Algorithm: t.algorithm,
		Files:     t.files,
		Instance:  t.instance,
		Seed:      t.Seed,
		Target:    t.Target,
	})
}

func (w *worker) runSolver(ctx context.Context, t *task) (*pb.Result, error) {
	job := solver.Job{
		Instance: t.instance,
		Solver:   t.algorithm.GetSolver(),
		Params:   t.algorithm.GetParams(),
		Budget:   wire.Budget(t.algorithm.GetBudget()),
		Seed:     t.Seed,
		Target:   t.Target,
	}
	result, err := solver.Solve(ctx, job)
	if errors.Is(err, solver.ErrAbandoned) {
		// The solver's goroutine may spin for ever; it must not starve the others of a thread.
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + 1)
		w.log.Warn("a solver did not return, and may keep a core busy until this worker exits", "solver", job.Solver)
	}
	if err != nil {
		return nil, err
	}
	return wire.FromResult(result), nil
}
