package sweep

import (
	"context"
	"errors"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/client"
)

// Selection says which results to open. The zero value is all of a store's only experiment.
type Selection struct {
	// Experiment is needed if there are several.
	Experiment string
	// Algorithms holds names; "vbss" stands for all of "vbss(bias=…)".
	Algorithms []string
	// Classes holds conditions such as "tau=0.3,eta=0.75", of which an instance must meet one.
	Classes []string
}

// Results is what an experiment had come to when it was opened; it need not
// have ended. It is safe for concurrent use. Close it before running anything
// more on the same store, which it may be holding.
type Results struct {
	client   client.Client
	analysis *analysis.Results
}

// Open reads an experiment's results. A selection never changes a reference value.
func Open(ctx context.Context, from Location, selection Selection) (*Results, error) {
	opened, err := client.Location(from).Open(ctx)
	if err != nil {
		return nil, exportError(ctx, err)
	}
	loaded, err := analyse(ctx, opened, selection)
	if err != nil {
		return nil, exportError(ctx, errors.Join(err, opened.Close()))
	}
	return &Results{client: opened, analysis: loaded}, nil
}

func analyse(ctx context.Context, from client.Client, selection Selection) (*analysis.Results, error) {
	source, err := from.Source(ctx, selection.Experiment)
	if err != nil {
		return nil, err
	}
	return analysis.Load(source, analysis.Filter{Algorithms: selection.Algorithms, Classes: selection.Classes})
}

// Close releases the store or the connection. Summary, Classes, Instances, Warnings and String still work.
func (r *Results) Close() error { return r.client.Close() }

// Warnings says what a reader of these results must know: that runs are
// missing or failed, or were timed on unlike CPUs.
func (r *Results) Warnings() []string { return r.analysis.Warnings() }

// under returns the analysis, with any further reading of runs bound to ctx.
func (r *Results) under(ctx context.Context) *analysis.Results {
	return r.analysis.ReadingFrom(r.client.Reopen(ctx, r.analysis.Matrix))
}
