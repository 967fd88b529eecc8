package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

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
	case suspicion == heading.LikelyRelease,
		suspicion == heading.PossibleRelease && hasTimes && !t.has(heading.Release):
		t.warnf(t.header.at, "%s is not read as release dates; if no job can start before them, give %s",
			title, asRelease)
	default:
		t.warnOfOtherProblem(title, cells, suspicion)
	}
	return nil
}

func isNoTimeUnit(c cell.Cell) bool { return timeunit.Of(c.Text) == 0 }

// takeUnitColumn gives it to the times at its left, as far as those have no unit.
func (t *jobTable) takeUnitColumn(column int) error {
	for left := column - 1; left >= 0; left-- {
		f, isTime := t.timeIn(left)
		if !isTime || left < column-1 && t.headings[left].Unit.IsGiven() {
			break
		}
		t.completers[f] = column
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
			"if each job has this one in any case, give %s, or else %s",
			quote(h.Title), choose("setup", h.Title), ignore(h.Title))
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
func (t *jobTable) warnOfOtherProblem(title string, cells []cell.Cell, suspicion heading.Suspicion) {
	switch suspicion {
	case heading.Deadline:
		t.warnf(t.header.at, "%s looks like hard deadlines, which wtgrid does not keep: any job may be late", title)
	case heading.Precedence:
		t.warnf(t.header.at, "%s looks like precedences, which wtgrid does not keep: jobs may come in any order", title)
	case heading.Machines:
		var machines labelSet
		for _, c := range cells {
			machines.add(c.Text)
		}
		if count := len(machines.labels); count > 1 {
			t.warnf(t.header.at, "%s names %d machines, but wtgrid plans one: all jobs go on the same", title, count)
		}
	}
}

func (t *jobTable) warnOfIgnored(titles []string) {
	if len(titles) == 0 {
		return
	}
	message := "ignoring " + listOf(titles, "and")
	if found := heading.Find(t.headings, heading.Quantity); len(found) > 0 && !t.has(heading.Quantity) {
		title := t.headings[found[0].Column].Title
		message += ". If the processing times are for one piece, give " + choose("quantity", title)
	}
	if !t.has(heading.Weight) {
		message += ". No column is known as the weight, so all weights are 1; " +
			choose("weight", "HEADING") + " names one"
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
