package sweep_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/sweep"
)

// fractions has times in tenths. By due date, its jobs end at 2.5 and 3.5 and cost 1.5 + 4 × 1.5;
// the other way round, they end at 1 and 3.5 and cost 2.5.
func fractions(t *testing.T) sweep.Spec {
	data := problem.Data{Processing: []int64{25, 10}, Weights: []int64{1, 4}, Due: []int64{10, 20}, TimeDecimals: 1}
	return sweep.Spec{
		Name:       "fractions",
		Instances:  []sweep.Instance{{Name: "two", Problem: Must(problem.New(data))(t)}},
		Algorithms: []sweep.Algorithm{{Solver: "edd"}, {Solver: "exact"}},
		Seeds:      2,
	}
}

func TestValuesAreInTheUsersUnitsFromAStoreAndACoordinator(t *testing.T) {
	store := newStore(t)
	Must(sweep.Run(t.Context(), build(t, fractions(t)), sweep.Options{Store: store}))(t)
	t.Run("store", func(t *testing.T) { checkFractions(t, sweep.Location{Store: store}) })
	t.Run("coordinator", func(t *testing.T) {
		at, _ := serve(t, sweep.Options{Store: store, Workers: sweep.NoWorkers})
		checkFractions(t, at)
	})
}

func checkFractions(t *testing.T, at sweep.Location) {
	// The context of Open must not bind later calls.
	ctx, cancel := context.WithCancel(t.Context())
	results := Must(sweep.Open(ctx, at, sweep.Selection{}))(t)
	defer results.Close()
	cancel()

	var runs string
	for run, err := range results.Runs(t.Context()) {
		Check(t, err)
		runs += fmt.Sprintln(run.Algorithm, run.Seed, run.Sequence, run.Objective, run.Bound, run.Reference, run.Gap)
		Equal(t, "the trace's end", run.Trace[len(run.Trace)-1].Objective, run.Objective)
		Contains(t, run.Worker, "-local-")
	}
	Equal(t, "runs", runs, "edd 0 [0 1] 7.5 0 2.5 200\nexact 1 [1 0] 2.5 2.5 2.5 0\nexact 2 [1 0] 2.5 2.5 2.5 0\n")

	row := results.Instances()[0]
	Equal(t, "row", fmt.Sprint(row.Best, row.Mean, row.Median, row.SD, row.Reference, row.Gap), "7.5 7.5 7.5 0 2.5 200")
	Equal(t, "kind of reference", row.ReferenceKind, "proved here")
	Equal(t, "class", results.Classes()[0].Class, sweep.Class{Jobs: 2})
	exact := results.Summary()[1]
	Equal(t, "runs, hits and proofs", fmt.Sprint(exact.Runs, exact.Hits, exact.Proofs), "2 2 2")

	var yielded int
	for _, err := range results.Runs(t.Context()) {
		Check(t, err)
		yielded++
		break
	}
	Equal(t, "runs before a break", yielded, 1)
	for _, err := range results.Runs(ctx) {
		Equal(t, "under an ended context", err, context.Canceled)
		yielded++
	}
	Equal(t, "errors", yielded, 2)
}

func TestAnExperimentWithoutResultsHasUndefinedMeasures(t *testing.T) {
	at, _ := serve(t, sweep.Options{Store: newStore(t), Workers: sweep.NoWorkers})
	Must(sweep.Submit(t.Context(), at, build(t, fractions(t))))(t)
	row := open(t, at).Instances()[1]
	Equal(t, "missing", row.Missing, 2)
	Equal(t, "CPU", row.CPU, 0)
	for _, value := range []float64{float64(row.Best), float64(row.Mean), float64(row.Reference), row.Gap} {
		Equal(t, "NaN", math.IsNaN(value), true)
	}
}

func TestResultsOutlastTheSweepDuringWhichTheyWereOpened(t *testing.T) {
	store := newStore(t)
	var results *sweep.Results
	openAtTheEnd := func(p sweep.Progress) {
		if p.State == sweep.Finished {
			results = open(t, sweep.Location{Store: store})
		}
	}
	Must(sweep.Run(t.Context(), build(t, fractions(t)), sweep.Options{Store: store, OnProgress: openAtTheEnd}))(t)
	var text strings.Builder
	Check(t, results.WriteTable(t.Context(), &text, "runs", "csv"))
	Equal(t, "lines", strings.Count(text.String(), "\n"), 4)

	Check(t, results.Close())
	_, err := results.Failures(t.Context())
	isWrongInput(t, err, "the results are closed")
}

func TestWriting(t *testing.T) {
	store := newStore(t)
	Must(sweep.Run(t.Context(), build(t, fractions(t)), sweep.Options{Store: store}))(t)
	results := open(t, sweep.Location{Store: store})
	Contains(t, results.String(), "fractions: results by class", "200.00")

	var text strings.Builder
	Check(t, results.WriteTable(t.Context(), &text, "runs", "csv"))
	Check(t, results.WriteComparison(&text, "", "csv", 0.05))
	Contains(t, text.String(), "two,,,,edd,0,7.5,2.5,", "edd,exact,0,0,1,")

	dir := t.TempDir()
	Check(t, results.WriteReport(t.Context(), dir, 0.05))
	Contains(t, string(Must(os.ReadFile(filepath.Join(dir, "experiment.yaml")))(t)), "solver: edd", "in the store: 1")

	isWrongInput(t, results.WriteTable(t.Context(), io.Discard, "run", "csv"), `did you mean "runs"`)
	isWrongInput(t, results.WriteTable(t.Context(), io.Discard, "runs", "pdf"), `unknown format "pdf"`)
	isWrongInput(t, results.WriteComparison(io.Discard, "pair", "csv", 0.05), `did you mean "pairs"`)
	isWrongInput(t, results.WriteReport(t.Context(), dir, 5), "between 0 and 1")
	isWrongInput(t, results.WriteReport(t.Context(), "", 0.05), "name a folder")
	_, err := sweep.Open(t.Context(), sweep.Location{Store: store}, sweep.Selection{Algorithms: []string{"ed"}})
	isWrongInput(t, err, `unknown algorithm "ed"`)
	_, err = sweep.Open(t.Context(), sweep.Location{Store: store + "2"}, sweep.Selection{})
	isWrongInput(t, err, "there is no such file")
}
