package sweep

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/report"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// State is where an experiment stands.
type State string

// The states.
const (
	Running State = "running"
	// Finished means that every task is done or failed.
	Finished  State = "finished"
	Cancelled State = "cancelled"
	// Stopped means that it is unfinished, and no coordinator is working on it.
	Stopped State = "stopped"
)

// Progress is an experiment at one moment.
type Progress struct {
	Name string
	// Fingerprint differs between experiments that have other tasks.
	Fingerprint string
	State       State
	// Total is the sum of the other four counts of tasks.
	Total, Done, Running, Pending, Failed int
	// Left estimates the time to go; it is 0 if that is not known.
	Left time.Duration
	// Workers counts those that are connected. Submit and Cancel leave it 0.
	Workers int
	// Warnings say what holds the sweep up, or makes its results less fair. Run and
	// Wait give none for the first second, while workers join.
	Warnings []string
}

// newProgress takes the workers and warnings from status, which may be nil.
func newProgress(p *pb.Progress, status *pb.StatusResponse) Progress {
	return Progress{
		Name:        p.Name,
		Fingerprint: p.Fingerprint,
		State:       State(report.StateName(p)),
		Total:       int(p.Total),
		Done:        int(p.Done),
		Running:     int(p.Running),
		Pending:     int(p.Pending),
		Failed:      int(p.Failed),
		Left:        report.TimeLeft(p),
		Workers:     len(status.GetWorkers()),
		Warnings:    status.GetWarnings(),
	}
}

const (
	progressInterval = 200 * time.Millisecond
	// joiningTime is how long workers may take to join, during which tasks would seem to lack one.
	joiningTime = time.Second
)

var errReplaced = errors.New("was replaced by another experiment of that name; give yours another, and submit it again")

// follower keeps up with one experiment, over any number of connections.
type follower struct {
	name       string
	onProgress func(Progress)
	started    time.Time
	// latest and progress are the last that was heard, in both forms.
	latest   *pb.Progress
	progress Progress
	// seenRunning is when it was last heard to be running; zero if never.
	seenRunning time.Time
}

func newFollower(name string, onProgress func(Progress)) *follower {
	return &follower{name: name, onProgress: onProgress, started: time.Now(), progress: Progress{Name: name}}
}

// follow returns nil once the experiment is no longer running.
func (f *follower) follow(ctx context.Context, from client.Client) error {
	for wait := time.Duration(0); ; wait = progressInterval {
		status, err := from.Await(ctx, f.name, wait)
		if err != nil {
			return err
		}
		if known := f.progress.Fingerprint; known != "" && known != status.Experiments[0].Fingerprint {
			return fmt.Errorf("%s %w", f.name, errReplaced)
		}
		f.latest = status.Experiments[0]
		f.progress = newProgress(f.latest, status)
		if f.progress.State == Running && time.Since(f.started) < joiningTime {
			f.progress.Warnings = nil
		}
		f.onProgress(f.progress)
		if f.progress.State != Running {
			return nil
		}
		f.seenRunning = time.Now()
	}
}

// verdict returns an error unless every task of the ended experiment is done.
func (f *follower) verdict() error {
	p := f.progress
	switch {
	case p.State != Finished:
		return fmt.Errorf("%s was %s, with %d of %d tasks done", p.Name, p.State, p.Done, p.Total)
	case p.Failed > 0:
		return tasksFailedError{progress: f.latest}
	}
	return nil
}

type tasksFailedError struct{ progress *pb.Progress }

func (e tasksFailedError) Is(target error) bool { return target == ErrTasksFailed }

func (e tasksFailedError) Error() string {
	tasks := spelling.Count(e.progress.Failed, "task")
	return tasks + " failed; the same command tries them again." + report.FailureCauses(e.progress)
}
