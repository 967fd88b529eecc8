package report

import (
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/report/plan"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// Schedule returns a plan's jobs in order, in the user's units and with the user's names and further columns.
// If there are dates, the same times as numbers are bulky.
func Schedule(p *plan.Plan) table.Table {
	t := scheduleFields(p).table("", p.Jobs)
	t.Name = "schedule"
	return t
}

func scheduleFields(p *plan.Plan) fields[plan.Job] {
	var labels, family fields[plan.Job]
	if p.Instance.Data().JobNames != nil {
		labels = append(labels, textField("name", func(j plan.Job) string { return j.Name }))
	}
	labels = append(labels, intField("job", func(j plan.Job) int { return j.Job }))
	if slices.ContainsFunc(p.Jobs, func(j plan.Job) bool { return j.Family != "" }) {
		family = append(family, textField("family", func(j plan.Job) string { return j.Family }))
	}

	all := slices.Concat(labels, numberFields(p), family)
	if p.Calendar != nil {
		all = slices.Concat(labels, family, dateFields(p), numberFields(p))
	}
	for i, title := range p.Others {
		for slices.ContainsFunc(all, func(f field[plan.Job]) bool { return f.Name == title }) {
			title += " (given)"
		}
		all = append(all, textField(title, func(j plan.Job) string { return j.Others[i] }))
	}
	return all
}

func dateFields(p *plan.Plan) (fs fields[plan.Job]) {
	add := func(name string, date func(plan.Job) time.Time) {
		f := numberField(name, func(j plan.Job) table.Cell { return table.Date(date(j)) })
		f.IsText = true
		fs = append(fs, f)
	}
	if p.Instance.HasSetups() {
		add("setup_at", func(j plan.Job) time.Time { return j.SetupAt })
	}
	add("start_at", func(j plan.Job) time.Time { return j.StartAt })
	add("completion_at", func(j plan.Job) time.Time { return j.CompletionAt })
	add("due_at", func(j plan.Job) time.Time { return j.DueAt })
	if slices.ContainsFunc(p.Jobs, func(j plan.Job) bool { return !j.ReleaseAt.IsZero() }) {
		add("release_at", func(j plan.Job) time.Time { return j.ReleaseAt })
	}
	return fs
}

func numberFields(p *plan.Plan) fields[plan.Job] {
	in := p.Instance
	length := func(name string, units func(plan.Job) int64) field[plan.Job] {
		return numberField(name, func(j plan.Job) table.Cell { return table.Exact(p.InUnits(units(j))) })
	}
	moment := func(f field[plan.Job]) field[plan.Job] {
		f.Bulky = p.Calendar != nil
		return f
	}
	due := func(j plan.Job) table.Cell {
		if j.HasNoDue {
			return table.Cell{}
		}
		return table.Exact(p.InUnits(in.Due()[j.Job]))
	}

	fs := fields[plan.Job]{
		length("setup", func(j plan.Job) int64 { return j.Setup }),
		moment(length("start", func(j plan.Job) int64 { return j.Start })),
		moment(length("completion", func(j plan.Job) int64 { return j.Completion })),
		moment(numberField("due", due)),
		length("tardiness", func(j plan.Job) int64 { return j.Tardiness }),
		numberField("weight", func(j plan.Job) table.Cell {
			return table.Exact(decimal.Number{Units: in.Weights()[j.Job], Places: in.Data().WeightDecimals})
		}),
		numberField("weighted_tardiness", func(j plan.Job) table.Cell {
			return table.Exact(decimal.Number{Units: j.Cost, Places: in.ObjectiveDecimals()})
		}),
	}
	if in.HasReleases() {
		fs = append(fs, moment(length("release", func(j plan.Job) int64 { return in.Release()[j.Job] })))
	}
	return fs
}
