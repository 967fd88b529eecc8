package format

import (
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
	if targets := asTargetsHeader(r, jobs); targets != nil {
		return targets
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

// asTargetsHeader knows two columns, of which the first is like one of the jobs' and the second holds setups.
func asTargetsHeader(r row, jobs *jobTable) *setupTable {
	first := r.firstFilled()
	if len(r.cells) != first+2 || !heading.MentionsSetups(r.cells[first+1]) {
		return nil
	}
	headings := jobs.choices.Parse(r.cells)
	labels, setups := headings[first], headings[first+1]
	if !setups.Is(heading.Setup) || !labels.Is(heading.Family) && !slices.ContainsFunc(jobs.headings, labels.Names) {
		return nil
	}
	t := &setupTable{jobs: jobs, layout: byTarget, header: r, headings: headings, unit: setups.Unit}
	t.fromColumn, t.toColumn, t.setupColumn = first, first, first+1
	return t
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
	isCorner := title.IsCorner() || slices.ContainsFunc(jobs.headings, title.Names) && (r.afterBlank || r.opensSheet)
	hasHeaderCorner := isCorner && !jobs.knows(cornerText) || title.Chosen == heading.Setup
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
	isAboutOther := title.HasTargetsInRows() || heading.SaysNoTimes(cornerText)
	if title.Unit.Length != 0 || title.Unit.Doubt >= heading.Word && !isAboutOther {
		t.unit = title.Unit
	}
	return t
}

// asBareMatrix returns the table of rows that have only numbers, n for each of n jobs and perhaps the start.
func asBareMatrix(rows rowSource, jobs *jobTable) *setupTable {
	n := len(jobs.rows)
	var first row
	count := 0
	_, isOther := rows.first(func(r row) bool {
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

	t := newSetupsByJob(jobs, bareMatrix, row{at: first.at}, rows)
	// A data frame without an index still numbers its columns.
	if count > n && (slices.Equal(first.cells, jobs.names.labels) || slices.Equal(first.cells, numberLabels(0, n))) {
		jobs.warn(first.at, "this row is taken as a header, and not as the first job's setups")
		t.rows = rows.within(span{first: 2, last: count})
		return t
	}
	t.hasStartRow = count > n
	return t
}

// hasEmptyDiagonal is for a bare matrix.
func (t *setupTable) hasEmptyDiagonal() bool {
	job := 0
	if t.hasStartRow {
		job = problem.Start
	}
	_, isFilled := t.rows.first(func(r row) bool {
		job++
		return job > 0 && mayBeTime(r.cell(job-1))
	})
	return !isFilled
}

// corner returns a matrix's, or an empty one.
func (t *setupTable) corner() heading.Heading {
	if t.layout != matrix {
		return heading.Heading{}
	}
	return t.headings[0]
}

// settle reads what a table's notes, further columns and labels say of it.
func (t *setupTable) settle(notes []note) error {
	if t.isList() {
		t.takeUnitRow()
		t.readOtherColumns()
	} else if t.jobs.Rows == "" {
		t.isTurned = t.isTurned || slices.ContainsFunc(notes, t.turnsMatrix)
	}
	return t.chooseLabels()
}

// turnsMatrix reports whether a note says that a column is the job before, as a lone "From" above the labels does.
func (t *setupTable) turnsMatrix(n note) bool {
	isAbove := n.at.File == t.header.at.File && n.at.Line == t.header.at.Line-1
	headsColumns := isAbove && heading.Fold(n.text) == "from" && !t.corner().Is(heading.From)
	return headsColumns || heading.SaysTargetsInRows(n.text)
}

func (t *setupTable) takeUnitRow() {
	first, _ := t.rows.first(func(row) bool { return true })
	if unit := heading.ParseUnit(first.text(t.setupColumn)); unit.Length != 0 && !hasNumber(first) {
		t.unit, t.rows = unit, t.rows.within(span{first: 2, last: maxFileBytes})
	}
}

func (t *setupTable) readOtherColumns() {
	var ignored []string
	for column, h := range t.headings {
		switch {
		case column == t.fromColumn || column == t.toColumn || column == t.setupColumn:
		case h.Suspicion() == heading.Units && column > 0 && h.Chosen == "":
			t.unitColumn = column
		case h.Title != "" && h.Chosen != heading.Ignored:
			ignored = append(ignored, h.Title)
		}
	}
	if len(ignored) > 0 {
		t.jobs.warnf(t.header.at, "ignoring %s beside the setups", listOf(quoted(ignored), "and"))
	}
}

func numberLabels(first, count int) []string {
	labels := make([]string, count)
	for i := range labels {
		labels[i] = strconv.Itoa(first + i)
	}
	return labels
}
