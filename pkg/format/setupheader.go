package format

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// asSetupHeader returns the table that a row heads, or nil.
func asSetupHeader(r row, jobs *jobTable) *setupTable {
	if r.filled() == 0 {
		return nil
	}
	if list := asListHeader(r, jobs); list != nil {
		return list
	}
	return asMatrixHeader(r, jobs)
}

func asListHeader(r row, jobs *jobTable) *setupTable {
	const mostColumns = 19
	if r.filled() > mostColumns || r.filled() < 3 || slices.ContainsFunc(r.cells, cell.LooksNumeric) {
		return nil
	}

	headings := jobs.choices.Parse(r.cells)
	var columns []int
	for _, f := range []heading.Field{heading.From, heading.To, heading.Setup} {
		found := heading.Find(headings, f)
		if len(found) == 0 || len(found) > 1 && found[0].Tier == found[1].Tier {
			return nil
		}
		columns = append(columns, found[0].Column)
	}
	return &setupTable{
		jobs:        jobs,
		layout:      list,
		header:      r,
		headings:    headings,
		unit:        headings[columns[2]].Unit,
		fromColumn:  columns[0],
		toColumn:    columns[1],
		setupColumn: columns[2],
	}
}

// asMatrixHeader knows a matrix's header by its labels, which name jobs or families read so far.
func asMatrixHeader(r row, jobs *jobTable) *setupTable {
	// The corner is the cell above the predecessors. It is empty if the first text is already a label.
	corner := r.firstFilled()
	if corner > 0 && (jobs.knows(r.cells[corner]) || !heading.Parse(r.cells[corner]).IsCorner()) {
		corner--
	}
	table := asMatrixHeaderAt(corner, r, jobs)
	// In a workbook a table may be indented, with any title in its corner.
	if table == nil && corner < r.firstFilled() && r.stored != nil {
		table = asMatrixHeaderAt(corner+1, r, jobs)
	}
	return table
}

func asMatrixHeaderAt(corner int, r row, jobs *jobTable) *setupTable {
	cornerText, labels := r.cells[corner], r.cells[corner+1:]
	title := jobs.choices.Parse([]string{cornerText})[0]
	hasHeaderCorner := title.IsCorner() && !jobs.knows(cornerText) || title.Chosen == heading.Setup
	namesEnough := func(set *labelSet) bool {
		known := set.countOf(labels)
		// A plant's matrix may have many more families than today's jobs.
		isPlants := hasHeaderCorner && cornerText != "" || known == len(set.labels) && known > 1
		standsApart := r.afterBlank || r.opensSheet || !hasNumber(r)
		return known > 0 && (2*known >= len(labels) || isPlants && standsApart)
	}
	if !slices.ContainsFunc(jobs.labelSets(), namesEnough) {
		return nil
	}
	// Where jobs are numbered, a row of data may look the same, so a header must show in its corner or its place.
	if hasNumber(row{cells: labels}) && !hasHeaderCorner && !r.opensSheet {
		return nil
	}

	r.cells, r.stored = slices.Concat(make([]string, corner+1), labels), nil
	t := &setupTable{jobs: jobs, layout: matrix, header: r, headings: []heading.Heading{title}, fromColumn: corner}
	t.isTurned = jobs.Rows == "to" || jobs.Rows == "" && title.HasTargetsInRows()
	if title.Unit.Length != 0 || title.Unit.Doubt >= heading.Word {
		t.unit = title.Unit
	}
	return t
}

// asBareMatrix returns the table of a sheet that has only numbers, n for each of n jobs and perhaps the start.
func asBareMatrix(sh *sheet, jobs *jobTable) *setupTable {
	n := len(jobs.rows)
	var first row
	count := 0
	_, isOther := sh.rows.first(func(r row) bool {
		if count == 0 {
			first = r
		}
		count++
		isText := func(text string) bool { return !cell.LooksNumeric(text) && !(cell.Cell{Text: text}).SaysNone() }
		return len(r.cells) > n || len(r.cells) < n-1 || count > n+1 || slices.ContainsFunc(r.cells, isText)
	})
	if isOther || count < n || n < 2 {
		return nil
	}

	t := newSetupsByJob(jobs, bareMatrix, row{at: first.at}, sh.rows)
	// A data frame without an index still numbers its columns.
	if count > n && (slices.Equal(first.cells, jobs.names.labels) || slices.Equal(first.cells, numberLabels(0, n))) {
		jobs.warn(first.at, "this row is taken as a header, and not as the first job's setups")
		t.rows = sh.rows.within(span{first: 2, last: count})
		return t
	}
	t.hasStartRow = count > n
	return t
}

