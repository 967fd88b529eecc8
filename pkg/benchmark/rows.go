package benchmark

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// row is a line of an embedded table. It keeps the faults in the cells that have been asked for.
type row struct {
	header, cells []string
	err           error
}

// visitRows names the file and the line in any error. People edit some of these tables.
func visitRows(file, content string, visit func(*row) error) error {
	text, err := textfile.Decode([]byte(content), "")
	if err != nil {
		return textfile.Place{File: file}.Wrap(err)
	}
	var header []string
	return csvtext.Records(text, ',', func(line int, cells []string) error {
		at := textfile.Place{File: file, Line: line}
		if header == nil {
			header = slices.Clone(cells)
			return nil
		}
		if len(cells) != len(header) {
			const uneven = "there are %d fields, not %d; put one that has a comma in double quotes"
			return at.Wrap(fmt.Errorf(uneven, len(cells), len(header)))
		}
		r := &row{header: header, cells: cells}
		err := visit(r)
		return at.Wrap(errors.Join(r.err, err))
	})
}

func (r *row) check(err error) { r.err = errors.Join(r.err, err) }

func (r *row) text(column string) string {
	place := slices.Index(r.header, column)
	if place < 0 {
		r.check(errors.New("there is no column " + column))
		return ""
	}
	return strings.TrimSpace(r.cells[place])
}

func (r *row) number(column string) float64 {
	value, err := strconv.ParseFloat(r.text(column), 64)
	r.check(err)
	return value
}

func (r *row) integer(column string) int64 {
	value, err := strconv.ParseInt(r.text(column), 10, 64)
	r.check(err)
	return value
}
