package sweep_test

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"

	"github.com/wtgrid/wtgrid/coordinator"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/sweep"
)

var atcs = sweep.Algorithm{Solver: "atcs"}

func TestARunEndsWithItsContextAndKeepsWhatIsDone(t *testing.T) {
	store := newStore(t)
	threads := runtime.GOMAXPROCS(0)
	enough := errors.New("enough")
	ctx, stop := context.WithCancelCause(t.Context())
	stopAtOne := func(p sweep.Progress) {
		if p.Done > 0 {
			stop(enough)
		}
	}
	_, err := sweep.Run(ctx, build(t, smallSpec(atcs, endless)), sweep.Options{Store: store, OnProgress: stopAtOne})
	Equal(t, "error", err, enough)
	Equal(t, "GOMAXPROCS afterwards", runtime.GOMAXPROCS(0), threads)

	stored := Must(sweep.Status(t.Context(), sweep.Location{Store: store}))(t)[0]
	Equal(t, "state", stored.State, sweep.Stopped)
	Equal(t, "some are done", stored.Done > 0, true)
	_, err = sweep.Wait(t.Context(), sweep.Location{Store: store}, "small", nil)
	Fails(t, err, "small was stopped")
}

func TestFailedTasksAreAnErrorAndTheOthersCount(t *testing.T) {
	store := newStore(t)
	var last sweep.Progress
	options := sweep.Options{Store: store, OnProgress: func(p sweep.Progress) { last = p }}
	progress, err := sweep.Run(t.Context(), build(t, smallSpec(atcs, sweep.Algorithm{Solver: "fails"})), options)
	Fails(t, err, "2 tasks failed", "no licence")
	Equal(t, "ErrTasksFailed", errors.Is(err, sweep.ErrTasksFailed), true)
	Equal(t, "progress", fmt.Sprintln(progress.State, progress.Done, progress.Failed), "finished 2 2\n")
	Equal(t, "the last report", last.State, sweep.Finished)

	results := open(t, sweep.Location{Store: store})
	failures := Must(results.Failures(t.Context()))(t)
	Equal(t, "failures", len(failures), 2)
	first := failures[0]
	Equal(t, "the first", fmt.Sprintln(first.Algorithm, first.Attempts, first.Cause), "fails 3 no licence\n")
	Contains(t, results.Warnings()[0], "2 failed")
}

func TestRunStartsPrograms(t *testing.T) {
	inOrder := sweep.Algorithm{Name: "mine", Command: []string{Tool(t, "seq"), "-s", " ", "0", "11"}}
	progress := Must(sweep.Run(t.Context(), build(t, smallSpec(inOrder)), sweep.Options{Store: newStore(t)}))(t)
	Equal(t, "done", progress.Done, 2)
}

func TestARunWhoseWorkersCannotStartEnds(t *testing.T) {
	experiment := build(t, smallSpec(atcs))
	t.Setenv("WTGRID_SIMD", "sse")
	_, err := sweep.Run(t.Context(), experiment, sweep.Options{Store: newStore(t)})
	Fails(t, err, "every worker has stopped", "WTGRID_SIMD")
}

func TestWrongOptionsAreRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	for want, options := range map[string]sweep.Options{
		"an address to listen on, or Slurm": {Workers: sweep.NoWorkers},
		"from 0 to 4096":                    {Workers: -2},
		"leave the Store":                   {Coordinator: coordinator.Config{Store: "x.db"}},
		"HOST:PORT":                         {Coordinator: coordinator.Config{Listen: "7400"}},
		"cannot be created":                 {Store: "nowhere/x.db"},
	} {
		_, err := sweep.Run(t.Context(), build(t, smallSpec(atcs)), options)
		isWrongInput(t, err, want)
	}
	_, err := sweep.Run(t.Context(), nil, sweep.Options{})
	isWrongInput(t, err, "there is no experiment")
	_, err = sweep.Submit(t.Context(), sweep.Location{}, new(sweep.Experiment))
	isWrongInput(t, err, "there is no experiment")
	isWrongInput(t, sweep.Serve(t.Context(), sweep.Options{}), "needs a store")
}

func TestWaitOutlastsARestart(t *testing.T) {
	store := newStore(t)
	_, stopFirst := serve(t, sweep.Options{Store: store, Workers: sweep.NoWorkers})
	at := sweep.Location{Store: store}
	Must(sweep.Submit(t.Context(), at, build(t, smallSpec(atcs))))(t)

	var warnings []string
	progress := Must(sweep.Wait(t.Context(), at, "small", func(p sweep.Progress) {
		stopFirst()
		if len(p.Warnings) > 0 && warnings == nil {
			warnings = p.Warnings
			serve(t, sweep.Options{Store: store, Workers: 1})
		}
	}))(t)
	Equal(t, "done", progress.Done, 2)
	Contains(t, fmt.Sprint(warnings), "lost the coordinator")
}

func TestWaitingForACancelledOrUnknownExperimentFails(t *testing.T) {
	at, _ := serve(t, sweep.Options{Store: newStore(t), Workers: sweep.NoWorkers})
	Must(sweep.Submit(t.Context(), at, build(t, smallSpec(atcs))))(t)
	Equal(t, "state", Must(sweep.Cancel(t.Context(), at, "small"))(t).State, sweep.Cancelled)

	_, err := sweep.Wait(t.Context(), at, "small", nil)
	Fails(t, err, "small was cancelled, with 0 of 2 tasks done")
	_, err = sweep.Wait(t.Context(), at, "smal", nil)
	isWrongInput(t, err, `did you mean "small"`)
	_, err = sweep.Wait(t.Context(), sweep.Location{}, "small", nil)
	isWrongInput(t, err, "either a store or a coordinator")
}
