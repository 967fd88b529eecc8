package format

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// numberShape is how a sheet's numbers are spread over its lines.
type numberShape struct {
	first, last row
	// widths holds those of the first lines, which are enough for a line per job.
	widths         []int
	lines, numbers int
	isRagged       bool
	// firstBlock counts the lines before the first that is blank, or of another width than they.
	firstBlock int
	// hasTitle says that the first line has words after its number.
	hasTitle bool
}

// measureNumbers reports whether some rows hold only numbers, but for a title after the first.
func measureNumbers(rows rowSource) (s numberShape, isBare bool) {
	_, hasText := rows.first(func(r row) bool {
		r = r.from(r.firstFilled())
		hasText := slices.ContainsFunc(r.cells, isText)
		if s.lines == 0 {
			s.first, s.hasTitle = r, hasText
		}
		if s.lines <= problem.MaxJobs {
			s.widths = append(s.widths, len(r.cells))
		}
		if s.firstBlock == s.lines && (s.lines == 0 || !r.afterBlank && len(r.cells) == s.widths[0]) {
			s.firstBlock++
		}
		s.last = r
		s.lines++
		s.numbers += len(r.cells)
		s.isRagged = s.isRagged || len(r.cells) != s.widths[0]
		return hasText && (s.lines > 1 || isText(r.cells[0]))
	})
	return s, !hasText && s.lines > 0 && (!s.hasTitle || s.isRagged)
}

func isText(text string) bool {
	if text == "" || cell.LooksNumeric(text) {
		return false
	}
	_, err := cell.Cell{Text: text, Mark: '.'}.Number()
	return err != nil
}

// numberLayout is a way to read bare numbers.
type numberLayout struct {
	jobs, fields int
	// hasSize says that the first line gives the number of jobs.
	hasSize bool
	// byLists says that all jobs' first values come first, and so on. Otherwise each job has a line.
	byLists bool
	// A matrix of setups may follow.
	matrixRows, matrixColumns int
}

// withMatrix reports whether what is left of some numbers after the jobs' is nothing, or a matrix.
func (l *numberLayout) withMatrix(numbers int) bool {
	n := l.jobs
	for _, size := range [][2]int{{0, 0}, {n, n}, {n + 1, n}, {n + 1, n + 1}} {
		l.matrixRows, l.matrixColumns = size[0], size[1]
		if n*l.fields+size[0]*size[1] == numbers {
			return true
		}
	}
	return false
}

// A job's line has at least its two times, and without being told more at most a number and a weight too.
const fewestFields, mostGuessedFields = 2, 4

// layout finds the one that fits the numbers, with some number of fields if that is known and
// above 0. With prefersLists, three lines of three are lists, as between spaces OR-Library has them.
func (s numberShape) layout(fields int, prefersLists bool) (numberLayout, bool) {
	width := s.widths[0]
	fits := func(count int) bool {
		return count == fields || fields == 0 && count >= fewestFields && count <= mostGuessedFields
	}
	isThreeLists := s.lines == len(numberFields) && prefersLists && (fields == 0 || fields == s.lines)
	above := numberLayout{jobs: s.firstBlock, fields: width}
	if fits(width) && s.firstBlock > 1 && above.withMatrix(s.numbers) && s.lines == s.firstBlock+above.matrixRows && above.matrixRows > 0 {
		return above, true
	}
	if !s.isRagged && fits(width) && !isThreeLists {
		return numberLayout{jobs: s.lines, fields: width}, true
	}
	if !s.isRagged && (width > 1 || s.lines <= len(numberFields)) {
		return listsOf(numberLayout{jobs: width}, fields, s.numbers)
	}

	n, err := strconv.Atoi(s.first.cells[0])
	if err != nil || n < 1 || n > problem.MaxJobs || s.lines == 1 {
		return numberLayout{}, false
	}
	rest := s.numbers - width
	if width > 1 {
		// Only Rubin and Gagné's files have more than the size on their first line.
		l := numberLayout{jobs: n, fields: fewestFields, hasSize: true, byLists: true}
		return l, l.withMatrix(rest) && l.matrixRows > n && l.matrixColumns == n && fits(l.fields)
	}

	lists, areLists := listsOf(numberLayout{jobs: n, hasSize: true}, fields, rest)
	lines := numberLayout{jobs: n, fields: s.widths[1], hasSize: true}
	isOther := func(width int) bool { return width != lines.fields }
	areLines := s.lines > n && fits(lines.fields) && !slices.ContainsFunc(s.widths[1:n+1], isOther) && lines.withMatrix(rest)
	if areLines && (!areLists || lines.fields != n || lists.matrixRows == 0) {
		return lines, true
	}
	return lists, areLists
}

