package format

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

// timeColumn is a column of times, or a whole table of setups, and what is known of its unit.
type timeColumn struct {
	field heading.Field
	at    textfile.Place
	title string
	unit  *heading.Unit
	// cure spells the option that gives it a unit.
	cure string
	// own is the finest unit that its cells name themselves.
	own time.Duration
	// hasBare says that some cell is a number without a unit, and hasClock that one is such as 1:30 or a date.
	hasBare, hasClock bool
}

// settleUnits decides on each column's unit, and on the instance's.
//
// A cell's own unit comes first, then its heading's, its number format's, a caption's, and the user's.
// With none of these a column is taken to be in the finest unit of the jobs' other times.
func (t *tables) settleUnits(m moments) (*converter, error) {
	columns := t.timeColumns(m)
	if err := t.applyNotes(columns); err != nil {
		return nil, err
	}

	var named, own, ofSetups time.Duration
	for _, c := range columns {
		switch {
		case c.field == heading.Setup:
			ofSetups = c.unit.Length
		case c.hasBare || m[c.field] == nil:
			named, own = timeunit.Finest(named, c.unit.Length), timeunit.Finest(own, c.own)
		}
	}
	// A unit over dates can only be meant for the result.
	overDates := t.jobs.headingOf(heading.Due).Unit.Length
	bare := cmp.Or(t.jobs.unit, timeunit.Finest(named, overDates), own, ofSetups)
	c := &converter{settings: t.jobs.settings, bare: bare, result: bare}
	if bare == 0 && slices.ContainsFunc(columns, func(c *timeColumn) bool { return c.hasClock }) {
		c.result = time.Minute
	}

	if err := t.jobs.checkUnitForCalendar(c.result); err != nil {
		return nil, t.jobs.header.at.Wrap(err)
	}
	for _, column := range columns {
		if err := t.checkUnit(column, columns, c); err != nil {
			return nil, column.at.Wrap(err)
		}
	}
	return c, nil
}

func (t *tables) timeColumns(m moments) (columns []*timeColumn) {
	jobs := t.jobs
	for _, f := range jobTimes {
		if !jobs.has(f) {
			continue
		}
		h := jobs.headingOf(f)
		if label := jobs.labelIn(f); !h.Unit.IsGiven() {
			h.Remark(label)
		}
		c := &timeColumn{field: f, at: jobs.header.at, title: jobs.titleOf(jobs.columns[f]), unit: &h.Unit}
		c.cure = jobs.restate(f, anyUnit)
		for job, r := range jobs.rows {
			value, isThere := jobs.momentCell(r, f)
			length, err := value.Duration()
			switch {
			case !m.of(f, job).IsZero() || length.ClockParts > 0:
				c.hasClock = true
			case !isThere || err != nil:
			case length.Unit != 0:
				c.own = timeunit.Finest(c.own, length.Unit)
			case length.Amount.Units != 0:
				c.hasBare = true
			}
		}
		columns = append(columns, c)
	}
	if t.setups != nil {
		columns = append(columns, t.setups.timeColumn())
	}
	return columns
}

// checkUnit refuses a column whose unit cannot be set against the others', and warns of one that is assumed.
func (t *tables) checkUnit(c *timeColumn, all []*timeColumn, converter *converter) error {
	s := t.jobs.settings
	isLong := c.unit.Length >= timeunit.Day || c.unit.Length == 0 && s.unit >= timeunit.Day
	if isLong && len(s.Shifts) > 0 && (c.hasBare || c.own != 0) {
		return fmt.Errorf("%s is in days, which with --shifts have no one length; write hours, "+
			"or give %s, where UNIT is a day's length, such as 8 h", c.title, c.cure)
	}
	if !c.hasBare || c.unit.Length != 0 {
		return nil
	}

	// differing is a column that is known to be in another unit.
	i := slices.IndexFunc(all, func(other *timeColumn) bool {
		isKnown := other.unit.Length != 0 || other.own != 0 || other.hasClock || other.unit.Doubt == heading.Measure
		return isKnown && (other == c && c.own != 0 || other.unit.Other != c.unit.Other || other.unit.Other == "")
	})
	clashes := i >= 0 && c.unit.Doubt == heading.Measure && all[i].isStated()
	mayClash := i >= 0 && c.unit.Doubt == heading.Word && s.unit == 0
	switch {
	case clashes || mayClash:
		return fmt.Errorf("%s is in %s, which is no unit of time of a known length, and cannot be set against %s; "+
			`give %s, where UNIT is such as min, days or 8 h`, c.title, quote(c.unit.Other), all[i].title, c.cure)
	case converter.bare == 0 && converter.result != 0:
		return fmt.Errorf("%s names no unit, and so cannot be set against dates or clock times; "+
			"give --unit s, min, h or d", c.title)
	case s.unit != 0:
	case i >= 0:
		assumed := cmp.Or(all[i].unit.Other, all[i].title+"'s unit")
		if converter.bare != 0 {
			assumed = timeunit.Name(converter.bare)
		}
		s.warnf(c.at, "no unit is known for %s, so %s is assumed; %s gives another",
			c.title, assumed, c.cure)
	case c.unit.Other != "" && !allSay(all, c.unit.Other):
		s.warnf(c.at, "%s in %s is no known unit, so all times are taken to be in the same; %s gives one",
			quote(c.unit.Other), c.title, c.cure)
	}
	return nil
}

// isStated reports whether the file says what the column's unit is.
func (c *timeColumn) isStated() bool { return c.unit.IsGiven() || c.own != 0 || c.hasClock }

func allSay(columns []*timeColumn, remark string) bool {
	return !slices.ContainsFunc(columns, func(c *timeColumn) bool { return c.unit.Other != remark })
}

// timeColumn judges the table's unit by its first rows.
func (t *setupTable) timeColumn() *timeColumn {
	c := &timeColumn{field: heading.Setup, at: t.header.at, title: "the table of setups", unit: &t.unit}
	c.cure = setupsCure(heading.Setup, anyUnit)
	var label string
	for _, value := range t.sample() {
		length, err := value.Duration()
		label = cmp.Or(label, value.Label)
		switch {
		case err != nil || length.Amount.Units == 0:
		case length.ClockParts > 0:
			c.hasClock = true
		case length.Unit != 0:
			c.own = length.Unit
		default:
			c.hasBare = true
		}
	}
	if !t.unit.IsGiven() {
		t.unit = heading.ParseUnit(label)
	}
	if t.jobs.setupsUnit != 0 {
		t.unit = heading.ParseUnit(t.jobs.SetupsUnit)
	}
	return c
}

// sample returns the cells of the first rows that hold setups.
func (t *setupTable) sample() (cells []cell.Cell) {
	const enough = 10_000
	if t.layout == perJob {
		return t.jobs.filledIn(t.jobs.columns[heading.Setup])
	}
	_, _ = t.rows.first(func(r row) bool {
		if t.isList() {
			cells = append(cells, t.setupIn(r))
		}
		for column := range r.cells {
			if t.layout == bareMatrix || !t.isList() && t.header.text(column) != "" {
				cells = append(cells, r.cell(column))
			}
		}
		return len(cells) > enough
	})
	return cells
}
