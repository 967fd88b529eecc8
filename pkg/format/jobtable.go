package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// jobTable collects a table with one row per job.
type jobTable struct {
	*settings
	sheet *sheet
	// header has no cells if the file has none.
	header   row
	headings []heading.Heading
	columns  map[heading.Field]int
	// completers are columns whose text completes a field's: a unit, or a time of day.
	completers map[heading.Field]int
	// others are the columns that hold nothing of the instance.
	others []int

	// rows holds each job's row.
	rows  []row
	names labelSet
	// words holds the labels in each column that setups could go by.
	words map[int]*labelSet
	// hidden has the names of the jobs in hidden rows, whether or not those are read.
	hidden     labelSet
	generator  problem.Header
	sums       sums
	hasUnitRow bool
	// leftOut are headings that the user has had ignored before they came to be columns.
	leftOut []heading.Heading
	// isByLines says that the file has a line, rather than a column, for each field.
	isByLines bool
}

func newJobTable(s *settings, sh *sheet, header row, headings []heading.Heading) (*jobTable, error) {
	t := &jobTable{
		settings:   s,
		sheet:      sh,
		header:     header,
		headings:   headings,
		columns:    map[heading.Field]int{},
		completers: map[heading.Field]int{},
		words:      map[int]*labelSet{},
	}
	if err := t.chooseColumns(); err != nil {
		return nil, header.at.Wrap(err)
	}
	return t, nil
}

func (t *jobTable) has(f heading.Field) bool {
	_, ok := t.columns[f]
	return ok
}

// headingOf returns that of a field which the table has.
func (t *jobTable) headingOf(f heading.Field) *heading.Heading { return &t.headings[t.columns[f]] }

// cell returns a row's cell for a field, which is empty if the table has no such column.
func (t *jobTable) cell(r row, f heading.Field) cell.Cell {
	column, ok := t.columns[f]
	if !ok {
		return cell.Cell{}
	}
	c := r.cell(column)
	if completer, ok := t.completers[f]; ok {
		return completed(c, r.text(completer))
	}
	return c
}

// completed returns a cell with a unit or a time of day from another.
func completed(c cell.Cell, rest string) cell.Cell {
	if c.SaysNone() || c.Kind == cell.Unsaved || rest == "" || timeunit.Of(rest) != 0 && !cell.LooksNumeric(c.Text) {
		return c
	}
	if c.Kind == cell.Stored {
		c.Mark = '.'
	}
	return cell.Cell{Text: strings.TrimSuffix(c.Text, " 00:00:00") + " " + rest, Mark: c.Mark}
}

// knows reports whether a label names one of the jobs read so far, or may name its family.
func (t *jobTable) knows(label string) bool {
	return label != "" && slices.ContainsFunc(t.labelSets(), func(set *labelSet) bool { return set.has(label) })
}

func (t *jobTable) labelSets() []*labelSet {
	sets := []*labelSet{&t.names}
	for column := range min(len(t.headings), mostLabelColumns) {
		if set := t.words[column]; set != nil {
			sets = append(sets, set)
		}
	}
	return sets
}

// blame puts a job's place and name before a cause.
func (t *jobTable) blame(job int, r row, cause error) error {
	return r.at.Wrap(fmt.Errorf("job %s: %w", spelling.Clip(t.names.labels[job]), cause))
}

// add takes a row. It passes over a repeated header, and a row of units or of totals.
func (t *jobTable) add(r row) error {
	switch {
	case len(r.cells) > 0 && slices.Equal(r.cells, t.header.cells) || t.passesAsTotal(r):
		return nil
	case t.isUnitRow(r):
		return t.takeUnits(r)
	}

	if r.isHidden {
		t.hidden.add(cmp.Or(t.cell(r, heading.Name).Text, "row "+strconv.Itoa(r.at.Line)))
	}
	if r.isHidden && t.Hidden == "skip" {
		return nil
	}
	return r.at.Wrap(t.addJob(r))
}

