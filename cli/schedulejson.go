package cli

import (
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/report/plan"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// totalsJSON is what solve and evaluate both say of a sequence.
type totalsJSON struct {
	LateJobs  int            `json:"late_jobs"`
	SetupTime decimal.Number `json:"setup_time"`
}

func newTotalsJSON(p *plan.Plan) totalsJSON {
	totals := p.Totals()
	return totalsJSON{LateJobs: totals.Late, SetupTime: p.InUnits(totals.Setups)}
}

type stepJSON struct {
	Job        int            `json:"job"`
	Name       string         `json:"name"`
	Setup      decimal.Number `json:"setup"`
	Start      decimal.Number `json:"start"`
	Completion decimal.Number `json:"completion"`
	// Due is null for a job that has none.
	Due               *decimal.Number `json:"due"`
	Tardiness         decimal.Number  `json:"tardiness"`
	WeightedTardiness decimal.Number  `json:"weighted_tardiness"`
	Weight            decimal.Number  `json:"weight"`
	Release           *decimal.Number `json:"release,omitempty"`
	Family            string          `json:"family,omitempty"`
	SetupAt           string          `json:"setup_at,omitempty"`
	StartAt           string          `json:"start_at,omitempty"`
	CompletionAt      string          `json:"completion_at,omitempty"`
	DueAt             string          `json:"due_at,omitempty"`
	ReleaseAt         string          `json:"release_at,omitempty"`
}

func newStepsJSON(p *plan.Plan) (steps []stepJSON) {
	in := p.Instance
	for _, job := range p.Jobs {
		step := stepJSON{
			Job:               job.Job,
			Name:              job.Name,
			Setup:             p.InUnits(job.Setup),
			Start:             p.InUnits(job.Start),
			Completion:        p.InUnits(job.Completion),
			Tardiness:         p.InUnits(job.Tardiness),
			WeightedTardiness: inUnits(in, job.Cost),
			Weight:            decimal.Number{Units: in.Weights()[job.Job], Places: in.Data().WeightDecimals},
			Family:            job.Family,
			SetupAt:           table.Date(job.SetupAt).Full(),
			StartAt:           table.Date(job.StartAt).Full(),
			CompletionAt:      table.Date(job.CompletionAt).Full(),
			DueAt:             table.Date(job.DueAt).Full(),
			ReleaseAt:         table.Date(job.ReleaseAt).Full(),
		}
		if !job.HasNoDue {
			step.Due = new(p.InUnits(in.Due()[job.Job]))
		}
		if in.HasReleases() {
			step.Release = new(p.InUnits(in.Release()[job.Job]))
		}
		steps = append(steps, step)
	}
	return steps
}
