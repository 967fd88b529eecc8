package report

import (
	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// sequenceFields are in a form that the evaluate command checks.
var sequenceFields = fields[runRow]{
	textField("instance", runRow.instanceName),
	textField("algorithm", runRow.algorithmName),
	intField("seed", runRow.seed),
	numberField("objective", runRow.objective),
	textField("sequence", runRow.sequence),
}

var beatsPublishedFields = fields[runRow]{
	textField("instance", runRow.instanceName),
	textField("algorithm", runRow.algorithmName),
	intField("seed", runRow.seed),
	numberField("objective", runRow.objective),
	intField("published", func(r runRow) int64 { return r.instance.GetReference().GetValue() }),
	textField("sequence", runRow.sequence),
}

// bestSequences returns each instance's best sequence, and those of them that beat a published value.
func bestSequences(r *analysis.Results) (all, beatPublished table.Table, err error) {
	var allRows, beatingRows [][]table.Cell
	err = visitBestRuns(r, func(run analysis.Run) {
		row := newRunRow(r, run)
		allRows = append(allRows, sequenceFields.cells(row))
		if published := run.Instance.GetReference(); published != nil && run.Result.Objective < published.Value {
			beatingRows = append(beatingRows, beatsPublishedFields.cells(row))
		}
	})

	all = table.Table{Name: "best-sequences", Columns: sequenceFields.columns(), Rows: table.Fixed(allRows)}
	beatPublished = table.Table{Columns: beatsPublishedFields.columns(), Rows: table.Fixed(beatingRows)}
	return all, beatPublished, err
}

// visitBestRuns visits for each instance the first run with its best value, of the algorithm that found that soonest.
func visitBestRuns(r *analysis.Results, visit func(analysis.Run)) error {
	// Runs come instance by instance.
	var (
		current    *analysis.Instance
		best       int64
		bestColumn int
		visited    bool
	)
	return r.Runs(func(run analysis.Run) {
		if run.Instance != current {
			current = run.Instance
			best, bestColumn = current.Best()
			visited = false
		}
		isChecked := run.Reported == nil || len(run.Reported.Sequence) > 0
		if !visited && run.Column == bestColumn && run.Result != nil && run.Result.Objective == best && isChecked {
			visit(run)
			visited = true
		}
	})
}
