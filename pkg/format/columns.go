package format

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

var (
	// numberFields are a job's three numbers, in the order of OR-Library's files.
	numberFields = []heading.Field{heading.Processing, heading.Weight, heading.Due}
	// timesOfDay are the fields that may stand beside a date.
	timesOfDay = map[heading.Field]heading.Field{heading.Due: heading.DueTime, heading.Release: heading.ReleaseTime}
	// jobFields are those that a table of jobs may have, in the order in which they are named.
	jobFields = []heading.Field{
		heading.Name, heading.Family, heading.Processing, heading.Quantity, heading.Weight, heading.Due,
		heading.Release, heading.Setup, heading.FirstSetup,
	}
)

func (t *jobTable) chooseColumns() error {
	for _, f := range jobFields {
		if err := t.chooseColumn(f); err != nil {
			return err
		}
	}
	for _, f := range []heading.Field{heading.Processing, heading.Due} {
		if !t.has(f) {
			return fmt.Errorf("--columns: no column holds the %s; list one as %q", f, f.Key())
		}
	}

	for f, ofDay := range timesOfDay {
		if times := heading.Find(t.headings, ofDay); len(times) > 0 && !t.holdsField(times[0].Column) {
			t.completers[f] = times[0].Column
		}
	}
	// Data frames write their index as a first column, and the only one without a title.
	onlyFirstUntitled := t.header.firstFilled() == 1 && t.header.filled() == len(t.header.cells)-1
	if !t.has(heading.Name) && onlyFirstUntitled && t.headings[0].Chosen == "" {
		t.columns[heading.Name] = 0
	}
	return nil
}

// chooseColumn finds a field's column. Only names and families may have several, under different headings.
func (t *jobTable) chooseColumn(f heading.Field) error {
	found := heading.Find(t.headings, f)
	if len(found) == 0 {
		return nil
	}
	best := found[0]
	title := t.headings[best.Column].Title
	// These are only taken when something else calls for them.
	isOptional := f == heading.Quantity || f == heading.Setup || f == heading.FirstSetup
	if isOptional && best.Tier != heading.ChosenTier {
		return nil
	}
	t.columns[f] = best.Column
	if len(found) == 1 || found[1].Tier != best.Tier {
		return nil
	}

	rival := t.headings[found[1].Column].Title
	switch {
	case title == rival:
		return fmt.Errorf(`two columns are headed %s; rename one, or list the columns with "-" for it, as in %s`,
			quote(title), `--columns "job,processing,due,-"`)
	case f == heading.Name || f == heading.Family:
		return nil
	}
	return fmt.Errorf("both %s and %s could be the %s; choose one, as in %s",
		quote(title), quote(rival), f, choose(f.Key(), title))
}

func (t *jobTable) holdsField(column int) bool {
	for _, columns := range []map[heading.Field]int{t.columns, t.completers} {
		for _, used := range columns {
			if used == column {
				return true
			}
		}
	}
	return false
}

// timeIn returns which of a job's times a column holds, if any.
func (t *jobTable) timeIn(column int) (heading.Field, bool) {
	for _, f := range jobTimes {
		if t.has(f) && t.columns[f] == column {
			return f, true
		}
	}
	return "", false
}

// titleOf names a column in a message.
func (t *jobTable) titleOf(column int) string {
	switch {
	case t.headings[column].Title != "":
		return quote(t.headings[column].Title)
	case t.isByLines:
		return "list " + strconv.Itoa(column+1)
	}
	return "column " + strconv.Itoa(column+1)
}

// filledIn returns a column's cells that are not empty.
func (t *jobTable) filledIn(column int) (cells []cell.Cell) {
	for _, r := range t.rows {
		if c := r.cell(column); !c.SaysNone() {
			cells = append(cells, c)
		}
	}
	return cells
}

// dropFalseFields gives up columns whose cells show that their heading has misled.
func (t *jobTable) dropFalseFields() {
	if t.has(heading.Weight) {
		h := t.headingOf(heading.Weight)
		h.Remark(t.labelIn(heading.Weight))
		if !h.Is(heading.Weight) {
			delete(t.columns, heading.Weight)
		}
	}
	if t.has(heading.Release) && t.headingOf(heading.Release).Chosen == "" {
		column := t.columns[heading.Release]
		title, cells := t.headings[column].Title, t.filledIn(column)
		if len(cells) > 0 && !couldBeReleases(title, cells) {
			delete(t.columns, heading.Release)
			t.warnf(t.header.at,
				"%s is not read as release dates, so every job is planned whatever it says; %s reads it",
				quote(title), choose("release", title))
			t.headings[column].Chosen = heading.Ignored
		}
	}
}

// couldBeReleases is false for "ready" as yes or no, or 1 or 0, and for a generator's R in every row.
func couldBeReleases(title string, cells []cell.Cell) bool {
	all := func(holds func(text string) bool) bool {
		return !slices.ContainsFunc(cells, func(c cell.Cell) bool { return !holds(c.Text) })
	}
	switch heading.Fold(title) {
	case "ready":
		if all(func(text string) bool { return text == "0" || text == "1" }) {
			return false
		}
	case "r":
		if len(cells) > 1 && cells[0].Text != "0" && all(func(text string) bool { return text == cells[0].Text }) {
			return false
		}
	}
	return slices.ContainsFunc(cells, func(c cell.Cell) bool { return mayBeTime(c) || cell.LooksNumeric(c.Text) })
}

// labelIn returns the words that the number format of a field's cells shows, if it has any.
func (t *jobTable) labelIn(f heading.Field) string {
	for _, r := range t.rows {
		if label := t.cell(r, f).Label; label != "" {
			return label
		}
	}
	return ""
}

// mayBeTime reports whether a cell could be a date, or a time other than 0.
func mayBeTime(c cell.Cell) bool {
	length, err := c.Duration()
	return err == nil && length.Amount.Units != 0 || c.LooksLikeDate() || c.Kind == cell.Unsaved
}

func (t *jobTable) findQuantity() error {
	h := t.headingOf(heading.Processing)
	if h.Unit.Piece == "" || t.has(heading.Quantity) {
		return nil
	}
	found := heading.Find(t.headings, heading.Quantity)
	if len(found) == 0 {
		return fmt.Errorf("%s is for one piece, but no column is known as the quantity; give %s, "+
			"or if it is for the whole job, %s",
			quote(h.Title), choose("quantity", "HEADING"), t.restate(heading.Processing, anyUnit))
	}
	quantity := t.headings[found[0].Column]
	if !quantity.Unit.Counts(h.Unit.Piece) {
		return fmt.Errorf("%s is per %s, and %s may count something else; if it does not, give %s",
			quote(h.Title), h.Unit.Piece, quote(quantity.Title), choose("quantity", quantity.Title))
	}
	t.columns[heading.Quantity] = found[0].Column
	return nil
}

// anyUnit stands in a message for one that only the user knows.
const anyUnit = "UNIT"

// restate spells the option that gives a field's column a unit.
func (t *jobTable) restate(f heading.Field, unit string) string {
	h := t.headingOf(f)
	key := f.Key() + " (" + unit + ")"
	if h.Title == "" {
		return "--columns with " + quote(key)
	}
	return choose(key, h.Title)
}
