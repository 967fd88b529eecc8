package report

import (
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

const (
	bestColumns = "best $first_found_by best_2009 $first_found_by_2009 optimum"
	bestNote    = "first found by: of the algorithms that reached the best value, the one that needed the least CPU time to."
)

func bestCells(r *analysis.Results, in *analysis.Instance) []table.Cell {
	cells := make([]table.Cell, 5)
	isOptimum := in.Basis == analysis.PublishedOptimum || in.Basis == analysis.ProvedHere
	if best, column := in.Best(); column >= 0 {
		cells[0], cells[1] = table.Exact(in.InUnits(best)), table.Text(r.Algorithms[column].Name)
		cells[0].Best = isOptimum && best == in.Reference
	}
	if published := in.GetReference(); published != nil && published.Best_2009 != nil {
		cells[2], cells[3] = table.Int(*published.Best_2009), table.Text(published.FoundBy_2009)
	}
	if isOptimum {
		cells[4] = referenceCell(in)
	}
	return cells
}

func bestTable(r *analysis.Results) table.Table {
	return table.Table{
		Title: "best values", Columns: table.Columns("$instance tau r eta " + bestColumns + " reference $reference_kind bound"), Notes: []string{bestNote},
		Rows: func(yield func([]table.Cell)) error {
			for _, in := range r.Instances {
				yield(append(slices.Concat(instanceCells(in), bestCells(r, in)),
					referenceCell(in), table.Text(string(in.Basis)), table.Exact(in.InUnits(in.Bound()))))
			}
			return nil
		},
	}
}

// bestByClass has a table for each τ and R, with a group of rows for each η, as the 2009 paper does.
func bestByClass(r *analysis.Results) (tables []table.Table) {
	var order []analysis.ClassKey
	rows := map[analysis.ClassKey][][]table.Cell{}
	for _, class := range r.Classes {
		key := class.ClassKey
		if key.Eta = 0; rows[key] == nil {
			order = append(order, key)
		} else {
			rows[key] = append(rows[key], nil)
		}
		for _, in := range class.Instances {
			rows[key] = append(rows[key], append([]table.Cell{table.Text(in.Name), classCells(class.ClassKey)[2]}, bestCells(r, in)...))
		}
	}
	for _, key := range order {
		title := fmt.Sprintf("best values, %d jobs", key.Jobs)
		if key.Known {
			title += fmt.Sprintf(", τ = %v, R = %v", key.Tau, key.R)
		}
		tables = append(tables, table.Table{Title: title, Columns: table.Columns("$instance eta " + bestColumns), Rows: table.Fixed(rows[key])})
	}
	tables[len(tables)-1].Notes = []string{bestNote}
	return tables
}

// bestSequences returns each instance's best sequence in a form that evaluate checks,
// and those that beat a published value.
func bestSequences(r *analysis.Results) (all, records table.Table, err error) {
	var rows, recordRows [][]table.Cell
	var current *analysis.Instance
	var best int64
	var column int
	err = r.Runs(func(run analysis.Run) {
		in := run.Instance
		if in != current {
			current = in
			best, column = in.Best()
		}
		if run.Result == nil || run.Column != column || run.Result.Objective != best {
			return
		}
		column = -1 // one sequence an instance
		found := append(runCells(r, run), table.Exact(in.InUnits(best)))
		sequence := table.Text(spellSequence(run.Result.Sequence))
		rows = append(rows, append(slices.Clone(found), sequence))
		if published := in.GetReference(); published != nil && best < published.Value {
			recordRows = append(recordRows, append(found, table.Int(published.Value), sequence))
		}
	})
	all = table.Table{Name: "best-sequences", Columns: table.Columns("$instance $algorithm seed objective $sequence"), Rows: table.Fixed(rows)}
	records = table.Table{Columns: table.Columns("$instance $algorithm seed objective published $sequence"), Rows: table.Fixed(recordRows)}
	return all, records, err
}
