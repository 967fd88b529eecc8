package format

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
)

// row is a line of a table that is not blank: its cells tidied, and without empty ones at the end.
type row struct {
	at    textfile.Place
	cells []string
	// stored has the same cells with their kinds. A text file's rows, which can be very many, go without.
	stored []cell.Cell
	mark   cell.Mark

	afterBlank, isHidden bool
	// opensSheet is set if at most captions come before the row in its sheet.
	opensSheet bool
}

func (r row) text(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) cell(column int) cell.Cell {
	if column < len(r.stored) {
		return r.stored[column]
	}
	return cell.Cell{Text: r.text(column), Mark: r.mark}
}

// put sets a cell of a row that is made by put alone.
func (r *row) put(column int, c cell.Cell) {
	if c.Text == "" {
		return
	}
	missing := max(0, column+1-len(r.cells))
	r.cells = append(r.cells, make([]string, missing)...)
	r.stored = append(r.stored, make([]cell.Cell, missing)...)
	r.cells[column], r.stored[column] = c.Text, c
}

// from returns the row without its first columns.
func (r row) from(column int) row {
	r.cells = r.cells[min(column, len(r.cells)):]
	r.stored = r.stored[min(column, len(r.stored)):]
	return r
}

func (r row) firstFilled() int {
	return slices.IndexFunc(r.cells, func(text string) bool { return text != "" })
}

// firstText returns the first cell that is filled. Only a row that is made, and not read, can have none.
func (r row) firstText() string { return cmp.Or(r.cells...) }

func (r row) filled() (count int) {
	for _, text := range r.cells {
		if text != "" {
			count++
		}
	}
	return count
}

// isNote reports whether the row is one text, or a label with a colon and its value.
func (r row) isNote() bool {
	count := r.filled()
	return count == 1 || count == 2 && strings.HasSuffix(r.firstText(), ":")
}

// line returns the row as a sentence.
func (r row) line() string { return strings.Join(strings.Fields(strings.Join(r.cells, " ")), " ") }

// unsavedFormula returns the error of the first cell that is a formula without its result, if there is one.
func (r row) unsavedFormula() error {
	for _, c := range r.stored {
		if err := c.Check(); err != nil {
			return r.at.Wrap(err)
		}
	}
	return nil
}

// tidy trims a cell and makes its invisible variations equal.
func tidy(text string) string {
	const zeroWidthSpace = '\u200b'
	text = strings.TrimFunc(text, func(c rune) bool { return unicode.IsSpace(c) || c == zeroWidthSpace })
	return norm.NFC.String(text)
}

// rowSource visits rows in order, and stops at the first error. It can be run
// again, which keeps large tables out of memory.
type rowSource func(visit func(row) error) error

// errEnough lets a visit stop a rowSource early.
var errEnough = errors.New("no more rows are needed")

// each runs the source, and takes errEnough for none.
func (rows rowSource) each(visit func(row) error) error {
	if err := rows(visit); !errors.Is(err, errEnough) {
		return err
	}
	return nil
}

// first returns the first row of some kind. It leaves errors to be met when the rows are read.
func (rows rowSource) first(isOfKind func(row) bool) (found row, ok bool) {
	_ = rows(func(r row) error {
		if !isOfKind(r) {
			return nil
		}
		found, ok = r, true
		return errEnough
	})
	return found, ok
}

// span is a range of rows by their position in a rowSource, counted from 1.
type span struct{ first, last int }

func (s span) holds(position int) bool { return position >= s.first && position <= s.last }

func (rows rowSource) within(s span) rowSource {
	return func(visit func(row) error) error {
		position := 0
		return rows(func(r row) error {
			position++
			if !s.holds(position) {
				return nil
			}
			return visit(r)
		})
	}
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

func concatRows(sources ...rowSource) rowSource {
	return func(visit func(row) error) error {
		for _, rows := range sources {
			if err := rows(visit); err != nil {
				return err
			}
		}
		return nil
	}
}
