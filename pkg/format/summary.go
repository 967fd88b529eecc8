package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

func (t *tables) details(c *converter, m moments) Details {
	jobs := t.jobs
	d := Details{Summary: t.summary(c, m), Unit: c.result, Start: jobs.startOnTheClock()}
	for _, column := range jobs.others {
		d.Others = append(d.Others, cmp.Or(jobs.headings[column].Title, jobs.titleOf(column)))
	}
	for job, r := range jobs.rows {
		details := JobDetails{
			Family:   jobs.cell(r, heading.Family).Text,
			Due:      m.of(heading.Due, job),
			Release:  m.of(heading.Release, job),
			HasNoDue: jobs.hasNoDue(jobs.cell(r, heading.Due)),
		}
		for _, column := range jobs.others {
			details.Others = append(details.Others, shownText(r.cell(column)))
		}
		d.Jobs = append(d.Jobs, details)
	}
	return d
}

func shownText(c cell.Cell) string {
	if c.Kind == cell.Unsaved {
		return ""
	}
	return strings.TrimSpace(c.Text + " " + c.Label)
}

func (s *settings) startOnTheClock() time.Time {
	if s.calendar == nil {
		return time.Time{}
	}
	return s.calendar.Start()
}

// summary says what was read, in a line on the jobs and one on the setups and the unit.
func (t *tables) summary(c *converter, m moments) string {
	jobs := t.jobs
	var roles []string
	for _, f := range jobFields {
		switch {
		case jobs.has(f) && f != heading.Setup:
			roles = append(roles, f.Key()+" from "+jobs.titleOf(jobs.columns[f])+jobs.describeValues(f, c, m))
		case f == heading.Weight:
			roles = append(roles, "weight 1")
		}
	}
	count := spelling.Count(len(jobs.rows), "job")
	if left := len(jobs.hidden.labels); left > 0 && jobs.Hidden == "skip" {
		count += fmt.Sprintf(", without %d hidden", left)
	}
	first := fmt.Sprintf("%s: %s: %s", jobs.sheet.at, count, strings.Join(roles, ", "))

	second := "no setups"
	if t.setups != nil {
		second = t.setups.describe(c)
	}
	switch {
	case c.result == 0:
		second += "; all times are taken to be in one unit"
	case jobs.calendar != nil && jobs.calendar.Pauses():
		second += "; times and tardiness count in " + timeunit.Name(c.result) + " of working time"
	default:
		second += "; times and tardiness count in " + timeunit.Name(c.result)
	}
	if jobs.calendar != nil {
		second += " from " + jobs.calendar.Start().Format("2006-01-02 15:04")
	}
	return first + "\n" + second
}

// describeValues says what a column holds, and how its first cell of an unusual kind was read.
func (t *jobTable) describeValues(f heading.Field, c *converter, m moments) string {
	if !slices.Contains(jobTimes, f) {
		return ""
	}
	var completed string
	if column, ok := t.completers[f]; ok {
		completed = " with " + t.titleOf(column)
	}
	for job, r := range t.rows {
		value := t.cell(r, f)
		if date := m.of(f, job); !date.IsZero() {
			read := date.Format("Mon 2 Jan 2006 15:04")
			return fmt.Sprintf("%s as dates (%s is %s)", completed, quote(value.Text), read)
		}
		length, err := value.Duration()
		hasOwnUnit := length.Unit != 0 && value.Label == "" || t.headingOf(f).Unit.HourFactor != 0
		if err != nil || !hasOwnUnit && !value.IsThousandsByMark() {
			continue
		}
		length, _ = c.length(value, t.headingOf(f).Unit, t.restate, f) // it has been read before
		return fmt.Sprintf("%s (%s is %s)", completed, quote(value.Text), spellLength(length.Amount, length.Unit))
	}
	return describeUnit(t.headingOf(f).Unit, c)
}

func spellLength(amount decimal.Number, unit time.Duration) string {
	if unit == 0 {
		return amount.String()
	}
	return amount.String() + " " + timeunit.Name(unit)
}

func describeUnit(unit heading.Unit, c *converter) string {
	switch {
	case unit.Length != 0 && unit.Piece != "":
		return " in " + unit.String() + " per " + unit.Piece
	case unit.Length != 0:
		return " in " + unit.String()
	case c.unit != 0:
		return " in " + timeunit.Name(c.unit)
	case c.bare != 0:
		return " in " + timeunit.Name(c.bare) + " (assumed)"
	}
	return ""
}

// describe says where the setups are, and what they go by.
func (t *setupTable) describe(c *converter) string {
	text := "setups between jobs from " + t.header.at.String()
	switch {
	case t.layout == perJob:
		text = "each job's setup from " + t.jobs.titleOf(t.jobs.columns[heading.Setup])
	case t.grid.isByFamily() && len(t.labels.labels) == 1:
		text = "setups of 1 family from " + t.header.at.String()
	case t.grid.isByFamily():
		text = fmt.Sprintf("setups between %d families from %s", len(t.labels.labels), t.header.at)
	}
	if t.timeColumn().hasBare || t.unit.Length != 0 {
		text += describeUnit(t.unit, c)
	}

	switch {
	case t.layout == byTarget:
		text += ", each whatever other came before"
	case t.layout == list || t.layout == perJob:
	case t.isTurned:
		text += ", a column being the one before"
	default:
		text += ", a row being the one before"
	}
	switch {
	case t.jobs.Current != "":
		text += ", starting from " + quote(t.jobs.Current)
	case !t.grid.hasStart:
		text += ", and none before the first job"
	}
	return text
}
