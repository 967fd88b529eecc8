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
	// list holds the from, to and setup columns; it is nil for a matrix.
	list []int
	// corner is the matrix's column of predecessors.
	corner int
	labels *labelSet
	grid   *setupGrid
	// spare are the families that setups lead to, but that no job has.
	spare labelSet
}

// asSetupHeader returns the table that a row heads, or nil. The jobs read so far
// tell a matrix's header from other rows.
func asSetupHeader(r row, jobs *jobTable) *setupTable {
	if r.filled() == 0 {
		return nil
	}
	t := &setupTable{jobs: jobs, header: r}
	if r.filled() < 20 {
		headings := parseHeadings(r.cells)
		from, to, setup := findColumns(headings, fromField), findColumns(headings, toField), findColumns(headings, setupField)
		if len(from) == 1 && len(to) == 1 && len(setup) == 1 {
			t.list, t.unit = []int{from[0], to[0], setup[0]}, headings[setup[0]].unit
			return t
		}
	}
	if jobs == nil {
		return nil
	}
	t.corner = r.firstFilled()
	title := parseHeading(r.cells[t.corner])
	if jobs.knows(r.cells[t.corner]) && t.corner > 0 {
		t.corner, title = t.corner-1, heading{}
	}
	labels, known, numeric := r.cells[t.corner+1:], 0, 0
	for _, label := range labels {
		if jobs.knows(label) {
			known++
		}
		if looksNumeric(label) {
			numeric++
		}
	}
	titled := slices.Contains(cornerWords, title.word) && !jobs.knows(r.cells[t.corner]) || r.cells[t.corner] == ""
	if known == 0 || 2*known < len(labels) || numeric > 0 && !titled && !r.opensSheet {
		return nil
	}
	t.unit = title.unit
	t.header.cells = slices.Concat(make([]string, t.corner+1), labels)
	return t
}

func (t *jobTable) knows(label string) bool {
	_, isJob := t.jobs.find(label)
	_, isFamily := t.families.find(label)
	return label != "" && (isJob || isFamily)
}

func (t *setupTable) use(families bool) {
	if families {
		t.labels, t.grid = &t.jobs.families, newSetupGrid(t.jobs.families.labels, t.jobs.familyOf)
	} else {
		t.labels, t.grid = &t.jobs.jobs, newSetupGrid(t.jobs.jobs.labels, nil)
	}
}

// read takes the table's rows. It goes by job if every job has a setup into
// it, and otherwise by family if there are families.
func (t *setupTable) read(rows rowSource) error {
	targets := map[int]bool{}
	note := func(label string) {
		if job, ok := t.jobs.jobs.find(label); ok {
			targets[job] = true
		} else if _, isFamily := t.jobs.families.find(label); !isFamily && len(t.spare.labels) < problem.MaxJobs {
			t.spare.add(label)
		}
	}
	if t.list == nil {
		for _, label := range t.header.cells {
			note(label)
		}
	} else if t.jobs.familyOf != nil {
		if err := rows(func(r row) error { note(r.cell(t.list[1])); return nil }); err != nil {
			return err
		}
	}
	byFamily := t.jobs.familyOf != nil && len(targets) < t.jobs.size()
	for job := range targets {
		if _, alsoFamily := t.jobs.families.find(t.jobs.names[job]); !alsoFamily {
			byFamily = false
		}
	}
	if blank, ok := t.jobs.families.exact[""]; ok && byFamily {
		return t.jobs.rows[slices.Index(t.jobs.familyOf, blank)].at.Wrap(fmt.Errorf("the %s is missing", familyField))
	}
	t.use(byFamily)
	if t.list == nil && !byFamily {
		for _, label := range t.header.cells {
			if _, ok := t.labels.find(label); !ok && label != "" && !isStartColumn(t.labels, label) {
				return t.header.at.Wrap(t.unknown(label))
			}
		}
	}
	return rows(func(r row) error { return r.at.Wrap(t.addRow(r)) })
}

// isStartColumn recognises the column that a square matrix has for its start row.
func isStartColumn(labels *labelSet, label string) bool {
	_, ok := labels.findOrigin(label)
	return ok
}

func (t *setupTable) unknown(label string) error {
	if t.grid.familyOf != nil {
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
	byFamily, origin := t.grid.familyOf != nil, r.cell(t.corner)
	if t.list != nil {
		origin = r.cell(t.list[0])
	}
	from, ok := t.labels.findOrigin(origin)
	_, isSpare := t.spare.exact[origin]
	switch {
	case !ok && byFamily && isSpare:
		return nil
	case !ok:
		return t.unknown(origin)
	case t.list == nil:
		return t.addMatrixRow(from, r)
	}
	to, ok := t.labels.find(r.cell(t.list[1]))
	switch {
	case ok:
		return t.addCell(from, to, r.cell(t.list[2]), r)
	case byFamily:
		return nil
	}
	return t.unknown(r.cell(t.list[1]))
}

func (t *setupTable) addMatrixRow(from int, r row) error {
	for column, label := range t.header.cells {
		if to, ok := t.labels.find(label); ok && label != "" {
			if err := t.addCell(from, to, r.cell(column), r); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *setupTable) addCell(from, to int, cell string, r row) error {
	if from == to && (t.grid.familyOf == nil || strings.Trim(strings.ToLower(cell), "-–—xn/a") == "") {
		return nil
	}
	if cell == "" {
		return fmt.Errorf("the setup %s is missing; write 0 if there is none", t.grid.pair(from, to))
	}
	value, err := t.jobs.cells.duration(cell, r.mark, cmp.Or(t.unit, r.titleUnit))
	if err != nil {
		return fmt.Errorf("the setup %s: %w", t.grid.pair(from, to), err)
	}
	return t.grid.set(from, to, value)
}