// chooseLabels decides what a table with labels goes by: the jobs' names, or the column that has its labels.
func (t *setupTable) chooseLabels() error {
	if t.labels != nil {
		return nil
	}
	jobs := t.jobs
	targets, err := t.targetLabels()
	if err != nil {
		return err
	}

	t.labels = &jobs.names
	fromOne := labelSetOf(numberLabels(1, len(jobs.rows)))
	column, isByFamily := t.familyColumn(targets)
	switch {
	case isByFamily:
		jobs.columns[heading.Family] = column
		return t.indexByFamily(targets)
	case !jobs.has(heading.Name) && !targets.has("0") && fromOne.countOf(targets.labels) == len(jobs.rows):
		t.labels = fromOne
	}
	return nil
}

// targetLabels returns the labels that setups lead to.
func (t *setupTable) targetLabels() (*labelSet, error) {
	const most = 10 * problem.MaxJobs
	if t.layout == matrix && !t.isTurned {
		return labelSetOf(slices.DeleteFunc(slices.Clone(t.header.cells), func(label string) bool { return label == "" })), nil
	}
	column := t.fromColumn
	if t.layout == list {
		column = t.toColumn
	}
	targets := &labelSet{}
	err := t.rows.each(func(r row) error {
		if len(targets.labels) < most && r.text(column) != "" {
			targets.add(r.text(column))
		}
		return nil
	})
	return targets, err
}

// familyColumn reports false if the targets name every job, or if no column suits them better than the names do.
func (t *setupTable) familyColumn(targets *labelSet) (int, bool) {
	jobs := t.jobs
	named := jobs.names.countOf(targets.labels)
	if named == len(jobs.rows) {
		return 0, false
	}
	hasAll := func(column int) bool {
		return !slices.ContainsFunc(jobs.rows, func(r row) bool { return !targets.has(r.text(column)) })
	}

	family, hasFamily := jobs.columns[heading.Family]
	if hasFamily && (hasAll(family) || jobs.headings[family].Chosen != "") && !t.namesOtherJobs(targets, family) {
		return family, true
	}
	for column := range min(len(jobs.headings), mostLabelColumns) {
		isFree := !jobs.holdsField(column) && jobs.headings[column].Chosen == ""
		if isFree && hasAll(column) && !t.namesOtherJobs(targets, column) {
			return column, true
		}
	}
	return family, hasFamily && !t.namesOtherJobs(targets, family)
}

// namesOtherJobs reports whether a target is a job's name, and not in a column.
func (t *setupTable) namesOtherJobs(targets *labelSet, column int) bool {
	values, _ := t.jobs.labelsIn(column)
	return t.jobs.has(heading.Name) && slices.ContainsFunc(targets.labels, func(label string) bool {
		return t.jobs.names.has(label) && !values.has(label)
	})
}

// labelsIn returns a column's different labels, and which of them each job has.
func (t *jobTable) labelsIn(column int) (labels *labelSet, ofJob []int) {
	labels = &labelSet{}
	for _, r := range t.rows {
		index, isKnown := labels.find(r.text(column))
		if !isKnown {
			index, _ = labels.add(r.text(column))
		}
		ofJob = append(ofJob, index)
	}
	return labels, ofJob
}

func (t *setupTable) indexByFamily(targets *labelSet) error {
	jobs := t.jobs
	t.labels, t.familyOf = jobs.labelsIn(jobs.columns[heading.Family])
	for _, label := range targets.labels {
		if _, isKnown := t.labels.findOrigin(label); !isKnown {
			t.unused.add(label)
		}
	}
	if blank, ok := t.labels.exact[""]; ok {
		job := slices.Index(t.familyOf, blank)
		return jobs.blame(job, jobs.rows[job], fmt.Errorf("the %s is missing", heading.Family))
	}
	return nil
}

func numberLabels(first, count int) []string {
	labels := make([]string, count)
	for i := range labels {
		labels[i] = strconv.Itoa(first + i)
	}
	return labels
}
