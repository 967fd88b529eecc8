package report

import (
	"math"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// instanceRow is one algorithm's runs on one instance.
type instanceRow struct {
	ofInstance
	ofMeasures
	runs *analysis.Cell
}

var instanceFields = fields[instanceRow]{
	textField("instance", instanceRow.instanceName),
	numberField("tau", instanceRow.tau),
	numberField("r", instanceRow.dueRange),
	numberField("eta", instanceRow.eta),
	textField("algorithm", func(r instanceRow) string { return r.algorithm }),
	intField("runs", func(r instanceRow) int { return r.Runs }),
	numberField("best", instanceRow.best).
		markLowest(func(r instanceRow) float64 { return r.runs.Lowest() }),
	numberField("mean", func(r instanceRow) table.Cell { return r.statistic(r.runs.Mean()) }).
		markLowest(func(r instanceRow) float64 { return r.runs.Mean() }),
	numberField("sd", func(r instanceRow) table.Cell { return r.statistic(r.runs.SD()) }),
	numberField("median", func(r instanceRow) table.Cell { return r.statistic(r.runs.Median()) }),
	intField("hits", func(r instanceRow) int { return r.Hits }),
	numberField("gap", func(r instanceRow) table.Cell { return percent(r.Gap) }),
	numberField("reference", instanceRow.reference),
	numberField("bound_gap", instanceRow.boundGap).withBounds(),
	numberField("verified_bound", instanceRow.verifiedBound).withBounds().bulky(),
	textField("reference_kind", instanceRow.referenceKind).bulky(),
	intField("proofs", func(r instanceRow) int { return r.Proofs }).bulky(),
	numberField("cpu_seconds", instanceRow.cpuSeconds).bulky(),
	intField("missing", func(r instanceRow) int { return r.Missing }).bulky(),
	intField("failed", func(r instanceRow) int { return r.Failed }).bulky(),
}

func (r instanceRow) best() table.Cell {
	if r.Runs == 0 {
		return table.Cell{}
	}
	if lowest := r.runs.Lowest(); lowest != float64(r.runs.Objectives[0]) {
		return r.statistic(lowest) // a reported mean
	}
	return r.inUnits(r.runs.Objectives[0])
}

// statistic shows a value in the user's units, with one decimal more than the objectives have.
func (r instanceRow) statistic(value float64) table.Cell {
	decimals := int(r.instance.Decimals)
	return table.Float(value/math.Pow10(decimals), int8(decimals+1))
}

func instanceRows(r *analysis.Results, in *analysis.Instance) []instanceRow {
	rows := make([]instanceRow, len(r.Algorithms))
	for column := range rows {
		rows[column] = instanceRow{
			ofInstance: newOfInstance(in),
			ofMeasures: newOfMeasures(r, []*analysis.Instance{in}, column),
			runs:       &in.Cells[column],
		}
	}
	return rows
}

func instancesTable(r *analysis.Results) table.Table {
	fs := instanceFields.of(r)
	return table.Table{
		Title:   "results by instance",
		Caption: "Objectives of each algorithm's runs on each instance.",
		Columns: fs.columns(),
		Notes:   referenceNotes(r, proofsNote),
		Rows: func(yield func([]table.Cell)) error {
			for _, in := range r.Instances {
				for _, cells := range fs.groupCells(instanceRows(r, in)) {
					yield(cells)
				}
			}
			return nil
		},
	}
}
