package report

import (
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Schedule returns a sequence laid out in time, in the user's units and with the user's job names.
func Schedule(in *problem.Instance, sequence []int) table.Table {
	data := in.Data()
	t := table.Table{Name: "schedule", Columns: table.Columns("job setup start completion due tardiness weight weighted_tardiness")}
	if data.JobNames != nil {
		t.Columns = append(table.Columns("$name"), t.Columns...)
	}
	shifted := func(units int64, places int) table.Cell {
		return table.Exact(decimal.Number{Units: units, Places: places})
	}
	var rows [][]table.Cell
	for _, step := range in.Schedule(sequence) {
		var row []table.Cell
		if data.JobNames != nil {
			row = append(row, table.Text(in.JobName(step.Job)))
		}
		row = append(row, table.Int(step.Job))
		for _, time := range []int64{step.Setup, step.Start, step.Completion, data.Due[step.Job], step.Tardiness} {
			row = append(row, shifted(time, data.TimeDecimals))
		}
		rows = append(rows, append(row, shifted(data.Weights[step.Job], data.WeightDecimals), shifted(step.Cost, in.ObjectiveDecimals())))
	}
	t.Rows = table.Fixed(rows)
	return t
}
