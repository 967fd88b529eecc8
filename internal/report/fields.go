package report

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// field is a table's column together with the way its cell is made from a row, so that the two stay in step.
type field[Row any] struct {
	table.Column
	cell func(Row) table.Cell
	// score, if set, ranks the rows of a group. Those with the lowest have this cell marked as the best.
	score func(Row) float64
	// needsBounds keeps it out of an experiment that has no verified bounds.
	needsBounds bool
}

func numberField[Row any](name string, cell func(Row) table.Cell) field[Row] {
	return field[Row]{Column: table.Column{Name: name}, cell: cell}
}

func intField[Row any, Int int | int32 | int64](name string, value func(Row) Int) field[Row] {
	return numberField(name, func(row Row) table.Cell { return table.Int(value(row)) })
}

func textField[Row any](name string, value func(Row) string) field[Row] {
	return field[Row]{
		Column: table.Column{Name: name, IsText: true},
		cell:   func(row Row) table.Cell { return table.Text(value(row)) },
	}
}

func boolField[Row any](name string, value func(Row) bool) field[Row] {
	return field[Row]{
		Column: table.Column{Name: name, IsText: true},
		cell:   func(row Row) table.Cell { return table.Bool(value(row)) },
	}
}

// bulky leaves a field out of LaTeX and web pages.
func (f field[Row]) bulky() field[Row] {
	f.Bulky = true
	return f
}

// withBounds marks a field that fields.of may leave out.
func (f field[Row]) withBounds() field[Row] {
	f.needsBounds = true
	return f
}

// markLowest marks a field's cell in the rows of a group that have the lowest score.
func (f field[Row]) markLowest(score func(Row) float64) field[Row] {
	f.score = score
	return f
}

// fields are a table's columns, in order.
type fields[Row any] []field[Row]

// of returns those that an experiment has.
func (fs fields[Row]) of(r *analysis.Results) fields[Row] {
	if r.HasVerifiedBounds() {
		return fs
	}
	return slices.DeleteFunc(slices.Clone(fs), func(f field[Row]) bool { return f.needsBounds })
}

func (fs fields[Row]) columns() []table.Column {
	columns := make([]table.Column, len(fs))
	for i, f := range fs {
		columns[i] = f.Column
	}
	return columns
}

func (fs fields[Row]) cells(row Row) []table.Cell {
	cells := make([]table.Cell, len(fs))
	for i := range fs {
		cells[i] = fs[i].cell(row)
	}
	return cells
}

// groupCells returns the cells of rows that compete with each other, with the best marked.
func (fs fields[Row]) groupCells(rows []Row) [][]table.Cell {
	cells := make([][]table.Cell, len(rows))
	for i, row := range rows {
		cells[i] = fs.cells(row)
	}
	if len(rows) < 2 {
		return cells
	}

	for place, f := range fs {
		if f.score == nil {
			continue
		}
		lowest := lowestScore(rows, f.score)
		for i, row := range rows {
			cells[i][place].Best = f.score(row) == lowest
		}
	}
	return cells
}

// lowestScore passes over NaN, the score of a row without runs, which min would return.
func lowestScore[Row any](rows []Row, score func(Row) float64) float64 {
	lowest := math.Inf(1)
	for _, row := range rows {
		if value := score(row); value < lowest {
			lowest = value
		}
	}
	return lowest
}

// table returns a table of one group of rows.
func (fs fields[Row]) table(title string, rows []Row) table.Table {
	return table.Table{Title: title, Columns: fs.columns(), Rows: table.Fixed(fs.groupCells(rows))}
}
