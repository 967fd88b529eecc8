package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// setupTable reads setups as a from/to list or as a matrix with a row for each
// predecessor, between jobs or between families.
type setupTable struct {
	jobs   *jobTable
	header row
	unit   time.Duration

	isList bool
	// fromColumn holds the predecessors. Only a list has the other two.
	fromColumn, toColumn, setupColumn int

	// labels are those of the jobs or of their families, by which the grid is indexed.
	labels *labelSet
	grid   *setupGrid
	// unusedFamilies are those that setups lead to, but that no job has.
	unusedFamilies labelSet
}

// asSetupHeader returns the table that a row heads, or nil.
func asSetupHeader(r row, jobs *jobTable) *setupTable {
	if list := asListHeader(r, jobs); list != nil {
		return list
	}
	return asMatrixHeader(r, jobs)
}

func asListHeader(r row, jobs *jobTable) *setupTable {
	const mostColumns = 19
	if r.filled() > mostColumns {
		return nil
	}

	headings := parseHeadings(r.cells)
	from := findColumns(headings, fromField)
	to := findColumns(headings, toField)
	setup := findColumns(headings, setupField)
	if len(from) != 1 || len(to) != 1 || len(setup) != 1 {
		return nil
	}
	return &setupTable{
		jobs:        jobs,
		header:      r,
		unit:        headings[setup[0]].unit,
		isList:      true,
		fromColumn:  from[0],
		toColumn:    to[0],
		setupColumn: setup[0],
	}
}

// asMatrixHeader knows a matrix's header by its labels: at least half must name jobs or families read so far.
func asMatrixHeader(r row, jobs *jobTable) *setupTable {
	// The corner is the cell above the predecessors. It is empty if the first text is already a label.
	corner := r.firstFilled()
	if corner > 0 && jobs.knows(r.cells[corner]) {
		corner--
	}
	cornerText := r.cells[corner]
	labels := r.cells[corner+1:]

	known := 0
	for _, label := range labels {
		if jobs.knows(label) {
			known++
		}
	}
	if known == 0 || 2*known < len(labels) {
		return nil
	}

	// Where jobs are numbered, a row of data may look the same, so a header must show in its corner or its place.
	title := parseHeading(cornerText)
	hasHeaderCorner := cornerText == "" || (slices.Contains(cornerWords, title.word) && !jobs.knows(cornerText))
	if slices.ContainsFunc(labels, looksNumeric) && !hasHeaderCorner && !r.opensSheet {
		return nil
	}

	r.cells = slices.Concat(make([]string, corner+1), labels)
	return &setupTable{jobs: jobs, header: r, unit: title.unit, fromColumn: corner}
}

func (t *setupTable) indexByJob() {
	t.labels = &t.jobs.jobLabels
	t.grid = newSetupGrid(t.labels.labels, nil)
}

func (t *setupTable) indexByFamily() {
	t.labels = &t.jobs.familyLabels
	t.grid = newSetupGrid(t.labels.labels, t.jobs.familyOf)
}

// read takes the table's rows.
func (t *setupTable) read(rows rowSource) error {
	byFamily, err := t.goesByFamily(rows)
	if err != nil {
		return err
	}

	if byFamily {
		t.indexByFamily()
		err = t.checkFamiliesAreNamed()
	} else {
		t.indexByJob()
		err = t.checkHeaderNamesJobs()
	}
	if err != nil {
		return err
	}

	return rows(func(r row) error { return r.at.Wrap(t.addRow(r)) })
}