// addJob takes a row that can only be a job.
func (t *jobTable) addJob(r row) error {
	name := t.cell(r, heading.Name)
	if t.has(heading.Name) && len(t.rows) == 0 && name.Text == "" && t.headingOf(heading.Name).Title == "" {
		delete(t.columns, heading.Name) // it is a margin, and no index
	}
	if !t.has(heading.Name) {
		name.Text = strconv.Itoa(len(t.rows))
	}
	if err := cmp.Or(name.Check(), t.cell(r, heading.Family).Check()); err != nil {
		return err
	}
	switch {
	case len(t.rows) == problem.MaxJobs:
		return errTooManyJobs
	case len(r.cells) > len(t.headings) && r.stored == nil:
		// A decimal comma, or one in a name, may have moved the cells.
		return fmt.Errorf("the row has %d values, but the table from line %d has %d columns",
			len(r.cells), t.header.at.Line, len(t.headings))
	case name.Text == "":
		return errors.New("the job has no name; to number the jobs instead, give " + t.ignoreNames())
	}
	if _, isNew := t.names.add(name.Text); !isNew {
		return fmt.Errorf("job %s is listed twice; if both are meant, give %s", quote(name.Text), t.ignoreNames())
	}

	t.headings = append(t.headings, make([]heading.Heading, max(0, len(r.cells)-len(t.headings)))...)
	t.rows = append(t.rows, r)
	t.noteWords(r)
	t.addToSums(r)
	return nil
}

func (t *jobTable) ignoreNames() string {
	if title := t.headingOf(heading.Name).Title; title != "" {
		return ignore(title)
	}
	return `--columns with "-" for that column`
}

// mostLabelColumns keeps a matrix beside the jobs from being searched for labels.
const mostLabelColumns = 100

func (t *jobTable) noteWords(r row) {
	for column, text := range r.cells[:min(len(r.cells), mostLabelColumns)] {
		isFamily := t.has(heading.Family) && t.columns[heading.Family] == column
		if text == "" || !isFamily && (cell.LooksNumeric(text) || t.holdsField(column)) {
			continue
		}
		if t.words[column] == nil {
			t.words[column] = &labelSet{}
		}
		t.words[column].add(text)
	}
}

// isUnitRow recognises a further line of the header, with a unit by a time and no number.
func (t *jobTable) isUnitRow(r row) bool {
	if len(t.rows) > 0 || t.hasUnitRow || len(t.header.cells) == 0 || hasNumber(r) {
		return false
	}
	return slices.ContainsFunc(jobTimes, func(f heading.Field) bool {
		unit := heading.ParseUnit(t.cell(r, f).Text)
		isUnit := unit.Length != 0 || unit.Doubt == heading.Measure || unit.DateOrder != ""
		// A title may end in a unit, and stand over any column.
		return isUnit && (r.filled() > 1 || r.at.Line > t.header.at.Line)
	})
}

// takeUnits refuses a row that divides a heading among several columns, unless the user has listed them.
func (t *jobTable) takeUnits(r row) error {
	t.hasUnitRow = true
	for column, text := range r.cells {
		_, followsTime := t.timeIn(column - 1)
		if text != "" && t.header.text(column) == "" && followsTime && !t.choices.ByPosition {
			const example = `--columns "job,-,processing (min),due (h)"`
			return r.at.Wrap(errors.New("the header has two lines, and one heading spans several columns; " +
				"say what each column is, as in " + example))
		}
		if column >= len(t.headings) {
			break
		}
		h := &t.headings[column]
		isSettled := h.Chosen != "" && h.Unit.Length != 0
		if text != "" && text != h.Title && !isSettled {
			h.Remark(text)
		}
	}
	return nil
}

func (t *jobTable) noJobsError() error {
	if len(t.hidden.labels) > 0 {
		return errors.New("every job is in a hidden row; --hidden read takes them")
	}
	return errors.New("there are no jobs under this header")
}
