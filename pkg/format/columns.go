package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

var (
	// numberFields are a job's three numbers, in the order of OR-Library's files.
	numberFields = []heading.Field{heading.Processing, heading.Weight, heading.Due}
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

	if times := heading.Find(t.headings, heading.DueTime); len(times) > 0 && !t.holdsField(times[0].Column) {
		t.completers[heading.Due] = times[0].Column
	}
	// Data frames write their index as a first column, and the only one without a title.
	onlyFirstUntitled := len(t.header.cells) > 0 && t.header.cells[0] == "" && t.header.filled() == len(t.header.cells)-1
	if !t.has(heading.Name) && onlyFirstUntitled && t.headings[0].Chosen == "" && t.header.stored == nil {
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

// readOtherColumns deals with the columns that hold no field yet. It returns the setups that they hold, if any.
func (t *jobTable) readOtherColumns(hasSetups bool) (*setupTable, error) {
	t.dropFalseFields()
	if err := t.findQuantity(); err != nil {
		return nil, err
	}

	matrix := row{at: t.header.at, cells: make([]string, len(t.headings))}
	var ignored []string
	for column, h := range t.headings {
		switch {
		case t.holdsField(column):
		case h.Chosen == "" && h.Title != "" && (t.names.has(h.Title) || t.hidden.has(h.Title)):
			matrix.cells[column] = h.Title
		case h.Title == "" && len(t.filledIn(column)) == 0:
		case h.Chosen == heading.Ignored:
			t.others = append(t.others, column)
		default:
			if err := t.vet(column, hasSetups); err != nil {
				return nil, err
			}
			if !t.holdsField(column) {
				t.others = append(t.others, column)
				ignored = append(ignored, t.titleOf(column))
			}
		}
	}
	t.warnOfIgnored(ignored)
	return t.setupsBeside(matrix, hasSetups)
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
			t.warnf(t.header.at, "%s is not read as release dates, so every job is planned whatever it says; %s reads it",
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
			"or if it is for the whole job, %s", quote(h.Title), choose("quantity", "HEADING"), t.restate(heading.Processing, anyUnit))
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

// vet takes a column that the problem would be another without, or refuses it, or warns of it.
func (t *jobTable) vet(column int, hasSetups bool) error {
	h := t.headings[column]
	title, cells := t.titleOf(column), t.filledIn(column)
	if len(cells) == 0 {
		return nil
	}
	hasTimes := slices.ContainsFunc(cells, mayBeTime)
	asRelease := choose("release", h.Title)
	suspicion := h.Suspicion()
	switch {
	case (suspicion == heading.Units || h.Title == "") && !slices.ContainsFunc(cells, isNoTimeUnit):
		return t.takeUnitColumn(column)
	case h.Is(heading.FirstSetup) && hasTimes:
		t.columns[heading.FirstSetup] = column
	case suspicion == heading.MisspeltWeight && !t.has(heading.Weight) && !h.Unit.IsMass:
		return fmt.Errorf(`unknown column %s; did you mean "weight"? Give %s or %s`,
			title, choose("weight", h.Title), ignore(h.Title))
	case suspicion == heading.OtherSetup && (hasTimes || strings.ContainsAny(cells[0].Text[:1], "[{")):
		return t.takeSetupColumn(column, hasSetups)
	case t.isLabelOfSetups(column) && !hasSetups && t.Setups != NoSetups:
		return fmt.Errorf("%s seems to head setups, which go below the jobs, on another sheet or in a file for "+
			"--setups; --setups none leaves them out", title)
	case suspicion == heading.LikelyRelease && hasTimes && !t.has(heading.Release):
		return fmt.Errorf("%s may hold release dates; give %s if no job can start before them, or else %s",
			title, asRelease, ignore(h.Title))
	case suspicion == heading.LikelyRelease && !hasTimes:
		t.warnf(t.header.at, "%s holds no dates or times, so every job is planned whatever it says", title)
	case suspicion == heading.PossibleRelease && hasTimes && !t.has(heading.Release):
		t.warnf(t.header.at, "%s is not read as release dates; if no job can start before them, give %s", title, asRelease)
	default:
		t.warnOfOtherProblem(column, suspicion)
	}
	return nil
}

func isNoTimeUnit(c cell.Cell) bool { return timeunit.Of(c.Text) == 0 }

// takeUnitColumn gives it to the times at its left, as far as those have no unit.
func (t *jobTable) takeUnitColumn(column int) error {
	for left := column - 1; left >= 0; left-- {
		i := slices.IndexFunc(jobTimes, func(f heading.Field) bool { return t.has(f) && t.columns[f] == left })
		if i < 0 || left < column-1 && t.headings[left].Unit.IsGiven() {
			break
		}
		t.completers[jobTimes[i]] = column
	}
	if t.holdsField(column) {
		return nil
	}
	return fmt.Errorf("%s holds units of time, but is not right beside the times that they are for; "+
		"move it there, or give %s", t.titleOf(column), ignore(t.headings[column].Title))
}

// takeSetupColumn takes a setup that each job has whatever comes before it.
func (t *jobTable) takeSetupColumn(column int, hasSetups bool) error {
	h := t.headings[column]
	if t.Setups == NoSetups {
		return nil
	}
	if hasSetups || t.has(heading.Setup) || t.has(heading.Family) || !h.Is(heading.Setup) {
		return fmt.Errorf("%s may hold setups. Those that depend on the job before go in a table of their own; "+
			"if each job has this one in any case, give %s, or else %s", quote(h.Title), choose("setup", h.Title), ignore(h.Title))
	}
	t.columns[heading.Setup] = column
	return nil
}

// isLabelOfSetups recognises a table of setups that stands to the right of the jobs.
func (t *jobTable) isLabelOfSetups(column int) bool {
	h := t.headings[column]
	isList := h.Is(heading.From) && column+1 < len(t.headings) && t.headings[column+1].Is(heading.To)
	if isList && column+2 < len(t.headings) && t.headings[column+2].Is(heading.Setup) {
		return true
	}
	isLabel := func(h heading.Heading) bool { return t.knows(h.Title) || t.knows(h.Side()) }
	return isLabel(h) && column+1 < len(t.headings) && isLabel(t.headings[column+1])
}

// warnOfOtherProblem names what wtgrid does not solve.
func (t *jobTable) warnOfOtherProblem(column int, suspicion heading.Suspicion) {
	var values labelSet
	for _, c := range t.filledIn(column) {
		values.add(c.Text)
	}
	title := t.titleOf(column)
	switch {
	case suspicion == heading.Deadline:
		t.warnf(t.header.at, "%s looks like hard deadlines, which wtgrid does not keep: any job may be late", title)
	case suspicion == heading.Precedence:
		t.warnf(t.header.at, "%s looks like precedences, which wtgrid does not keep: jobs may come in any order", title)
	case suspicion == heading.Machines && len(values.labels) > 1:
		t.warnf(t.header.at, "%s names %d machines, but wtgrid plans one: all jobs go on the same",
			title, len(values.labels))
	}
}

func (t *jobTable) warnOfIgnored(titles []string) {
	if len(titles) == 0 {
		return
	}
	message := "ignoring " + listOf(titles, "and")
	if found := heading.Find(t.headings, heading.Quantity); len(found) > 0 && !t.has(heading.Quantity) {
		message += ". If the processing times are for one piece, give " + choose("quantity", t.headings[found[0].Column].Title)
	}
	if !t.has(heading.Weight) {
		message += ". No column is known as the weight, so all weights are 1; " + choose("weight", "HEADING") + " names one"
	}
	t.warn(t.header.at, message)
}

// setupsBeside returns the setups that are columns of the jobs' table: one for each job, or one for all.
func (t *jobTable) setupsBeside(matrix row, hasSetups bool) (*setupTable, error) {
	hasMatrix := matrix.filled() > 0 && t.Setups != NoSetups
	switch {
	case hasSetups && (hasMatrix || t.has(heading.Setup)), hasMatrix && t.has(heading.Setup):
		return nil, errors.New("setups are given twice: beside the jobs, and apart; " +
			`leave out a column with --columns "-=HEADING", or add a job's own setup to its processing time`)
	case hasMatrix:
		return newSetupsByJob(t, besideJobs, matrix, sliceRows(t.rows)), nil
	case t.has(heading.Setup):
		table := newSetupsByJob(t, perJob, t.header, nil)
		table.unit = t.headingOf(heading.Setup).Unit
		return table, nil
	case t.has(heading.FirstSetup) && !hasSetups:
		return nil, fmt.Errorf("%s goes with a table of setups, and there is none; give %s",
			t.titleOf(t.columns[heading.FirstSetup]), ignore(t.headingOf(heading.FirstSetup).Title))
	}
	return nil, nil
}
