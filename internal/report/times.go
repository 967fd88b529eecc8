package report

import (
	"math"
	"slices"
	"sync"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// defaultTargets are percentages above the reference.
var defaultTargets = []float64{10, 5, 1, 0.1, 0}

const targetNote = "expected seconds: the CPU time of all runs, each until it is within target % of the reference " +
	"or ends, over the number that get there. instances: those on which any does."

func targetsTable(r *analysis.Results, targets []float64) table.Table {
	if len(targets) == 0 {
		targets = defaultTargets
	}
	expected := analysis.Attainment.ExpectedSeconds
	fs := fields[analysis.Attainment]{
		numberField("target", func(a analysis.Attainment) table.Cell { return table.Digits(a.Target, 6) }),
		textField("algorithm", func(a analysis.Attainment) string { return r.Algorithms[a.Column].Name }),
		intField("runs", func(a analysis.Attainment) int { return a.Runs }),
		intField("reached", func(a analysis.Attainment) int { return a.Reached }),
		intField("instances", func(a analysis.Attainment) int { return a.Instances }),
		numberField("expected_seconds", func(a analysis.Attainment) table.Cell { return table.Digits(expected(a), 3) }).
			markLowest(expected),
	}
	attainments := sync.OnceValues(func() ([][]analysis.Attainment, error) { return r.Attainments(targets) })
	return table.Table{
		Title:   "expected time to a target",
		Caption: "Expected CPU time to come within a target percentage of the reference, with restarts.",
		Columns: fs.columns(),
		Notes:   []string{targetNote, r.ReferenceNote()},
		Rows: func(yield func([]table.Cell)) error {
			groups, err := attainments()
			for i, group := range groups {
				if i > 0 && len(group) > 1 {
					yield(nil)
				}
				for _, cells := range fs.groupCells(group) {
					yield(cells)
				}
			}
			return err
		},
	}
}

// curveRow is one algorithm at one time.
type curveRow struct {
	*analysis.Curves
	algorithm     string
	column, point int
}

var curveFields = fields[curveRow]{
	textField("algorithm", func(r curveRow) string { return r.algorithm }),
	numberField("cpu_seconds", func(r curveRow) table.Cell { return table.Digits(r.Seconds[r.point], 3) }),
	numberField("gap", func(r curveRow) table.Cell { return percent(r.Gap[r.column][r.point]) }),
	numberField("gap_low", func(r curveRow) table.Cell { return percent(r.Low[r.column][r.point]) }),
	numberField("gap_high", func(r curveRow) table.Cell { return percent(r.High[r.column][r.point]) }),
	numberField("share", func(r curveRow) table.Cell { return percent(r.Share[r.column][r.point]) }),
}

// curvesTable has the values of the two figures over time.
func curvesTable(r *analysis.Results) table.Table {
	ownColumns := slices.DeleteFunc(r.Columns(), func(column int) bool { return r.Algorithms[column].IsReported() })
	read := sync.OnceValues(func() (analysis.Curves, error) { return r.Curves(r.Finished(ownColumns), ownColumns) })
	return table.Table{
		Title:   "mean gap and share of runs at the reference, over CPU time",
		Columns: curveFields.columns(),
		Rows: func(yield func([]table.Cell)) error {
			curves, err := read()
			for _, column := range ownColumns {
				for point, gap := range curves.Gap[column] {
					if !math.IsNaN(gap) || curves.Share[column][point] > 0 {
						row := curveRow{Curves: &curves, algorithm: r.Algorithms[column].Name, column: column, point: point}
						yield(curveFields.cells(row))
					}
				}
			}
			return err
		},
	}
}
