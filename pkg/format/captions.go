package format

import (
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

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
