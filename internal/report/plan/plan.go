// Package plan puts a sequence on the calendar, with what its file says of each job.
package plan

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/calendar"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Plan is a sequence laid out in time.
type Plan struct {
	Instance *problem.Instance
	Jobs     []Job
	// Others head each job's further cells.
	Others []string
	// Calendar is nil if the plan has no dates.
	Calendar *calendar.Calendar
	// unit is the user's, or 0 if that is not known.
	unit time.Duration
}

// Job is a job's place in a plan.
type Job struct {
	problem.Step
	Name, Family string
	Others       []string
	HasNoDue     bool
	// The dates are zero if the plan has none, or the job no such date. A setup ends when processing starts.
	SetupAt, StartAt, CompletionAt, DueAt, ReleaseAt time.Time
}

// New takes the options with which the instance was read, and the details that came of that.
func New(in *problem.Instance, sequence []int, options format.Options, details format.Details) (*Plan, error) {
	p := &Plan{Instance: in, Others: details.Others, unit: details.Unit}
	if !details.Start.IsZero() && details.Unit != 0 {
		var err error
		p.Calendar, err = calendar.New(details.Start, options.Shifts, options.Closed)
		if err != nil {
			return nil, err
		}
	}

	for _, step := range in.Schedule(sequence) {
		var of format.JobDetails
		if details.Jobs != nil {
			of = details.Jobs[step.Job]
		}
		job := Job{Step: step, Name: in.JobName(step.Job), Family: of.Family, Others: of.Others, HasNoDue: of.HasNoDue}
		if p.Calendar != nil {
			p.date(&job, of)
		}
		p.Jobs = append(p.Jobs, job)
	}
	if p.Calendar != nil && p.Last().CompletionAt.IsZero() {
		return nil, fmt.Errorf("the plan would end after the year %d; are its times in the right unit?", lastYear)
	}
	return p, nil
}

const lastYear = 9999

func (p *Plan) date(job *Job, of format.JobDetails) {
	job.SetupAt = p.at(job.Start-job.Setup, p.Calendar.Beginning)
	job.StartAt = p.at(job.Start, p.Calendar.Beginning)
	job.CompletionAt = p.at(job.Completion, p.Calendar.End)

	job.DueAt, job.ReleaseAt = of.Due, of.Release
	if job.DueAt.IsZero() && !job.HasNoDue {
		job.DueAt = p.at(p.Instance.Due()[job.Job], p.Calendar.End)
	}
	if release := p.Instance.Release()[job.Job]; job.ReleaseAt.IsZero() && release > 0 {
		job.ReleaseAt = p.at(release, p.Calendar.Beginning)
	}

	// A job that takes no time need not wait for the next shift, unless it cannot begin before that.
	if p.Seconds(job.Completion) == p.Seconds(job.Start) {
		if job.Start == 0 || job.CompletionAt.Before(job.ReleaseAt) {
			job.CompletionAt = job.StartAt
		}
		job.StartAt = job.CompletionAt
		if job.Setup == 0 {
			job.SetupAt = job.StartAt
		}
	}
}

// at returns the date of a time, or the zero date if that has no year of four digits.
func (p *Plan) at(units int64, convert func(calendar.Seconds) time.Time) time.Time {
	date := convert(p.Seconds(units))
	if date.Year() < 1 || date.Year() > lastYear {
		return time.Time{}
	}
	return date
}

// Seconds converts a time of the instance, whose unit must be known.
func (p *Plan) Seconds(units int64) calendar.Seconds {
	const longest = 1e12 // more than there are until the last year
	seconds := p.InUnits(units).Float() * p.unit.Seconds()
	return calendar.Seconds(math.Round(max(-longest, min(seconds, longest))))
}

// InUnits converts a time of the instance to the user's unit.
func (p *Plan) InUnits(units int64) decimal.Number {
	return decimal.Number{Units: units, Places: p.Instance.Data().TimeDecimals}
}

// Last returns the last job.
func (p *Plan) Last() Job { return p.Jobs[len(p.Jobs)-1] }

// Totals are sums over a plan's jobs, in the instance's whole numbers.
type Totals struct {
	Late                              int
	Cost, MostLate, Setups, Busy, End int64
}

// Totals adds them up.
func (p *Plan) Totals() Totals {
	t := Totals{End: p.Last().Completion}
	for _, job := range p.Jobs {
		if job.Tardiness > 0 {
			t.Late++
		}
		t.Cost += job.Cost
		t.MostLate = max(t.MostLate, job.Tardiness)
		t.Setups += job.Setup
		t.Busy += job.Setup + job.Completion - job.Start
	}
	return t
}

// Summary says in a line how many jobs are late, and where the time goes.
func (p *Plan) Summary() string {
	t := p.Totals()
	parts := []string{fmt.Sprintf("%d of %d jobs late", t.Late, len(p.Jobs))}
	if t.Late > 0 {
		parts[0] += ", by up to " + p.spell(t.MostLate)
	}
	if p.Instance.HasSetups() {
		share := 100 * float64(t.Setups) / float64(max(1, t.Busy))
		parts = append(parts, fmt.Sprintf("setups take %s (%.1f%% of the work)", p.spell(t.Setups), share))
	}
	if t.End > t.Busy {
		parts = append(parts, "the machine waits "+p.spell(t.End-t.Busy))
	}
	if p.Calendar != nil {
		parts = append(parts, "ends "+p.Last().CompletionAt.Round(time.Minute).Format("Mon 2006-01-02 15:04"))
	}
	return strings.Join(parts, "; ")
}

// spell writes a length of time as a planner would say it.
func (p *Plan) spell(units int64) string {
	if p.unit == 0 {
		return p.InUnits(units).String()
	}
	seconds := p.Seconds(units)
	minutes := (seconds + 30) / 60
	switch {
	case seconds < 600 && seconds%60 != 0:
		return fmt.Sprintf("%d s", seconds)
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	case minutes%60 == 0:
		return fmt.Sprintf("%d h", minutes/60)
	}
	return fmt.Sprintf("%d h %d min", minutes/60, minutes%60)
}
