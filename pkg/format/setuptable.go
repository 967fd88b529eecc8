package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// setupLayout is how a table of setups is laid out.
type setupLayout int

const (
	// list has a row for each pair.
	list setupLayout = iota
	// byTarget is a list without predecessors: each family has one setup, whatever other came before.
	byTarget
	// matrix has labels above it and at its left.
	matrix
	// bareMatrix has no labels: a row for each job in order, after one for the start if hasStartRow.
	bareMatrix
	// besideJobs is a matrix whose rows are the jobs' own.
	besideJobs
	// perJob is one column of the jobs' table, which holds whatever came before.
	perJob
)

// setupTable reads setups between jobs, or between families.
type setupTable struct {
	jobs   *jobTable
	layout setupLayout
	// header has a matrix's labels in their columns, and headings those of a list or of a matrix's corner.
	header   row
	headings []heading.Heading
	rows     rowSource
	unit     heading.Unit
	// fromColumn holds the predecessors. Only a list has the other two.
	fromColumn, toColumn, setupColumn int
	// unitColumn holds each row's unit, if it is above 0.
	unitColumn  int
	hasStartRow bool
	// isTurned says that a matrix's row is the job after.
	isTurned bool

	// labels are those of the jobs or of their families, by which the grid is indexed.
	labels   *labelSet
	familyOf []int
	// unused are labels that no job has, but which are no mistake.
	unused labelSet

	grid *setupGrid
	// targets holds the label of each column of a matrix.
	targets []int
	// hasStartColumn says that a matrix has setups to the start, which no sequence has.
	hasStartColumn bool
}

// passedOver is the label of a row or column that is for no job.
const passedOver = -2

// newSetupsByJob returns a table whose rows are in the jobs' order.
func newSetupsByJob(jobs *jobTable, layout setupLayout, header row, rows rowSource) *setupTable {
	t := &setupTable{jobs: jobs, layout: layout, header: header, rows: rows, labels: &jobs.names}
	t.isTurned = jobs.Rows == "to" && layout != perJob
	return t
}

// read returns the full matrix between jobs.
func (t *setupTable) read(c *converter) (series, error) {
	t.grid = newSetupGrid(t.labels.labels, t.familyOf, t.jobs.settings)
	if err := t.findCurrent(); err != nil {
		return series{}, t.header.at.Wrap(err)
	}
	if err := t.readRows(c); err != nil {
		return series{}, err
	}
	if err := t.readFirstSetups(c); err != nil {
		return series{}, err
	}
	setups, err := t.grid.byJob()
	return setups, t.header.at.Wrap(err)
}

func (t *setupTable) readRows(c *converter) error {
	if t.layout == perJob {
		return t.readJobColumn(c, heading.Setup, len(t.jobs.rows))
	}
	if err := t.findTargets(); err != nil {
		return t.header.at.Wrap(err)
	}
	position := 0
	if t.hasStartRow {
		position = problem.Start
	}
	return t.rows.each(func(r row) error {
		position++
		return r.at.Wrap(t.addRow(c, position-1, r))
	})
}

func (t *setupTable) readFirstSetups(c *converter) error {
	if !t.jobs.has(heading.FirstSetup) {
		return nil
	}
	if t.grid.isByFamily() {
		const cause = "the first setups go by job, and the others by family; " +
			`give the setups' table a row "start" instead, and leave out the column with `
		title := t.jobs.headingOf(heading.FirstSetup).Title
		return t.jobs.header.at.Wrap(errors.New(cause + ignore(title)))
	}
	return t.readJobColumn(c, heading.FirstSetup, 0)
}

// readJobColumn reads each job's setup after the start, and after the first so many jobs.
func (t *setupTable) readJobColumn(c *converter, f heading.Field, jobsBefore int) error {
	unit := t.unit
	if own := t.jobs.headingOf(f).Unit; f == heading.FirstSetup && own.Length != 0 {
		unit = own
	}
	for to, r := range t.jobs.rows {
		value := t.jobs.cell(r, f)
		if value.SaysNone() {
			value.Text = "0"
		}
		setup, err := c.duration(value, unit, setupsCure, f)
		for from := problem.Start; from < jobsBefore && err == nil; from++ {
			isGivenApart := from == problem.Start && f == heading.Setup && t.jobs.has(heading.FirstSetup)
			if from != to && !isGivenApart {
				err = t.grid.set(from, to, setup)
			}
		}
		if err != nil {
			return t.jobs.blame(to, r, fmt.Errorf("%s: %w", f, err))
		}
	}
	return nil
}

func setupsCure(_ heading.Field, unit string) string { return "--setups-unit " + unit }

// findTargets looks up the labels above a matrix.
func (t *setupTable) findTargets() (err error) {
	t.targets = nil
	if t.layout == bareMatrix {
		for job := range t.labels.labels {
			t.targets = append(t.targets, job)
		}
	}
	if t.layout != matrix && t.layout != besideJobs {
		return nil
	}

	t.targets = slices.Repeat([]int{passedOver}, len(t.header.cells))
	for column, label := range t.header.cells {
		if label == "" {
			continue
		}
		t.targets[column], err = t.find(label, t.isTurned)
		if err != nil {
			return err
		}
	}
	return nil
}

