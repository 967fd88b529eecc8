package sweep

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/protocol/connect"
)

// Location says where experiments are. Set either Store or Coordinator.
type Location struct {
	// Store is the path of a store on this machine. If a coordinator holds it, calls go through that.
	Store string
	// Coordinator is an address, as HOST:PORT.
	Coordinator string
	// Token, if set, turns TLS on; the environment is not consulted. AuthorityFile,
	// if set, names who must have signed the coordinator's certificate.
	Token, AuthorityFile string
}

// Submit sends an experiment to a coordinator, and does not wait for it. It
// replaces one of the same name, and only tasks without a result will run.
// If that one was running and had other tasks, a warning says so.
func Submit(ctx context.Context, to Location, e *Experiment) (Progress, error) {
	if err := e.check(); err != nil {
		return Progress{}, err
	}
	remote, err := client.Location(to).Dial(ctx)
	if err != nil {
		return Progress{}, exportError(ctx, err)
	}
	defer remote.Close()
	response, err := remote.Submit(ctx, e.plan.Experiment, e.plan.Content)
	if err != nil {
		return Progress{}, exportError(ctx, err)
	}

	progress := newProgress(response.GetProgress(), nil)
	if old := response.GetReplaced(); old != nil {
		const replaced = "this replaces another experiment named %s, which was running with %d of %d tasks done; " +
			"its results stay in the store"
		progress.Warnings = []string{fmt.Sprintf(replaced, old.Name, old.Done, old.Total)}
	}
	return progress, nil
}

// Cancel stops a coordinator's experiment, and keeps its results.
func Cancel(ctx context.Context, at Location, name string) (Progress, error) {
	remote, err := client.Location(at).Dial(ctx)
	if err != nil {
		return Progress{}, exportError(ctx, err)
	}
	defer remote.Close()
	progress, err := remote.Cancel(ctx, name)
	if err != nil {
		return Progress{}, exportError(ctx, err)
	}
	return newProgress(progress, nil), nil
}

// Status lists the experiments of a store or a coordinator.
func Status(ctx context.Context, at Location) ([]Progress, error) {
	opened, err := client.Location(at).Open(ctx)
	if err != nil {
		return nil, exportError(ctx, err)
	}
	defer opened.Close()
	status, err := opened.Status(ctx, "")
	if err != nil {
		return nil, exportError(ctx, err)
	}
	var all []Progress
	for _, progress := range status.Experiments {
		all = append(all, newProgress(progress, status))
	}
	return all, nil
}

const (
	reconnectFor   = time.Hour
	reconnectPause = time.Second
)

// Wait follows an experiment to its end, and returns no error only if every
// task is done. If ctx ends first, the experiment goes on. It is an error if
// one with other tasks takes its name.
//
// onProgress, which may be nil, is called on the caller's goroutine: at once,
// about five times a second, and at the end. If the coordinator is lost while the
// experiment runs, Wait says so in a Progress's Warnings, and tries again for an hour.
func Wait(ctx context.Context, at Location, name string, onProgress func(Progress)) (Progress, error) {
	if name == "" {
		return Progress{}, blame.Input(errors.New("name the experiment to wait for"))
	}
	f := newFollower(name, orIgnore(onProgress))
	var warnedAt time.Time
	for {
		err := f.connectAndFollow(ctx, at)
		if err == nil {
			return f.progress, f.verdict()
		}
		if isFinal(ctx, err) || f.seenRunning.IsZero() || time.Since(f.seenRunning) > reconnectFor {
			return f.progress, exportError(ctx, err)
		}
		if warnedAt.Before(f.seenRunning) {
			warnedAt = time.Now()
			lost := f.progress
			lost.State = Running
			lost.Warnings = []string{"lost the coordinator; trying again: " + err.Error()}
			f.onProgress(lost)
		}
		select {
		case <-ctx.Done():
			return f.progress, context.Cause(ctx)
		case <-time.After(reconnectPause):
		}
	}
}

// connectAndFollow returns nil once the experiment is finished or cancelled.
func (f *follower) connectAndFollow(ctx context.Context, at Location) error {
	opened, err := client.Location(at).Open(ctx)
	if err != nil {
		return err
	}
	defer opened.Close()
	if err := f.follow(ctx, opened); err != nil {
		return err
	}
	if f.progress.State == Stopped {
		return f.verdict()
	}
	return nil
}

// isFinal reports whether a new connection would fare no better.
func isFinal(ctx context.Context, err error) bool {
	turnedAway := errors.Is(err, errReplaced) || errors.Is(err, connect.ErrRefused)
	return ctx.Err() != nil || turnedAway || client.IsWrongInput(err)
}
