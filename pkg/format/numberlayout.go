package format

import (
	"errors"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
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
	hasMatrix := above.withMatrix(s.numbers) && above.matrixRows > 0 && s.lines == above.jobs+above.matrixRows
	if fits(width) && above.jobs > 1 && hasMatrix {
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
	areEven := s.lines > n && !slices.ContainsFunc(s.widths[1:n+1], isOther)
	areLines := areEven && fits(lines.fields) && lines.withMatrix(rest)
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
