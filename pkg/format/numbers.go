package format

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// readNumbers reads a sheet of bare numbers as tables.
func (s *tableSearch) readNumbers(shape numberShape) error {
	headings := s.givenHeadings(shape)
	// A comment is a header over columns.
	l, ok := shape.layout(len(headings), s.home.isWords && (headings == nil || s.choices.ByPosition))
	if !ok {
		return shape.last.at.Wrap(shape.misfitError(len(headings)))
	}
	if l.jobs > problem.MaxJobs {
		return s.home.at.Wrap(errTooManyJobs)
	}
	if l.byLists && !l.hasSize && l.jobs == l.fields && l.matrixRows == 0 {
		s.warn(shape.first.at, `each line is read as one list, of all jobs' values; `+
			`if each is a job, put a comment such as "# p w d" above them`)
	}
	rows, err := l.jobRows(s.home.rows)
	if err != nil {
		return err
	}
	if headings == nil {
		headings, err = s.guessHeadings(l, shape, rows)
	}
	if err != nil {
		return shape.first.at.Wrap(err)
	}

	s.jobSpan = span{first: 1, last: shape.lines}
	s.jobs, err = newJobTable(s.settings, s.home, row{at: shape.first.at}, headings)
	if err != nil {
		return err
	}
	s.jobs.isByLines = l.byLists
	if l.matrixRows > 0 {
		s.setups = l.setups(s.home.rows, s.jobs)
	}
	return sliceRows(rows).each(s.jobs.add)
}

func (s numberShape) misfitError(fields int) error {
	found := fmt.Sprintf("%s on %s", spelling.Count(s.numbers, "number"), spelling.Count(s.lines, "line"))
	if fields > 0 {
		return fmt.Errorf("%s make neither %d columns nor %d lists of one length; is the file cut off?",
			found, fields, fields)
	}
	const advice = "If not, say what its columns or lines are with --columns processing,weight,due, " +
		"or if it is OR-Library's, give its jobs per instance with --jobs"
	if n, err := strconv.Atoi(s.first.cells[0]); err == nil && s.widths[0] == 1 {
		return fmt.Errorf("%s do not make the %d jobs that the first announces. Is the file cut off? %s",
			found, n, advice)
	}
	return fmt.Errorf("%s without a header fit no known layout. Is the file cut off? %s", found, advice)
}

// commentTitle matches a word, and any unit in brackets after it.
var commentTitle = regexp.MustCompile(`[^\s,;]+(\s+[(\[][^)\]]*[)\]])?`)

// givenHeadings returns those that the user lists, or else those in a comment above the numbers, or nil.
func (s *tableSearch) givenHeadings(shape numberShape) []heading.Heading {
	if s.choices.ByPosition {
		return s.choices.Place(nil)
	}
	for _, comment := range slices.Backward(s.home.comments) {
		titles := row{cells: commentTitle.FindAllString(comment.text, -1)}
		_, fits := shape.layout(len(titles.cells), false)
		if comment.at.Line <= shape.first.at.Line+1 && s.isJobHeader(titles) && fits {
			return s.choices.Parse(titles.cells)
		}
	}
	return nil
}

// guessHeadings takes the first values for processing times, and of the next two the larger for due dates.
func (s *tableSearch) guessHeadings(l numberLayout, shape numberShape, rows []row) ([]heading.Heading, error) {
	var keys []string
	if !l.byLists && l.fields > fewestFields && countsUp(rows) {
		keys = []string{"job"}
	}
	left := len(keys)
	keys = append(keys, "processing")
	var hint string
	switch l.fields - left {
	case fewestFields:
		keys = append(keys, "due")
	case len(numberFields):
		isDueFirst := largestIn(rows, left+1) >= largestIn(rows, left+2)
		if isDueFirst && l.byLists && !l.hasSize && l.matrixRows == 0 {
			isDueFirst, hint = false, ", though the values suggest processing,due,weight" // OR-Library's order holds
		}
		keys = append(keys, "weight", "due")
		if isDueFirst {
			keys[left+1], keys[left+2] = "due", "weight"
		}
	default:
		return nil, fmt.Errorf("there is no header; say what the %d columns are, as in "+
			"--columns processing,weight,due,release", l.fields)
	}

	order := strings.Join(keys, ",")
	if isRubinGagne := l.hasSize && shape.widths[0] > 1; !isRubinGagne {
		s.warnf(shape.first.at, "there is no header, so the %s are taken as %s%s; --columns gives another order",
			l.describe(), order, hint)
	}
	guess, err := heading.ParseChoices(order)
	return guess.Place(nil), err
}

func (l numberLayout) describe() string {
	if l.byLists {
		return fmt.Sprintf("%d lists of %s", l.fields, spelling.Count(l.jobs, "number"))
	}
	return fmt.Sprintf("%d columns", l.fields)
}

// countsUp reports whether the first column numbers the rows. In a few short rows that may be chance.
func countsUp(rows []row) bool {
	first := make([]string, len(rows))
	for i, r := range rows {
		first[i] = r.text(0)
	}
	isLikely := len(rows) > 3 || len(rows[0].cells) > len(numberFields)
	countsFrom := func(number int) bool { return slices.Equal(first, numberLabels(number, len(rows))) }
	return isLikely && (countsFrom(0) || countsFrom(1))
}

func largestIn(rows []row, column int) (largest float64) {
	for _, r := range rows {
		number, _ := r.cell(column).Number() // a fault is named when the job is read
		largest = max(largest, number.Float())
	}
	return largest
}
