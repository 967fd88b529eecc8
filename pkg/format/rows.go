package format

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// row is a line of a table that is not blank: its cells tidied, and without empty ones at the end.
type row struct {
	at    textfile.Place
	cells []string
	// decimalMark is the one that the row's file is known to use, if any.
	decimalMark string
	afterBlank  bool
	// opensSheet is set if at most captions come before the row in its sheet.
	opensSheet bool
	// captionUnit is the unit of time that the caption above the row's table names.
	captionUnit time.Duration
}

func (r row) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r *row) setCell(column int, text string) {
	for len(r.cells) <= column {
		r.cells = append(r.cells, "")
	}
	r.cells[column] = text
}

func (r row) firstFilled() int {
	return slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })
}

// firstText returns the first cell that is filled. Only a JSON object can have none.
func (r row) firstText() string { return cmp.Or(r.cells...) }

func (r row) filled() (count int) {
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// rowSource visits rows in order, and stops at the first error. It can be run
// again, which keeps large tables out of memory.
type rowSource func(visit func(row) error) error

// errEnough lets a visit stop a rowSource early.
var errEnough = errors.New("no more rows are needed")

func (s source) rows(options Options) (rowSource, error) {
	if s.workbook != nil {
		return workbookRows(s)
	}
	return csvRows(s, options), nil
}

func sliceRows(rows []row) rowSource {
	return func(visit func(row) error) error {
		for _, r := range rows {
			if err := visit(r); err != nil {
				return err
			}
		}
		return nil
	}
}

func concatRows(first, second rowSource) rowSource {
	return func(visit func(row) error) error {
		if err := first(visit); err != nil {
			return err
		}
		return second(visit)
	}
}

// sheetRows turns a sheet's raw lines into rows.
type sheetRows struct {
	decimalMark string
	visit       func(row) error
	lastLine    int
	// opened is set after the first row of several cells.
	opened bool
}

func (s *sheetRows) add(at textfile.Place, cells []string) error {
	for i := range cells {
		cells[i] = tidy(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	if len(cells) == 0 {
		return nil
	}

	r := row{
		at:          at,
		cells:       cells,
		decimalMark: s.decimalMark,
		afterBlank:  at.Line > s.lastLine+1,
		opensSheet:  !s.opened,
	}
	s.lastLine = at.Line
	s.opened = s.opened || r.filled() > 1
	return s.visit(r)
}
