package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

// moments holds each job's due and release date on the factory's clock.
// A field that has no dates is absent, and a cell that holds none has the zero time.
type moments map[heading.Field][]time.Time

func (m moments) of(f heading.Field, job int) time.Time {
	if m[f] == nil {
		return time.Time{}
	}
	return m[f][job]
}

var momentFields = []heading.Field{heading.Due, heading.Release}

// readDates reads the cells that are dates. What one of them means can depend on all the others.
func (t *jobTable) readDates() (moments, error) {
	order := t.dateOrder()
	m := moments{}
	for _, f := range momentFields {
		if !t.has(f) {
			continue
		}
		dates, err := t.datesIn(f, order)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(dates, isSet) {
			m[f] = t.toMoments(f, dates)
		}
	}
	return m, nil
}

func isSet(date cell.Date) bool { return !date.IsZero() }

func (t *jobTable) hasNoDue(c cell.Cell) bool {
	return c.SaysNone() || c.SaysNever() || t.NoDue != "" && looseForm(c.Text) == looseForm(t.NoDue)
}

// momentCell returns a job's cell for a due or a release date, and reports whether it holds any.
func (t *jobTable) momentCell(r row, f heading.Field) (cell.Cell, bool) {
	c := t.cell(r, f)
	return c, !c.SaysNone() && (f != heading.Due || !t.hasNoDue(c))
}

// dateOrder returns the one that the user or a heading gives, or else the only one that suits all dates, or "".
func (t *jobTable) dateOrder() cell.DateOrder {
	order := cell.DateOrder(t.Dates)
	var texts []string
	for _, f := range momentFields {
		if t.has(f) {
			order = cmp.Or(order, t.headingOf(f).Unit.DateOrder)
		}
		for _, r := range t.rows {
			if c, ok := t.momentCell(r, f); ok && c.LooksLikeDate() && needsOrder(c.Text) {
				texts = append(texts, c.Text)
			}
		}
	}
	if order != "" || len(texts) == 0 || t.calendar == nil {
		return order
	}

	orders := cell.Orders(texts, t.start.Time)
	arePointed := !slices.ContainsFunc(texts, func(text string) bool { return strings.Count(text, ".") < 2 })
	switch {
	case len(orders) == 1:
		return orders[0]
	case slices.Contains(orders, cell.DayFirst) && arePointed:
		t.warnf(t.header.at, "dates such as %s are read with the day first; --dates mdy or ymd says otherwise",
			texts[0])
		return cell.DayFirst
	}
	return ""
}

func needsOrder(text string) bool {
	_, err := cell.ParseDate(text, "")
	return errors.Is(err, cell.ErrOrder)
}

// datesIn returns a field's dates, and zero ones for other cells.
func (t *jobTable) datesIn(f heading.Field, order cell.DateOrder) ([]cell.Date, error) {
	dates := make([]cell.Date, len(t.rows))
	for job, r := range t.rows {
		c, ok := t.momentCell(r, f)
		if !ok || !c.LooksLikeDate() {
			continue
		}
		var err error
		dates[job], err = t.parseDate(c, order)
		if err != nil {
			return nil, t.blame(job, r, fmt.Errorf("%s: %w", f, err))
		}
	}
	if t.calendar == nil || t.headingOf(f).Unit.Length != 0 && !slices.ContainsFunc(dates, isSet) {
		return dates, nil
	}
	t.addNumbersAsDates(f, dates)
	return dates, t.addTimesOfDay(f, dates)
}

func (t *jobTable) parseDate(c cell.Cell, order cell.DateOrder) (cell.Date, error) {
	date, err := cell.ParseDate(c.Text, order)
	switch {
	case t.calendar == nil && (err == nil || errors.Is(err, cell.ErrOrder)):
		const advice = `give --start "2026-01-05 08:00" for when the machine starts`
		return date, fmt.Errorf("%s is a calendar date; %s", quote(c.Text), advice)
	case errors.Is(err, cell.ErrOrder) && len(cell.Orders([]string{c.Text}, t.start.Time)) == 1:
		return date, fmt.Errorf("%s has day and month in another order than some other date; "+
			"give --dates dmy or mdy to find those that differ", c.Text)
	case errors.Is(err, cell.ErrOrder):
		return date, fmt.Errorf("%w; give --dates dmy, mdy or ymd", err)
	}
	return date, err
}

