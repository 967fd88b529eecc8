package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis/race"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/experiment"
)

// Tune races settings of the algorithm in a file that has the key tune, and tests the winner, as
// wtgrid tune does. Like Run it resumes, and tells OnProgress. notify, which may be nil, hears
// what Load's does, and of each new leader.
//
// If the winner fails on some test instance, the error is ErrTasksFailed, and the Tuned is valid.
func Tune(ctx context.Context, path string, options Options, notify func(message string)) (*Tuned, error) {
	tuning, err := experiment.LoadTuning(ctx, path, orIgnore(notify))
	if err != nil {
		return nil, exportError(ctx, err)
	}
	t, err := newTuner(tuning)
	if err != nil {
		return nil, err
	}
	options.Store = cmp.Or(options.Store, client.DefaultStore(t.Train.Name))
	options.AllowCommands = true

	err = t.catchUp(ctx, options.Store)
	if err == nil {
		err = t.runOnGrid(ctx, options, orIgnore(notify))
	}
	if errors.Is(err, race.ErrAllFail) {
		return nil, errors.Join(err, t.forgetFailures(options.Store))
	}
	if err != nil {
		return nil, exportError(ctx, err)
	}
	return t.conclude(ctx, options.Store)
}

func (t *tuner) runOnGrid(ctx context.Context, options Options, notify func(string)) error {
	blobs := t.Train.Content
	if t.Test != nil {
		blobs = slices.Concat(blobs, t.Test.Content)
	}
	g, err := startGrid(ctx, options, t.tasks.Experiment, blobs)
	if err != nil {
		return err
	}

	onProgress := orIgnore(options.OnProgress)
	err = t.followRace(g, onProgress, notify)
	switch {
	case err != nil:
	case t.Test == nil:
		g.coordinator.Dismiss()
	default:
		// Whose tasks have failed, and whether that matters, shows in the results.
		if _, testErr := g.runToEnd(t.testName(), onProgress); !errors.Is(testErr, ErrTasksFailed) {
			err = testErr
		}
	}
	return cmp.Or(g.close(), err)
}

// followRace has the race driven by another goroutine, so that the callbacks come on the caller's.
func (t *tuner) followRace(g *localGrid, onProgress func(Progress), notify func(string)) error {
	remote, err := client.DialStore(g.alive, g.store)
	if err != nil {
		return err
	}
	defer remote.Close()

	news, ended := make(chan string, race.Rounds), make(chan error, 1)
	g.goroutines.Go(func() { ended <- t.drive(g, news) })
	meter := raceMeter{runs: t.Runs, started: time.Now()}
	ticker := time.NewTicker(progressInterval)
	defer ticker.Stop()
	for {
		select {
		case err := <-ended:
			return err
		case message := <-news:
			notify(message)
		case <-ticker.C:
			if status, err := remote.Status(g.alive, t.Train.Name); err == nil { // or else the race is about to end
				onProgress(meter.stretch(newProgress(status.Experiments[0], status)))
			}
		}
	}
}

// drive runs the race to its end, and starts the test.
func (t *tuner) drive(g *localGrid, news chan<- string) error {
	var leader *race.Candidate
	for {
		// The defaults' test fills the slots that the race's last runs leave free.
		if t.race.IsPlanned() {
			test, err := t.test()
			if err == nil && test != nil {
				err = g.coordinator.Submit(test)
			}
			if err != nil || t.ended {
				return err
			}
		}

		records, err := g.coordinator.Await(g.alive, t.Train.Name, t.awaited())
		if err != nil {
			return err
		}
		if err := t.step(records); err != nil {
			return err
		}
		if t.ended {
			continue
		}
		if err := g.coordinator.Submit(t.tasks.Experiment); err != nil {
			return err
		}
		if now := t.race.Leader(); now != nil && now != leader {
			leader = now
			values := t.Space.Describe(t.Space.Values(leader.Setting))
			news <- fmt.Sprintf("%s: in the lead after %d runs: %s", t.Train.Name, len(t.outcomes), values)
		}
	}
}

// raceMeter measures a race's progress against its whole budget, of which only a part is planned at a time.
type raceMeter struct {
	runs    int
	started time.Time
	// first is the earliest progress that it was given.
	first *Progress
}

func (m *raceMeter) stretch(p Progress) Progress {
	p.State = Running
	p.Pending += m.runs - p.Total
	p.Total = m.runs
	if m.first == nil {
		m.first = new(p)
	}

	p.Left = 0
	if ended := p.Done + p.Failed - m.first.Done - m.first.Failed; ended > 0 {
		left := float64(time.Since(m.started)) * float64(p.Pending+p.Running) / float64(ended)
		p.Left = time.Duration(left).Round(time.Second)
	}
	if time.Since(m.started) < joiningTime {
		p.Warnings = nil
	}
	return p
}
