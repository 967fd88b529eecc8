package format

import (
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// warnOfOddities says what could be read, but may not be what was meant.
func (t *tables) warnOfOddities(in *problem.Instance, c *converter, m moments) {
	t.jobs.warnOfHidden()
	t.jobs.warnOfThousands()
	t.jobs.warnOfProcessing(in)
	t.jobs.warnOfRate(c.result)
	t.jobs.warnOfMissingDueDates()
	t.jobs.warnOfNumbersForDates(in, m)
	if t.setups != nil {
		t.setups.warnOfOddities(t.setupNotes)
	}
}

func (t *jobTable) warnOfHidden() {
	if names := t.hidden.labels; len(names) > 0 && t.Hidden == "" {
		t.warnf(t.sheet.at, "read %s (%s) that the sheet hides, filters out or strikes through; "+
			"--hidden skip leaves out such rows",
			spelling.Count(len(names), "hidden row"), listOf(quoted(names), "and"))
	}
	for _, f := range jobFields {
		if t.has(f) && t.headingOf(f).Chosen == "" && t.sheet.hidesColumn != nil && t.sheet.hidesColumn(t.columns[f]) {
			title := t.headingOf(f).Title
			t.warnf(t.header.at, "the %s is read from the hidden column %s; %s leaves it out",
				f, quote(title), ignore(title))
		}
	}
}

func (t *jobTable) warnOfThousands() {
	for _, r := range t.rows {
		for _, f := range numberFields {
			c := t.cell(r, f)
			if t.Decimal == "" && c.IsThousandsByMark() {
				number, _ := c.Number() // it has been read before
				t.warnf(r.at, "%s is read as %s, and the like of it alike; --decimal says which mark is for fractions",
					quote(c.Text), number)
				return
			}
		}
	}
}

// minutesAsFraction matches a number that someone may have typed for hours and minutes.
var minutesAsFraction = regexp.MustCompile(`^\d+[.,][0-5]\d$`)

func (t *jobTable) warnOfProcessing(in *problem.Instance) {
	title, cells := t.titleOf(t.columns[heading.Processing]), t.filledIn(t.columns[heading.Processing])
	if slices.Max(in.Processing()) == 0 {
		t.warnf(t.header.at, "every time under %s is 0; if they are formulas, have a spreadsheet program work them out",
			title)
	}
	hasClocks := slices.ContainsFunc(cells, func(c cell.Cell) bool { return strings.Contains(c.Text, ":") })
	i := slices.IndexFunc(cells, func(c cell.Cell) bool { return minutesAsFraction.MatchString(c.Text) })
	if hasClocks && i >= 0 && t.headingOf(heading.Processing).Unit.HourFactor == 0 {
		t.warnf(t.header.at, "%s under %s is read as a decimal fraction; if it is hours and minutes, give %s",
			cells[i].Text, title, t.restate(heading.Processing, "h.mm"))
	}
}

func (t *jobTable) warnOfRate(unit time.Duration) {
	if !t.has(heading.Weight) {
		return
	}
	h := t.headingOf(heading.Weight)
	if h.Unit.Per != 0 && unit != 0 && h.Unit.Per != unit {
		t.warnf(t.header.at, "%s is per %s, but tardiness counts in %s; the best sequence is the same, "+
			"but the objective is no cost", quote(h.Title), timeunit.Name(h.Unit.Per), timeunit.Name(unit))
	}
}

func (t *jobTable) warnOfMissingDueDates() {
	var without []string
	minusOnes, negatives := 0, 0
	for job, r := range t.rows {
		c := t.cell(r, heading.Due)
		number, _ := c.Number() // a date is not negative
		switch {
		case t.hasNoDue(c):
			without = append(without, t.names.labels[job])
		case number == decimal.Number{Units: -1}:
			minusOnes++
		case number.Units < 0:
			negatives++
		}
	}

	if len(without) > 0 {
		t.warnf(t.header.at, "%s with no due date, and so never late: %s",
			spelling.Count(len(without), "job"), listOf(quoted(without), "and"))
	}
	if minusOnes > 0 && negatives == 0 && t.NoDue == "" {
		t.warnf(t.header.at, "a due date of -1 is taken as late from the start (%d of %d jobs); "+
			`if it means "none", give --no-due=-1`, minusOnes, len(t.rows))
	}
}

// warnOfNumbersForDates notices dates that are not read as dates, and numbers among those that are.
func (t *jobTable) warnOfNumbersForDates(in *problem.Instance, m moments) {
	var numbers []cell.Cell
	hasClocks := false
	for job, r := range t.rows {
		c, ok := t.momentCell(r, heading.Due)
		if ok && m.of(heading.Due, job).IsZero() {
			length, _ := c.Duration() // it has been read before
			numbers, hasClocks = append(numbers, c), hasClocks || length.ClockParts > 0
		}
	}
	if len(numbers) == 0 {
		return
	}

	isNoDate := func(c cell.Cell) bool {
		date, ok := c.NumberAsDate()
		return !ok || date.Year() < 2000 || date.Year() > 2100
	}
	const start = `--start "2026-01-05 08:00"`
	title, hasUnit := t.titleOf(t.columns[heading.Due]), t.headingOf(heading.Due).Unit.Length != 0
	switch {
	case m[heading.Due] != nil:
		t.warnf(t.header.at, "%s has both dates and times such as %s, which count from the start",
			title, quote(numbers[0].Text))
	case !slices.ContainsFunc(numbers, isNoDate) && slices.Min(in.Due()) >= in.Horizon():
		t.warnf(t.header.at, "no job can be late, and no due date is a date, though numbers such as %s look like "+
			"a spreadsheet's; they are read as dates if they are near %s and their heading has no unit",
			numbers[0].Text, start)
	case hasClocks && !hasUnit && t.calendar == nil:
		t.warnf(t.header.at, "times under %s count from the machine's start; if they are times of day, give %s",
			title, start)
	case t.DueAt != "":
		t.warn(t.header.at, "no due date is a date, so --due-at changes nothing")
	}
}

func (t *setupTable) warnOfOddities(notes []note) {
	s := t.jobs.settings
	for _, n := range append(notes, note{at: t.header.at, text: t.corner().Title}) {
		if heading.SaysNoTimes(n.text) {
			s.warnf(n.at, "the setups are read as times, though %s speaks of something else; "+
				"--setups none leaves them out",
				quote(n.text))
		}
	}
	t.grid.warnOfDiagonal(t.header.at)
	switch {
	case s.Rows != "" || t.isList():
	case t.isTurned:
		s.warnf(t.header.at, "by its titles, a row of this matrix is the job after and a column the job before; "+
			"--rows from says otherwise")
	case t.hasStartColumn && !t.grid.hasStart:
		s.warn(t.header.at, "ignoring the setups to the start, which no sequence has; "+
			"if a row is the job after and a column the job before, give --rows to")
	}
}
