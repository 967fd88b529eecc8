package report

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// outcomeFields name a run, and give its objective.
var outcomeFields = fields[runRow]{
	textField("instance", runRow.instanceName),
	textField("algorithm", runRow.algorithmName),
	intField("seed", runRow.seed),
	numberField("objective", runRow.objective),
}

// sequenceFields are in a form that the evaluate command checks.
var sequenceFields = slices.Concat(outcomeFields, fields[runRow]{
	textField("sequence", runRow.sequence),
})

// bestRuns returns for each instance the first run with its best value, of the algorithm that found that soonest.
func bestRuns(r *analysis.Results) (rows []runRow, err error) {
	// Runs come instance by instance.
	var (
		current    *analysis.Instance
		best       int64
		bestColumn int
		visited    bool
	)
	err = r.Runs(func(run analysis.Run) {
		if run.Instance != current {
			current = run.Instance
			best, bestColumn = current.Best()
			visited = false
		}
		isChecked := run.Reported == nil || len(run.Reported.Sequence) > 0
		if !visited && run.Column == bestColumn && run.Result != nil && run.Result.Objective == best && isChecked {
			rows = append(rows, newRunRow(r, run))
			visited = true
		}
	})
	return rows, err
}