// goesByFamily judges by the labels that setups lead to, and collects unusedFamilies. A table goes
// by job if those name every job, or any job that no family is named like, or if there are no families.
func (t *setupTable) goesByFamily(rows rowSource) (bool, error) {
	if t.jobs.familyOf == nil {
		return false, nil
	}

	targetJobs := map[int]bool{}
	err := t.eachTarget(rows, func(label string) {
		if job, ok := t.jobs.jobLabels.find(label); ok {
			targetJobs[job] = true
		} else if !t.jobs.familyLabels.has(label) && len(t.unusedFamilies.labels) < problem.MaxJobs {
			t.unusedFamilies.add(label)
		}
	})
	if err != nil {
		return false, err
	}

	for job := range targetJobs {
		if !t.jobs.familyLabels.has(t.jobs.names[job]) {
			return false, nil
		}
	}
	return len(targetJobs) < t.jobs.size(), nil
}

// eachTarget visits the labels that setups lead to.
func (t *setupTable) eachTarget(rows rowSource, visit func(label string)) error {
	if t.isList {
		return rows(func(r row) error {
			visit(r.cell(t.toColumn))
			return nil
		})
	}
	for _, label := range t.header.cells {
		visit(label)
	}
	return nil
}

func (t *setupTable) checkFamiliesAreNamed() error {
	blank, ok := t.jobs.familyLabels.exact[""]
	if !ok {
		return nil
	}
	job := slices.Index(t.jobs.familyOf, blank)
	return t.jobs.rows[job].at.Wrap(fmt.Errorf("the %s is missing", familyField))
}

func (t *setupTable) checkHeaderNamesJobs() error {
	if t.isList {
		return nil
	}
	for _, label := range t.header.cells {
		// A square matrix has a column for the start too.
		if _, ok := t.labels.findOrigin(label); !ok {
			return t.header.at.Wrap(t.unknownError(label))
		}
	}
	return nil
}

func (t *setupTable) unknownError(label string) error {
	if t.grid.isByFamily() {
		return spelling.Unknown("family", label, append(slices.Clone(t.labels.labels), startWords[0]))
	}
	return spelling.Unknown("job", label, t.labels.labels)
}

// addRow passes over families that no job has, since a plant's table lists
// them all. A misspelled one shows up as missing.
func (t *setupTable) addRow(r row) error {
	if slices.Equal(r.cells, t.header.cells) {
		return nil
	}
	if len(r.cells) > len(t.header.cells) {
		return fmt.Errorf("the row has more values than the header on line %d", t.header.at.Line)
	}

	origin := r.cell(t.fromColumn)
	from, known := t.labels.findOrigin(origin)
	_, isUnused := t.unusedFamilies.exact[origin]
	switch {
	case known && t.isList:
		return t.addListRow(from, r)
	case known:
		return t.addMatrixRow(from, r)
	case isUnused && t.grid.isByFamily():
		return nil
	}
	return t.unknownError(origin)
}

func (t *setupTable) addListRow(from int, r row) error {
	target := r.cell(t.toColumn)
	to, known := t.labels.find(target)
	switch {
	case known:
		return t.addCell(from, to, r.cell(t.setupColumn), r)
	case t.grid.isByFamily():
		return nil
	}
	return t.unknownError(target)
}

func (t *setupTable) addMatrixRow(from int, r row) error {
	for column, label := range t.header.cells {
		to, known := t.labels.find(label)
		if !known || label == "" {
			continue
		}
		if err := t.addCell(from, to, r.cell(column), r); err != nil {
			return err
		}
	}
	return nil
}

// addCell reads one setup; r gives its decimal mark, and perhaps its unit.
func (t *setupTable) addCell(from, to int, cell string, r row) error {
	// On the diagonal, only a family can have a setup.
	if from == to && (!t.grid.isByFamily() || saysNone(cell)) {
		return nil
	}
	if cell == "" {
		return t.grid.missingError(from, to)
	}

	value, err := t.jobs.reader.duration(cell, r.decimalMark, cmp.Or(t.unit, r.captionUnit))
	if err != nil {
		return fmt.Errorf("%s: %w", t.grid.describe(from, to), err)
	}
	return t.grid.set(from, to, value)
}

// saysNone recognises an empty cell, a dash, "x" and "n/a".
func saysNone(cell string) bool { return strings.Trim(strings.ToLower(cell), "-–—xn/a") == "" }
