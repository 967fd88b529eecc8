package format

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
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

// statement is a unit that a note gives a column. Of several, that with the lowest rank holds.
type statement struct {
	note
	unit heading.Unit
	rank int
}

// A note may name a column, or stand by its table, or stand by the jobs and so speak of their setups too.
const byName, byTable, byJobs = 0, 1, 2

func (t *tables) applyNotes(columns []*timeColumn) error {
	said := map[heading.Field][]statement{}
	for i, n := range slices.Concat(t.jobNotes, t.setupNotes) {
		statements, isClear := heading.ParseCaption(n.text)
		if !isClear {
			t.jobs.warnf(n.at, "ignoring some or all of %s, which may bear on the times; of notes, only such as "+
				`"Setups in minutes" are understood`, quote(n.text))
		}
		for _, s := range statements {
			for f, rank := range ranksOf(s, i >= len(t.jobNotes)) {
				said[f] = append(said[f], statement{note: n, unit: s.Unit, rank: rank})
			}
		}
	}

	for _, c := range columns {
		if err := t.applyStatements(c, said[c.field]); err != nil {
			return err
		}
	}
	return nil
}

func ranksOf(s heading.Statement, isBySetups bool) map[heading.Field]int {
	if len(s.Fields) == 0 && isBySetups {
		return map[heading.Field]int{heading.Setup: byTable}
	}
	if len(s.Fields) == 0 {
		return map[heading.Field]int{
			heading.Processing: byTable, heading.Due: byTable, heading.Release: byTable, heading.Setup: byJobs,
		}
	}
	ranks := map[heading.Field]int{}
	for _, f := range s.Fields {
		ranks[f] = byName
	}
	return ranks
}

func (t *tables) applyStatements(c *timeColumn, said []statement) error {
	if len(said) == 0 || !c.hasBare && c.field != heading.Processing {
		return nil
	}
	slices.SortStableFunc(said, func(a, b statement) int { return a.rank - b.rank })
	best := said[0]
	if c.unit.Length != 0 || c.unit.Doubt == heading.Measure {
		isOverruled := c.field == heading.Setup && t.jobs.setupsUnit != 0
		if best.rank != byJobs && best.unit.String() != c.unit.String() && !isOverruled {
			t.jobs.warnf(best.at, "%s is read in %s, as its heading says, and not in %s", c.title, c.unit, best.unit)
		}
		return nil
	}

	for _, other := range said[1:] {
		if other.rank == best.rank && other.unit.String() != best.unit.String() {
			return other.at.Wrap(fmt.Errorf("this note has %s in %s, but that at %s in %s; say which is right with %s",
				c.title, other.unit, best.at, best.unit, c.cure))
		}
	}
	c.unit.Length, c.unit.Other, c.unit.Doubt = best.unit.Length, best.unit.Other, best.unit.Doubt
	return nil
}

// checkUnit refuses a column whose unit cannot be set against the others', and warns of one that is assumed.
func (t *tables) checkUnit(c *timeColumn, all []*timeColumn, converter *converter) error {
	s := t.jobs.settings
	isLong := c.unit.Length >= timeunit.Day || c.own >= timeunit.Day || c.unit.Length == 0 && s.unit >= timeunit.Day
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
	switch {
	case i >= 0 && (c.unit.Doubt == heading.Measure && all[i].isStated() || c.unit.Doubt == heading.Word && s.unit == 0):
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
		s.warnf(c.at, "%s in %s is no known unit, so all times are taken to be in the same; %s gives one", quote(c.unit.Other), c.title, c.cure)
	}
	return nil
}

// isStated reports whether the file says what the column's unit is.
func (c *timeColumn) isStated() bool { return c.unit.IsGiven() || c.own != 0 || c.hasClock }

func allSay(columns []*timeColumn, remark string) bool {
	return !slices.ContainsFunc(columns, func(c *timeColumn) bool { return c.unit.Other != remark })
}
