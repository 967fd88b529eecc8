// Package report makes an experiment's tables, and the folder and page that gather them with its figures.
package report

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// TableNames lists the tables of an experiment.
var TableNames = []string{"runs", "instances", "classes", "summary", "best", "traces", "failures", "logs"}

// CheckTableName returns an error unless name is among TableNames.
func CheckTableName(name string) error {
	if !slices.Contains(TableNames, name) {
		return spelling.Unknown("table", name, TableNames)
	}
	return nil
}

// Tables returns one of TableNames, laid out for a format: best is several tables for people.
func Tables(r *analysis.Results, name string, format table.Format) []table.Table {
	var tables []table.Table
	if name == "best" && format.ForPeople() {
		tables = bestByClass(r)
	} else {
		build := map[string]func(*analysis.Results) table.Table{
			"runs": runsTable, "instances": instancesTable, "classes": classesTable, "summary": summaryTable,
			"best": bestTable, "traces": tracesTable, "failures": failuresTable, "logs": logsTable,
		}[name]
		tables = []table.Table{build(r)}
	}
	for i := range tables {
		tables[i].Name, tables[i].Title = name, r.Matrix.Name+": "+tables[i].Title
	}
	last := &tables[len(tables)-1]
	last.Notes = append(last.Notes, r.Warnings()...)
	return tables
}

func classCells(key analysis.ClassKey) []table.Cell {
	if !key.Known {
		return make([]table.Cell, 3)
	}
	return []table.Cell{table.Digits(key.Tau, 6), table.Digits(key.R, 6), table.Digits(key.Eta, 6)}
}

func instanceCells(in *analysis.Instance) []table.Cell {
	return append([]table.Cell{table.Text(in.Name)}, classCells(in.Key())...)
}

func referenceCell(in *analysis.Instance) table.Cell {
	if in.Basis == analysis.NoBasis {
		return table.Cell{}
	}
	return table.Exact(in.InUnits(in.Reference))
}

// markBest marks, in one column of a group of rows, the cells whose score is the lowest.
func markBest(rows [][]table.Cell, column int, scores []float64) {
	lowest := math.Inf(1)
	for _, score := range scores {
		if score < lowest {
			lowest = score
		}
	}
	for i, score := range scores {
		rows[i][column].Best = score == lowest && len(rows) > 1
	}
}

func columnOf(t table.Table, name string) int {
	return slices.IndexFunc(t.Columns, func(c table.Column) bool { return c.Name == name })
}

func instancesTable(r *analysis.Results) table.Table {
	t := table.Table{
		Title: "results by instance", Notes: []string{r.ReferenceNote()},
		Columns: table.Columns("$instance tau r eta $algorithm runs best mean sd median hits gap reference ~$reference_kind ~proofs ~cpu_seconds ~missing ~failed"),
	}
	t.Rows = func(yield func([]table.Cell)) error {
		for _, in := range r.Instances {
			var rows [][]table.Cell
			var bests, means []float64
			for column, algorithm := range r.Algorithms {
				cell, m := &in.Cells[column], analysis.Measure([]*analysis.Instance{in}, column)
				best, lowest := table.Cell{}, math.NaN()
				if m.Runs > 0 {
					best, lowest = table.Exact(in.InUnits(cell.Objectives[0])), float64(cell.Objectives[0])
				}
				inUnits := func(value float64) table.Cell {
					return table.Float(value/math.Pow10(int(in.Decimals)), int8(in.Decimals+1))
				}
				rows = append(rows, append(instanceCells(in),
					table.Text(algorithm.Name), table.Int(m.Runs), best, inUnits(cell.Mean()), inUnits(cell.SD()), inUnits(cell.Median()),
					table.Int(m.Hits), table.Float(m.Gap, 2), referenceCell(in), table.Text(string(in.Basis)),
					table.Int(m.Proofs), table.Digits(m.CPUSeconds, 3), table.Int(m.Missing), table.Int(m.Failed)))
				bests, means = append(bests, lowest), append(means, cell.Mean())
			}
			markBest(rows, columnOf(t, "best"), bests)
			markBest(rows, columnOf(t, "mean"), means)
			for _, row := range rows {
				yield(row)
			}
		}
		return nil
	}
	return t
}

const (
	measureColumns = "$algorithm instances runs gap sum_gap hits proofs zero_runs cpu_seconds"
	countColumns   = " ~missing ~failed ~$reference_kind"
	measureNote    = "gap, sum gap: % above the reference. hits: runs at it. zero runs: those with reference 0, not in gap. cpu seconds: per run."
)

// measureRows returns a row for each algorithm, in the columns of t.
func measureRows(r *analysis.Results, t table.Table, instances []*analysis.Instance, lead []table.Cell) (rows [][]table.Cell) {
	basis := analysis.NoBasis
	for _, in := range instances {
		if basis == analysis.NoBasis {
			basis = in.Basis
		} else if in.Basis != basis && in.Basis != analysis.NoBasis {
			basis = "mixed"
		}
	}
	scores := map[string][]float64{}
	for column, algorithm := range r.Algorithms {
		m := analysis.Measure(instances, column)
		row := append(slices.Clone(lead), table.Text(algorithm.Name), table.Int(m.Instances), table.Int(m.Runs), table.Float(m.Gap, 2),
			table.Float(m.SumGap, 2), table.Int(m.Hits), table.Int(m.Proofs), table.Int(m.ZeroRuns), table.Digits(m.CPUSeconds, 3))
		if columnOf(t, "improvement_over_atcs") >= 0 {
			row, scores["improvement_over_atcs"] = append(row, table.Float(m.Improvement, 2)), append(scores["improvement_over_atcs"], -m.Improvement)
		}
		rows = append(rows, append(row, table.Int(m.Missing), table.Int(m.Failed), table.Text(string(basis))))
		scores["gap"], scores["sum_gap"] = append(scores["gap"], m.Gap), append(scores["sum_gap"], m.SumGap)
	}
	for name, values := range scores {
		markBest(rows, columnOf(t, name), values)
	}
	return rows
}

func classesTable(r *analysis.Results) table.Table {
	t := table.Table{Title: "results by class", Columns: table.Columns("tau r eta jobs " + measureColumns + countColumns), Notes: []string{measureNote, r.ReferenceNote()}}
	t.Rows = func(yield func([]table.Cell)) error {
		for i, class := range r.Classes {
			if i > 0 && len(r.Algorithms) > 1 {
				yield(nil)
			}
			for _, row := range measureRows(r, t, class.Instances, append(classCells(class.ClassKey), table.Int(class.Jobs))) {
				yield(row)
			}
		}
		return nil
	}
	return t
}

func summaryTable(r *analysis.Results) table.Table {
	t := table.Table{Title: "summary", Columns: table.Columns(measureColumns + " improvement_over_atcs" + countColumns), Notes: []string{measureNote, r.ReferenceNote()}}
	t.Rows = table.Fixed(measureRows(r, t, r.Instances, nil))
	return t
}