// find returns the index of a label before a setup, or after one. It passes over families that
// no job has, since a plant's table lists them all. A misspelt one shows up as missing.
func (t *setupTable) find(label string, isOrigin bool) (int, error) {
	index, isKnown := t.labels.findOrigin(label)
	switch {
	case isOrigin && t.grid.replacesStart && looseForm(label) == looseForm(t.jobs.Current):
		return problem.Start, nil
	case isOrigin && t.grid.replacesStart && isKnown && index == problem.Start:
		return passedOver, nil
	case isKnown:
		return index, nil
	case t.unused.has(label), t.jobs.hidden.has(label), looseForm(label) == looseForm(t.jobs.Current):
		return passedOver, nil
	case t.grid.isByFamily():
		return 0, spelling.Unknown("family", label, append(slices.Clone(t.labels.labels), heading.StartWords[0]))
	}
	err := spelling.Unknown("job", label, t.labels.labels)
	return 0, fmt.Errorf("%w (if setups go by family, name its column with %s)", err, choose("family", "HEADING"))
}

// findCurrent lets the setups after the machine's current job or family be those of the start.
func (t *setupTable) findCurrent() error {
	name := t.jobs.Current
	if name == "" {
		return nil
	}
	index, isKnown := t.labels.find(name)
	job, isJob := t.jobs.names.find(name)
	switch {
	case isKnown:
		t.grid.current = index
	case isJob && t.grid.isByFamily():
		t.grid.current = t.familyOf[job]
	case t.hasOrigin(name):
		t.grid.replacesStart = true
	default:
		kind := "job"
		if t.grid.isByFamily() {
			kind = "family"
		}
		known := slices.Concat(t.labels.labels, t.unused.labels)
		return fmt.Errorf("--current: %w", spelling.Unknown(kind, name, known))
	}
	return nil
}

// hasOrigin reports whether the table has setups after a label.
func (t *setupTable) hasOrigin(label string) bool {
	isLabel := func(text string) bool { return looseForm(text) == looseForm(label) }
	if t.layout != list && t.layout != matrix {
		return false
	}
	if t.isTurned {
		return slices.ContainsFunc(t.header.cells, isLabel)
	}
	_, ok := t.rows.first(func(r row) bool { return isLabel(r.text(t.fromColumn)) })
	return ok
}

// addRow reads a row, which is for the job at some position if the table has no labels of its own.
func (t *setupTable) addRow(c *converter, position int, r row) error {
	if t.layout == bareMatrix || t.layout == besideJobs {
		return t.addMatrixRow(c, position, r)
	}
	if slices.Equal(r.cells, t.header.cells) || t.layout == matrix && t.isAxisTitle(r) {
		return nil
	}
	if len(r.cells) > len(t.header.cells) {
		return fmt.Errorf("the row has more values than the header on line %d", t.header.at.Line)
	}
	if err := r.cell(t.fromColumn).Check(); err != nil {
		return err
	}

	if t.layout == byTarget {
		return t.addTarget(c, r)
	}
	from, err := t.find(r.text(t.fromColumn), !t.isTurned)
	switch {
	case err != nil || from == passedOver:
		return err
	case t.layout == matrix:
		return t.addMatrixRow(c, from, r)
	case r.text(t.toColumn) == "":
		return errors.New("the job after the setup is missing")
	}
	to, err := t.find(r.text(t.toColumn), false)
	if err != nil {
		return err
	}
	return t.addCell(c, from, to, t.setupIn(r))
}

func (t *setupTable) addTarget(c *converter, r row) error {
	to, err := t.find(r.text(t.toColumn), false)
	for from := problem.Start; from < len(t.labels.labels) && err == nil; from++ {
		if from != to {
			err = t.addCell(c, from, to, t.setupIn(r))
		}
	}
	return err
}

// setupIn returns that of a list's row.
func (t *setupTable) setupIn(r row) cell.Cell {
	if t.unitColumn == 0 {
		return r.cell(t.setupColumn)
	}
	return completed(r.cell(t.setupColumn), r.text(t.unitColumn))
}

func (t *setupTable) isList() bool { return t.layout == list || t.layout == byTarget }

// isAxisTitle recognises the row in which a data frame names its index.
func (t *setupTable) isAxisTitle(r row) bool {
	return r.filled() == 1 && !t.labels.has(r.firstText()) && heading.Parse(r.firstText()).IsCorner()
}

func (t *setupTable) addMatrixRow(c *converter, label int, r row) error {
	for column, target := range t.targets {
		from, to := label, target
		if t.isTurned && label != problem.Start || t.isTurned && t.layout == matrix {
			from, to = to, from
		}
		if err := t.addCell(c, from, to, r.cell(column)); err != nil {
			return err
		}
	}
	return nil
}

func (t *setupTable) addCell(c *converter, from, to int, value cell.Cell) error {
	switch {
	case from == passedOver || to == passedOver:
		return nil
	case to == problem.Start:
		t.hasStartColumn = t.hasStartColumn || mayBeTime(value)
		return nil
	case from == to && (value.SaysNone() || strings.Trim(strings.ToLower(value.Text), "-–—xn/a") == ""):
		return nil
	case value.Text == "":
		return t.grid.missingError(from, to)
	}

	setup, err := c.duration(value, t.unit, setupsCure, heading.Setup)
	if from == to && !t.grid.usesDiagonal() {
		// It may hold anything, such as "inf", and need not be exact in the instance's unit.
		length, _ := value.Duration()
		return t.grid.set(from, to, length.Amount)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", t.grid.describe(from, to), err)
	}
	return t.grid.set(from, to, setup)
}
