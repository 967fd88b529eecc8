// Package table writes tables as text, CSV, JSON, Markdown, LaTeX and XLSX. In
// every format, users' text stays text.
package table

import (
	"bufio"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Table is written without ever being held whole.
type Table struct {
	// Name is a short identifier, and Title is for people.
	Name, Title string
	Columns     []Column
	// Rows yields the rows in order, and may be called more than once. A nil row separates groups.
	Rows  func(yield func([]Cell)) error
	Notes []string
}

// Column is a column of a table.
type Column struct {
	Name   string
	IsText bool
	// Bulky columns are left out of LaTeX and web pages, where they would not fit.
	Bulky bool
}

// Columns makes columns from their names. A leading $ marks text, and a leading ~ bulk.
func Columns(names string) (columns []Column) {
	for name := range strings.FieldsSeq(names) {
		name, bulky := strings.CutPrefix(name, "~")
		name, isText := strings.CutPrefix(name, "$")
		columns = append(columns, Column{Name: name, IsText: isText, Bulky: bulky})
	}
	return columns
}

// Heading returns a column's name for people.
func (c Column) Heading() string { return strings.ReplaceAll(c.Name, "_", " ") }

type kind uint8

const (
	emptyKind kind = iota
	textKind
	exactKind
	floatKind
	boolKind
)

// Cell is a value; the zero Cell is an empty one.
type Cell struct {
	text   string
	number float64
	kind   kind
	// places is how many decimals people are shown; below 0, how many significant digits.
	places int8
	// Best marks the best value of its group.
	Best bool
}

// Text returns a cell of text, or an empty one for "".
func Text(text string) Cell {
	if text == "" {
		return Cell{}
	}
	return Cell{kind: textKind, text: text}
}

// Int returns a cell with a whole number.
func Int[T int | int32 | int64](value T) Cell {
	return Cell{kind: exactKind, text: strconv.FormatInt(int64(value), 10)}
}

// Exact returns a cell with a number that is never rounded.
func Exact(value decimal.Number) Cell { return Cell{kind: exactKind, text: value.String()} }

// Bool returns a cell with true or false.
func Bool(value bool) Cell { return Cell{kind: boolKind, text: strconv.FormatBool(value)} }

// Float returns a cell that people see with some decimals, or an empty one for NaN.
func Float(value float64, places int8) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{}
	}
	return Cell{kind: floatKind, number: value, places: places}
}

// Digits is Float for some significant digits.
func Digits(value float64, digits int8) Cell { return Float(value, -digits) }

// Full returns the value as programs get it.
func (c Cell) Full() string {
	switch size := math.Abs(c.number); {
	case c.kind != floatKind:
		return c.text
	case size != 0 && size < 1e-9:
		return strconv.FormatFloat(c.number, 'g', -1, 64)
	}
	return strconv.FormatFloat(c.number, 'f', -1, 64)
}

// String returns the value as people see it: rounded, and on one line.
func (c Cell) String() string {
	places, size := int(c.places), math.Abs(c.number)
	switch {
	case c.kind == emptyKind:
		return "-"
	case c.kind != floatKind:
		return OneLine(c.text)
	case places < 0 && size < 1e-6:
		return strconv.FormatFloat(c.number, 'g', -places, 64)
	case places < 0 && size >= math.Pow10(-places):
		places = 0
	case places < 0:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(c.number, 'g', -places, 64), 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strconv.FormatFloat(c.number, 'f', places, 64)
}

// OneLine replaces line ends and other control characters, which could steer a terminal, by spaces.
func OneLine(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, text)
}

// Format names a way to write tables.
type Format string

// The formats.
const (
	Plain    Format = "text"
	CSV      Format = "csv"
	JSON     Format = "json"
	Markdown Format = "md"
	LaTeX    Format = "latex"
	XLSX     Format = "xlsx"
)

// Formats lists the formats' names.
var Formats = []string{string(Plain), string(CSV), string(JSON), string(Markdown), string(LaTeX), string(XLSX)}

// ChooseFormat returns the format of a name, or if that is empty, the one that a file's extension suggests.
func ChooseFormat(name, path string) (Format, error) {
	if name == "" {
		name = strings.Replace(strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."), "tex", "latex", 1)
		if !slices.Contains(Formats, name) {
			return Plain, nil
		}
	}
	if !slices.Contains(Formats, name) {
		return "", spelling.Unknown("format", name, Formats)
	}
	return Format(name), nil
}

// ForPeople reports whether a format has titles and rounds numbers.
func (f Format) ForPeople() bool { return f == Plain || f == Markdown || f == LaTeX }

// HasNotes reports whether a format has a place for a table's notes.
func (f Format) HasNotes() bool { return f != CSV && f != JSON }

// Write writes tables. JSON gives a list of rows for one table, and for several an object of such lists.
func Write(w io.Writer, format Format, tables ...Table) error {
	out := bufio.NewWriterSize(w, 1<<16)
	var err error
	switch format {
	case XLSX:
		err = writeXLSX(out, tables)
	case JSON:
		err = writeJSON(out, tables)
	case LaTeX:
		err = writeLaTeX(out, tables)
	default:
		write := map[Format]func(*bufio.Writer, Table) error{Plain: writePlain, CSV: writeCSV, Markdown: writeMarkdown}[format]
		for i := 0; i < len(tables) && err == nil; i++ {
			if i > 0 {
				out.WriteByte('\n')
			}
			err = write(out, tables[i])
		}
	}
	if err != nil {
		return err
	}
	return out.Flush()
}

// Fixed returns Rows for rows that are already at hand.
func Fixed(rows [][]Cell) func(func([]Cell)) error {
	return func(yield func([]Cell)) error {
		for _, row := range rows {
			yield(row)
		}
		return nil
	}
}

// WithoutBulk returns the table without its bulky columns.
func (t Table) WithoutBulk() Table {
	slim := t
	slim.Columns = slices.DeleteFunc(slices.Clone(t.Columns), func(c Column) bool { return c.Bulky })
	slim.Rows = func(yield func([]Cell)) error {
		return t.Rows(func(row []Cell) {
			var kept []Cell
			for i, cell := range row {
				if !t.Columns[i].Bulky {
					kept = append(kept, cell)
				}
			}
			yield(kept)
		})
	}
	return slim
}