// addNumbersAsDates takes numbers for dates that have lost their format, if all are days close to the start.
func (t *jobTable) addNumbersAsDates(f heading.Field, dates []cell.Date) {
	const before, after = 400 * timeunit.Day, 1500 * timeunit.Day
	asDates := slices.Clone(dates)
	example := -1
	for job, r := range t.rows {
		c, ok := t.momentCell(r, f)
		if !ok || isSet(dates[job]) || f == heading.Release && c.Text == "0" {
			continue
		}
		date, isDate := c.NumberAsDate()
		if !isDate || date.Before(t.start.Add(-before)) || date.After(t.start.Add(after)) {
			return
		}
		asDates[job], example = date, job
	}
	if example < 0 {
		return
	}
	copy(dates, asDates)
	number, day := t.cell(t.rows[example], f).Text, dates[example].Format(time.DateOnly)
	t.warnf(t.rows[example].at, "numbers under %s are read as dates, so %s is %s; "+
		"if they are times since the start, give %s",
		t.titleOf(t.columns[f]), number, day, t.restate(f, anyUnit))
}

// addTimesOfDay takes cells such as 14:00 for times on the start's day, unless one is beyond 24:00.
func (t *jobTable) addTimesOfDay(f heading.Field, dates []cell.Date) error {
	times := map[int]time.Duration{}
	for job, r := range t.rows {
		c, ok := t.momentCell(r, f)
		if !ok || isSet(dates[job]) {
			continue
		}
		since, isTime := cell.TimeOfDay(c.Text)
		if length, _ := c.Duration(); !isTime && length.ClockParts > 0 {
			return nil
		}
		if isTime {
			times[job] = since
		}
	}

	start := t.calendar.Start()
	for job, r := range t.rows {
		since, isTime := times[job]
		date := start.Truncate(timeunit.Day).Add(since)
		if isTime && date.Before(start) {
			return t.blame(job, r, fmt.Errorf("as a time of day, %s is before the start; write its date, "+
				"or if it is a time since the start, give %s", t.cell(r, f).Text, t.restate(f, "h:mm")))
		}
		if isTime {
			dates[job] = cell.Date{Time: date, HasTime: true}
		}
	}
	if len(times) > 0 {
		t.warnf(t.header.at, "times under %s are read as times of day on %s; "+
			"if they are times since the start, give %s",
			t.titleOf(t.columns[f]), start.Format(time.DateOnly), t.restate(f, "h:mm"))
	}
	return nil
}

// toMoments gives each date a time, if it has none.
func (t *jobTable) toMoments(f heading.Field, dates []cell.Date) []time.Time {
	// Databases write every date with 00:00.
	areDays := !slices.ContainsFunc(dates, func(date cell.Date) bool { return isSet(date) && !isMidnight(date) })
	all := make([]time.Time, len(dates))
	days, zoned := 0, 0
	for job, date := range dates {
		if !isSet(date) {
			continue
		}
		all[job] = t.onTheClock(date)
		if date.HasZone {
			zoned++
		}
		if f == heading.Due && (areDays || !date.HasTime) {
			all[job] = t.dueOn(all[job])
			days++
		}
	}

	if days > 0 && t.DueAt == "" && len(t.Shifts) == 0 {
		t.warnf(t.header.at, "a due date without a time is taken as midnight at the beginning of its day "+
			"(%d of %d jobs); give --due-at 17:00, or 24:00 for the day's end", days, len(dates))
	}
	if remark := t.headingOf(f).Unit; remark.Doubt == heading.Word {
		t.warnf(t.header.at, "ignoring %s in %s; its dates are taken as on the same clock as --start",
			quote(remark.Other), t.titleOf(t.columns[f]))
	}
	if zoned > 0 && !t.start.HasZone {
		t.warnf(t.header.at, `dates under %s have a time zone, so --start is taken as UTC; `+
			`give it one, as in "%s+01:00"`,
			t.titleOf(t.columns[f]), t.start.Format("2006-01-02 15:04"))
	}
	return all
}

func isMidnight(date cell.Date) bool {
	hour, minute, second := date.Clock()
	return hour == 0 && minute == 0 && second == 0
}

func (s *settings) dueOn(midnight time.Time) time.Time {
	if s.DueAt == "" && len(s.Shifts) > 0 {
		return s.calendar.EndOfWork(midnight)
	}
	return midnight.Add(s.dueAt)
}
