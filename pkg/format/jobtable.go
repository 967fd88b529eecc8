package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// jobTable reads a table with one row per job.
type jobTable struct {
	draft
	reader   *cellReader
	header   row
	headings []heading
	columns  map[field]int

	jobLabels, familyLabels labelSet
	// familyOf holds each job's index in familyLabels; it is nil without a column of families.
	familyOf []int
	// rows holds each job's row.
	rows []row
}

func isJobHeader(r row) bool {
	headings := parseHeadings(r.cells)
	return hasColumn(headings, processingField) && hasColumn(headings, dueField)
}

func newJobTable(header row, reader *cellReader) (*jobTable, error) {
	t := &jobTable{
		reader:   reader,
		header:   header,
		headings: parseHeadings(header.cells),
		columns:  map[field]int{},
	}
	for _, f := range jobFields {
		if err := t.chooseColumn(f); err != nil {
			return nil, header.at.Wrap(err)
		}
	}

	// Data frames write their index as a first column, and the only one without a title.
	onlyFirstUntitled := header.cells[0] == "" && header.filled() == len(header.cells)-1
	if !t.has(nameField) && onlyFirstUntitled {
		t.columns[nameField] = 0
	}

	reader.adoptFinest(t.unitOf(processingField), t.unitOf(dueField))
	return t, nil
}

// chooseColumn finds a field's column. Only names and families may have several, under different headings.
func (t *jobTable) chooseColumn(f field) error {
	found := findColumns(t.headings, f)
	if len(found) == 0 {
		return nil
	}
	best := found[0]
	t.columns[f] = best
	if len(found) == 1 {
		return nil
	}

	rival := found[1]
	isLabel := f == nameField || f == familyField
	if isLabel && t.headings[best] != t.headings[rival] {
		return nil
	}
	return fmt.Errorf("both %q and %q could be the %s; rename one", t.header.cells[best], t.header.cells[rival], f)
}

func (t *jobTable) has(f field) bool {
	_, ok := t.columns[f]
	return ok
}

// cell returns a row's text for a field, which is empty if the table has no such column.
func (t *jobTable) cell(r row, f field) string {
	if column, ok := t.columns[f]; ok {
		return r.cell(column)
	}
	return ""
}

// unitOf returns the unit of time, if any, in the heading of a field that the table has.
func (t *jobTable) unitOf(f field) time.Duration { return t.headings[t.columns[f]].unit }

// knows reports whether a label names one of the jobs or families read so far.
func (t *jobTable) knows(label string) bool {
	return label != "" && (t.jobLabels.has(label) || t.familyLabels.has(label))
}

// addRow reads a job. It passes over a repeated header and a row of totals.
func (t *jobTable) addRow(r row) error {
	name := t.cell(r, nameField)
	if !t.has(nameField) {
		name = strconv.Itoa(t.size())
	}
	switch {
	case slices.Equal(r.cells, t.header.cells) || t.isTotal(r):
		return nil
	case len(r.cells) > len(t.header.cells):
		return fmt.Errorf("the row has %d values, but the header on line %d has %d",
			len(r.cells), t.header.at.Line, len(t.header.cells))
	case name == "":
		return errors.New("the job has no name")
	}
	if _, isNew := t.jobLabels.add(name); !isNew {
		return fmt.Errorf("job %q is listed twice", spelling.Clip(name))
	}

	for _, f := range numberFields {
		if err := t.addNumber(r, f); err != nil {
			return fmt.Errorf("job %s: %w", spelling.Clip(name), err)
		}
	}
	if strings.Trim(t.cell(r, releaseField), "0.,") != "" {
		const advice = "here every job is ready at time 0; remove the column to accept that"
		return fmt.Errorf("job %s has a release date, but %s", name, advice)
	}
	if t.has(familyField) {
		t.addFamily(t.cell(r, familyField))
	}

	t.names = t.jobLabels.labels
	t.rows = append(t.rows, r)
	return nil
}

func (t *jobTable) addFamily(label string) {
	family, known := t.familyLabels.find(label)
	if !known {
		family, _ = t.familyLabels.add(label)
	}
	t.familyOf = append(t.familyOf, family)
}

// isTotal recognises a spreadsheet's closing row of sums, but not a job that happens to be called "total".
func (t *jobTable) isTotal(r row) bool {
	if t.size() == 0 || !slices.Contains(totalWords, fold(r.firstText())) {
		return false
	}
	// After one job, a row with a due date is more likely a second job like it.
	if t.size() == 1 && t.cell(r, dueField) != "" {
		return false
	}
	return t.isSumOrEmpty(r, processingField) && t.isSumOrEmpty(r, dueField)
}

func (t *jobTable) isSumOrEmpty(r row, f field) bool {
	cell := t.cell(r, f)
	if cell == "" {
		return true
	}
	value, err := t.reader.duration(cell, r.decimalMark, t.unitOf(f))
	return err == nil && value.String() == t.seriesOf(f).sum().String()
}

func (t *jobTable) addNumber(r row, f field) error {
	if !t.has(f) {
		return nil
	}
	cell := t.cell(r, f)
	if cell == "" {
		return fmt.Errorf("the %s is missing", f)
	}

	var value decimal.Number
	var err error
	switch f {
	case weightField:
		value, err = t.reader.number(cell, r.decimalMark)
	case dueField:
		value, err = t.reader.dueDate(cell, r.decimalMark, t.unitOf(f))
	default:
		value, err = t.reader.duration(cell, r.decimalMark, t.unitOf(f))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f, err)
	}
	return t.add(f, value)
}

// readOtherColumns deals with the columns that hold no field. They are a setup
// matrix if they are named after the jobs, and are otherwise passed over.
func (t *jobTable) readOtherColumns(options Options) (*setupTable, error) {
	matrixHeader := row{at: t.header.at, cells: make([]string, len(t.header.cells))}
	var ignored []string
	for column, title := range t.header.cells {
		if title == "" || t.holdsField(column) {
			continue
		}
		if t.jobLabels.has(title) {
			matrixHeader.cells[column] = title
			continue
		}
		if err := t.checkIgnorable(column); err != nil {
			return nil, t.header.at.Wrap(err)
		}
		ignored = append(ignored, strconv.Quote(spelling.Clip(title)))
	}

	if len(ignored) > 0 {
		options.warn(t.header.at, "ignoring "+strings.Join(ignored, ", "))
	}
	if matrixHeader.filled() == 0 {
		return nil, nil
	}

	matrix := &setupTable{jobs: t, header: matrixHeader}
	matrix.indexByJob()
	for job, r := range t.rows {
		if err := matrix.addMatrixRow(job, r); err != nil {
			return nil, r.at.Wrap(err)
		}
	}
	return matrix, nil
}

func (t *jobTable) holdsField(column int) bool {
	for _, used := range t.columns {
		if used == column {
			return true
		}
	}
	return false
}

// checkIgnorable refuses a column that seems meant as weights or setups, since the problem would be another without it.
func (t *jobTable) checkIgnorable(column int) error {
	const mostTypos = 2
	title := t.header.cells[column]
	word := t.headings[column].word

	_, edits := spelling.Nearest(word, []string{"weight", "priority"})
	if edits <= mostTypos && !t.has(weightField) {
		return fmt.Errorf(`unknown column %q; did you mean "weight"?`, title)
	}
	if strings.HasPrefix(word, "setup") || strings.HasPrefix(word, "changeover") {
		const advice = "setups go in a table of their own, since they depend on the job before; " +
			"add a job's fixed setup to its processing time"
		return fmt.Errorf("column %q: %s", title, advice)
	}
	return nil
}
