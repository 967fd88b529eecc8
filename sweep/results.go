package sweep

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/client"
	"github.com/wtgrid/wtgrid/internal/report"
	"github.com/wtgrid/wtgrid/internal/store"
)

// Selection says which results to open, and how tables show them. The zero value is all of a store's only experiment.
type Selection struct {
	// Experiment is needed if there are several.
	Experiment string
	// Algorithms holds names; "vbss" stands for all of "vbss(bias=…)".
	Algorithms []string
	// Classes holds conditions such as "tau=0.3,eta=0.75", of which an instance must meet one.
	Classes []string
	// Against names an algorithm that all others are tested against, in place of all against all.
	Against string
	// Alpha is the significance level of WriteTable's marks. The default is 0.05.
	Alpha float64
	// Targets are the percentages above the reference for the table targets.
	Targets []float64
	// SortBy holds columns, as in "gap,-hits", where a minus means falling order.
	SortBy string
}

// Results is what an experiment had come to when it was opened; it need not
// have ended. It is safe for concurrent use. Close it before running anything
// more on the same store, which it may be holding.
type Results struct {
	analysis *analysis.Results
	location client.Location
	options  report.Options
	sortBy   string

	mu sync.Mutex
	// client is nil after Close.
	client client.Client
}

// Open reads an experiment's results. A selection never changes a reference value.
func Open(ctx context.Context, from Location, selection Selection) (*Results, error) {
	if err := selection.check(); err != nil {
		return nil, err
	}
	opened, err := client.Location(from).Open(ctx)
	if err != nil {
		return nil, exportError(ctx, err)
	}
	loaded, err := analyse(ctx, opened, selection)
	if err != nil {
		return nil, exportError(ctx, errors.Join(err, opened.Close()))
	}
	return &Results{
		analysis: loaded,
		location: client.Location(from),
		options:  report.Options{Alpha: selection.Alpha, Targets: selection.Targets},
		sortBy:   selection.SortBy,
		client:   opened,
	}, nil
}

func (s Selection) check() error {
	if slices.ContainsFunc(s.Targets, func(target float64) bool { return !(target >= 0) || math.IsInf(target, 0) }) {
		return blame.Input(errors.New("a target is a percentage above the reference, of at least 0"))
	}
	if s.Alpha == 0 {
		return nil
	}
	return checkAlpha(s.Alpha)
}

func analyse(ctx context.Context, from client.Client, selection Selection) (*analysis.Results, error) {
	source, err := from.Source(ctx, selection.Experiment)
	if err != nil {
		return nil, err
	}
	filter := analysis.Filter{Algorithms: selection.Algorithms, Classes: selection.Classes, Control: selection.Against}
	return analysis.Load(source, filter)
}

// Close releases the store or the connection. Summary, Classes, Instances, Warnings and String still work.
func (r *Results) Close() error {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.client == nil {
		return nil
	}
	err := r.client.Close()
	r.client = nil
	return err
}

// Warnings says what a reader of these results must know: that runs are
// missing or failed, were not timed fairly, or contradict each other.
func (r *Results) Warnings() []string { return r.analysis.Warnings() }

// Check returns an error if a run claims a bound above a valid objective of the same instance.
// Such a bound counts as no proof, and is no reference.
func (r *Results) Check() error { return r.analysis.Contradiction() }

var errClosed = blame.Input(errors.New("the results are closed"))

// under returns the analysis, with any further reading of runs bound to ctx.
func (r *Results) under(ctx context.Context) (*analysis.Results, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.client == nil {
		return nil, errClosed
	}
	if r.outlivedCoordinator(ctx) {
		reopened, err := r.location.Open(ctx)
		if err != nil {
			return nil, exportError(ctx, err)
		}
		_ = r.client.Close() // it is broken already
		r.client = reopened
	}
	return r.analysis.ReadingFrom(r.client.Reopen(ctx, r.analysis.Matrix)), nil
}

// blobReader returns a way to read instances and programs' files, which holds the store until release is called.
func (r *Results) blobReader(ctx context.Context) (read func(hash []byte) ([]byte, error), release func()) {
	var snapshot *store.Store
	releaseSnapshot := func() {}
	read = func(hash []byte) ([]byte, error) {
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.client == nil {
			return nil, errClosed
		}
		// A coordinator's store must be copied for this, and many reports need nothing of it.
		if snapshot == nil {
			taken, releaseTaken, err := r.client.Snapshot(ctx)
			if err != nil {
				return nil, err
			}
			snapshot, releaseSnapshot = taken, releaseTaken
		}
		return snapshot.Blob(hash)
	}
	return read, func() { releaseSnapshot() }
}

// outlivedCoordinator reports whether a store was opened during a sweep that has since ended.
func (r *Results) outlivedCoordinator(ctx context.Context) bool {
	remote, isRemote := r.client.(*client.Remote)
	if !isRemote || r.location.Store == "" {
		return false
	}
	_, err := remote.Status(ctx, "")
	return err != nil
}
