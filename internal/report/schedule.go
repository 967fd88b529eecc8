package report

import (
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/report/table"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Schedule returns a sequence laid out in time, in the user's units and with the user's job names.
func Schedule(in *problem.Instance, sequence []int) table.Table {
	t := scheduleFields(in).table("", in.Schedule(sequence))
	t.Name = "schedule"
	return t
}

func scheduleFields(in *problem.Instance) fields[problem.Step] {
	data := in.Data()
	asTime := withDecimals(data.TimeDecimals)
	asWeight := withDecimals(data.WeightDecimals)
	asCost := withDecimals(in.ObjectiveDecimals())

	var fs fields[problem.Step]
	if data.JobNames != nil {
		fs = append(fs, textField("name", func(s problem.Step) string { return in.JobName(s.Job) }))
	}
	return append(fs,
		intField("job", func(s problem.Step) int { return s.Job }),
		numberField("setup", func(s problem.Step) table.Cell { return asTime(s.Setup) }),
		numberField("start", func(s problem.Step) table.Cell { return asTime(s.Start) }),
		numberField("completion", func(s problem.Step) table.Cell { return asTime(s.Completion) }),
		numberField("due", func(s problem.Step) table.Cell { return asTime(data.Due[s.Job]) }),
		numberField("tardiness", func(s problem.Step) table.Cell { return asTime(s.Tardiness) }),
		numberField("weight", func(s problem.Step) table.Cell { return asWeight(data.Weights[s.Job]) }),
		numberField("weighted_tardiness", func(s problem.Step) table.Cell { return asCost(s.Cost) }),
	)
}

// withDecimals undoes the shift that made the user's values whole.
func withDecimals(places int) func(units int64) table.Cell {
	return func(units int64) table.Cell { return table.Exact(decimal.Number{Units: units, Places: places}) }
}