func listsOf(l numberLayout, fields, numbers int) (numberLayout, bool) {
	l.byLists = true
	for _, l.fields = range []int{fields, len(numberFields), fewestFields} {
		if l.fields > 0 && (fields == 0 || l.fields == fields) && l.withMatrix(numbers) {
			return l, true
		}
	}
	return l, false
}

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
		return fmt.Errorf("%s make neither %d columns nor %d lists of one length; is the file cut off?", found, fields, fields)
	}
	const advice = "If not, say what its columns or lines are with --columns processing,weight,due, " +
		"or if it is OR-Library's, give its jobs per instance with --jobs"
	if n, err := strconv.Atoi(s.first.cells[0]); err == nil && s.widths[0] == 1 {
		return fmt.Errorf("%s do not make the %d jobs that the first announces. Is the file cut off? %s", found, n, advice)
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
	return isLikely && (slices.Equal(first, numberLabels(0, len(rows))) || slices.Equal(first, numberLabels(1, len(rows))))
}

func largestIn(rows []row, column int) (largest float64) {
	for _, r := range rows {
		number, _ := r.cell(column).Number() // a fault is named when the job is read
		largest = max(largest, number.Float())
	}
	return largest
}

// numbers visits each number after the size, with its index and the row that it is in.
func (l numberLayout) numbers(rows rowSource, visit func(index int, r row, column int) error) error {
	index, isSize := 0, l.hasSize
	return rows(func(r row) error {
		for column := r.firstFilled(); column < len(r.cells) && !isSize; column++ {
			if err := visit(index, r, column); err != nil {
				return err
			}
			index++
		}
		isSize = false
		return nil
	})
}

func (l numberLayout) jobRows(rows rowSource) ([]row, error) {
	jobs := make([]row, l.jobs)
	err := l.numbers(rows, func(index int, r row, column int) error {
		job, field := index/l.fields, index%l.fields
		if l.byLists {
			job, field = index%l.jobs, index/l.jobs
		}
		if index == l.jobs*l.fields {
			return errEnough
		}
		if field == 0 {
			jobs[job].at, jobs[job].isHidden = r.at, r.isHidden && !l.byLists
		}
		jobs[job].put(field, r.cell(column))
		return nil
	})
	if errors.Is(err, errEnough) {
		return jobs, nil
	}
	return jobs, err
}

// setups returns the matrix that follows the jobs. One with a row and a column too many has the start first.
func (l numberLayout) setups(rows rowSource, jobs *jobTable) *setupTable {
	matrixRows := func(visit func(row) error) error {
		var next row
		return l.numbers(rows, func(index int, r row, column int) error {
			index -= l.jobs * l.fields
			if index < 0 {
				return nil
			}
			if index%l.matrixColumns == 0 {
				next = row{at: r.at, mark: r.cell(column).Mark, cells: make([]string, 0, l.matrixColumns)}
			}
			next.cells = append(next.cells, r.cells[column])
			if len(next.cells) < l.matrixColumns {
				return nil
			}
			return visit(next.from(l.matrixColumns - l.jobs))
		})
	}
	first, _ := rowSource(matrixRows).first(func(row) bool { return true })
	t := newSetupsByJob(jobs, bareMatrix, row{at: first.at}, matrixRows)
	t.hasStartRow = l.matrixRows > l.jobs
	return t
}
