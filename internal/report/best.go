package report

import (
	"fmt"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// bestRow is the best that was found for an instance.
type bestRow struct {
	ofInstance
	hasRuns   bool
	objective int64
	foundBy   string
}

func newBestRow(r *analysis.Results, in *analysis.Instance) bestRow {
	row := bestRow{ofInstance: newOfInstance(in)}
	if objective, column := in.Best(); column >= 0 {
		row.hasRuns = true
		row.objective = objective
		row.foundBy = r.Algorithms[column].Name
	}
	return row
}

var bestFields = fields[bestRow]{
	textField("instance", bestRow.instanceName),
	numberField("tau", bestRow.tau),
	numberField("r", bestRow.dueRange),
	numberField("eta", bestRow.eta),
	numberField("best", bestRow.best),
	textField("first_found_by", bestRow.firstFoundBy),
	numberField("best_2009", bestRow.best2009),
	textField("first_found_by_2009", bestRow.firstFoundBy2009),
	numberField("optimum", bestRow.optimum),
	numberField("reference", bestRow.reference),
	textField("reference_kind", bestRow.referenceKind),
	numberField("bound", func(r bestRow) table.Cell { return r.inUnits(r.instance.Bound()) }),
	numberField("verified_bound", bestRow.verifiedBound).withBounds(),
	numberField("gap", bestRow.gap).withBounds(),
	numberField("bound_gap", bestRow.boundGap).withBounds(),
}

// bestBetweenFields are for people, and a benchmark whose optima lie between a bound and a best known value.
var bestBetweenFields = fields[bestRow]{
	textField("instance", bestRow.instanceName),
	numberField("best", bestRow.best),
	textField("first_found_by", bestRow.firstFoundBy),
	numberField("reference", bestRow.reference),
	numberField("gap", bestRow.gap),
	numberField("verified_bound", bestRow.verifiedBound),
	numberField("bound_gap", bestRow.boundGap),
}

var bestByClassFields = fields[bestRow]{
	textField("instance", bestRow.instanceName),
	numberField("eta", bestRow.eta),
	numberField("best", bestRow.best),
	textField("first_found_by", bestRow.firstFoundBy),
	numberField("best_2009", bestRow.best2009),
	textField("first_found_by_2009", bestRow.firstFoundBy2009),
	numberField("optimum", bestRow.optimum),
}

const bestNote = "first found by: of the algorithms that reached the best value, " +
	"the one that needed the least CPU time to."

// best is marked if it is known to be optimal.
func (r bestRow) best() table.Cell {
	if !r.hasRuns {
		return table.Cell{}
	}
	cell := r.inUnits(r.objective)
	cell.Best = r.optimumIsKnown() && r.objective == r.instance.Reference
	return cell
}

func (r bestRow) gap() table.Cell {
	if !r.hasRuns {
		return table.Cell{}
	}
	return r.gapOf(float64(r.objective))
}

func (r bestRow) boundGap() table.Cell {
	if !r.hasRuns {
		return table.Cell{}
	}
	return percent(r.instance.BoundGap(float64(r.objective)))
}

func (r bestRow) firstFoundBy() string { return r.foundBy }

func (r bestRow) optimumIsKnown() bool { return r.instance.Basis.IsOptimum() }

func (r bestRow) optimum() table.Cell {
	if !r.optimumIsKnown() {
		return table.Cell{}
	}
	return r.reference()
}

func (r bestRow) isIn2009Paper() bool {
	published := r.instance.GetReference()
	return published != nil && published.Best_2009 != nil
}

func (r bestRow) best2009() table.Cell {
	if !r.isIn2009Paper() {
		return table.Cell{}
	}
	return table.Int(r.instance.GetReference().GetBest_2009())
}

func (r bestRow) firstFoundBy2009() string {
	if !r.isIn2009Paper() {
		return ""
	}
	return r.instance.GetReference().GetFoundBy_2009()
}

func bestTable(r *analysis.Results, format table.Format) table.Table {
	fs, notes := bestFields.of(r), []string{bestNote}
	if format.ForPeople() {
		fs, notes = bestBetweenFields, referenceNotes(r, bestNote, "A best value is in bold if it is optimal.")
	}
	return table.Table{
		Title:   "best values",
		Columns: fs.columns(),
		Notes:   notes,
		Rows: func(yield func([]table.Cell)) error {
			for _, in := range r.Instances {
				yield(fs.cells(newBestRow(r, in)))
			}
			return nil
		},
	}
}

// bestByClass has a table for each τ and R, with a group of rows for each η, as the 2009 paper does.
func bestByClass(r *analysis.Results) []table.Table {
	var order []analysis.ClassKey
	rows := map[analysis.ClassKey][][]table.Cell{}
	for _, class := range r.Classes {
		key := class.ClassKey
		key.Eta = 0
		if _, begun := rows[key]; begun {
			rows[key] = append(rows[key], nil)
		} else {
			order = append(order, key)
		}
		for _, in := range class.Instances {
			rows[key] = append(rows[key], bestByClassFields.cells(newBestRow(r, in)))
		}
	}

	tables := make([]table.Table, len(order))
	for i, key := range order {
		title := fmt.Sprintf("best values, %d jobs", key.Jobs)
		if key.Known {
			title += fmt.Sprintf(", τ = %v, R = %v", key.Tau, key.R)
		}
		tables[i] = table.Table{Title: title, Columns: bestByClassFields.columns(), Rows: table.Fixed(rows[key])}
	}
	tables[len(tables)-1].Notes = []string{bestNote}
	return tables
}
