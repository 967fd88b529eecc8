package report

import (
	"math"
	"slices"
	"sync"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

const targetNote = "expected seconds: the CPU time of all runs, each until it is within target % of the reference " +
	"or ends, over the number that get there."

// targetRow is one algorithm's runs, set against one target.
type targetRow struct {
	analysis.Attainment
	instance, algorithm string
	// competes says that no other algorithm reached the target on more instances, so that the times compare.
	competes bool
}

func (r targetRow) score() float64 {
	if !r.competes {
		return math.NaN()
	}
	return r.ExpectedSeconds()
}

var targetFields = fields[targetRow]{
	numberField("target", func(r targetRow) table.Cell { return table.Digits(r.Target, 6) }),
	textField("algorithm", func(r targetRow) string { return r.algorithm }),
	intField("runs", func(r targetRow) int { return r.Runs }),
	intField("reached", func(r targetRow) int { return r.Reached }),
	numberField("expected_seconds", func(r targetRow) table.Cell { return table.Digits(r.ExpectedSeconds(), 3) }).
		markLowest(targetRow.score),
}

func targetRows(r *analysis.Results, instance string, group []analysis.Attainment) (rows []targetRow) {
	for _, a := range group {
		reachedMore := func(other analysis.Attainment) bool { return other.Instances > a.Instances }
		rows = append(rows, targetRow{
			Attainment: a,
			instance:   instance,
			algorithm:  r.Algorithms[a.Column].Name,
			competes:   !slices.ContainsFunc(group, reachedMore),
		})
	}
	return rows
}

func targetsTable(r *analysis.Results, targets []float64) table.Table {
	const instancesNote = "instances: those on which any does. A quick algorithm can have a low time from " +
		"the easy ones alone, so only those with the most instances can be marked as the best."
	fs := append(slices.Clip(targetFields), intField("instances", func(r targetRow) int { return r.Instances }))
	attainments := sync.OnceValues(func() ([][]analysis.Attainment, error) { return r.Attainments(targets, nil) })
	return table.Table{
		Title:   "expected time to a target",
		Caption: "Expected CPU time to come within a target percentage of the reference, with restarts.",
		Columns: fs.columns(),
		Notes:   []string{targetNote, instancesNote, r.ReferenceNote()},
		Rows: func(yield func([]table.Cell)) error {
			groups, err := attainments()
			for i, group := range groups {
				if i > 0 && len(group) > 1 {
					yield(nil)
				}
				for _, cells := range fs.groupCells(targetRows(r, "", group)) {
					yield(cells)
				}
			}
			return err
		},
	}
}

func targetsByInstanceTable(r *analysis.Results, targets []float64) table.Table {
	instance := textField("instance", func(r targetRow) string { return r.instance })
	fs := append(fields[targetRow]{instance}, targetFields...)
	return table.Table{
		Title:   "expected time to a target, by instance",
		Columns: fs.columns(),
		Notes:   []string{targetNote, r.ReferenceNote()},
		Rows: func(yield func([]table.Cell)) error {
			_, err := r.Attainments(targets, func(in *analysis.Instance, groups [][]analysis.Attainment) {
				for _, group := range groups {
					for _, cells := range fs.groupCells(targetRows(r, in.Name, group)) {
						yield(cells)
					}
				}
			})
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
	read := sync.OnceValues(func() (analysis.Curves, error) { return r.Curves(r.Columns()) })
	return table.Table{
		Title:   "mean gap and share of runs at the reference, over CPU time",
		Columns: curveFields.columns(),
		Rows: func(yield func([]table.Cell)) error {
			curves, err := read()
			for _, column := range r.Columns() {
				row := curveRow{Curves: &curves, algorithm: r.Algorithms[column].Name, column: column}
				for point, gap := range curves.Gap[column] {
					if !math.IsNaN(gap) || curves.Share[column][point] > 0 {
						row.point = point
						yield(curveFields.cells(row))
					}
				}
			}
			return err
		},
	}
}
