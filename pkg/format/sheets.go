package format

import (
	"encoding/csv"
	"errors"
	"regexp"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/workbook"
)

// sheet is a workbook's, or the whole of a text file, which has no name.
type sheet struct {
	name string
	at   textfile.Place
	rows rowSource
	// comments are a text file's lines that start with # or //.
	comments []note
	// isWords says that its cells are numbers between spaces.
	isWords bool

	isHidden    bool
	hidesColumn func(column int) bool
}

// note is a text that is in no table: a title, a caption, a comment or a sheet's name.
type note struct {
	at   textfile.Place
	text string
}

// wordsWithCommas matches a text that begins with numbers such as 1,5 between spaces.
var wordsWithCommas = regexp.MustCompile(`^\s*(\d+\n)?-?\d+(,\d+)?([ \t]+-?\d+(,\d+)?)+[ \t]*\n`)

func (s source) sheets(options *settings) ([]*sheet, error) {
	format := s.detect()
	switch {
	case format == XLSX:
		return workbookSheets(s, options)
	case format == ORLibrary, options.Decimal == "," && wordsWithCommas.MatchString(s.text):
		return []*sheet{wordSheet(s, options)}, nil
	}
	return []*sheet{csvSheet(s, options)}, nil
}

func sheetNamed(sheets []*sheet, name string) (*sheet, error) {
	var names []string
	for _, s := range sheets {
		if s.name == "" {
			return nil, errors.New("this file is no workbook")
		}
		if looseForm(s.name) == looseForm(name) {
			return s, nil
		}
		names = append(names, s.name)
	}
	return nil, spelling.Unknown("sheet", name, names)
}

// rowMarker marks where each row stands in its sheet, and drops blank ones.
type rowMarker struct {
	visit    func(row) error
	lastLine int
	// opened is set after the first row of several cells.
	opened bool
}

func (m *rowMarker) add(r row) error {
	for len(r.cells) > 0 && r.cells[len(r.cells)-1] == "" {
		r.cells = r.cells[:len(r.cells)-1]
	}
	if len(r.cells) == 0 {
		return nil
	}
	r.afterBlank, r.opensSheet = r.at.Line > m.lastLine+1, !m.opened
	m.lastLine = r.at.Line
	m.opened = m.opened || r.filled() > 1
	return m.visit(r)
}

func csvSheet(file source, s *settings) *sheet {
	separator, text := csvtext.Separator(file.text)
	mark := s.markOr(cell.MarkOf(text, separator))
	rows := func(visit func(row) error) error {
		marker := rowMarker{visit: visit}
		err := csvtext.Records(text, separator, func(line int, cells []string) error {
			for i := range cells {
				cells[i] = tidy(cells[i])
			}
			return marker.add(row{at: file.at(line), cells: cells, mark: mark})
		})
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			return file.at(parseErr.StartLine).Wrap(parseErr.Err)
		}
		return err
	}
	return &sheet{at: file.at(0), rows: rows, comments: commentsOf(file, separator)}
}

func wordSheet(file source, s *settings) *sheet {
	rows := func(visit func(row) error) error {
		marker := rowMarker{visit: visit}
		for number, line := range textfile.Lines(file.text) {
			r := row{at: file.at(number), cells: strings.Fields(line), mark: s.markOr('.')}
			if err := marker.add(r); err != nil {
				return err
			}
		}
		return nil
	}
	return &sheet{at: file.at(0), rows: rows, comments: commentsOf(file, ' '), isWords: true}
}

func commentsOf(file source, separator rune) (comments []note) {
	number := 0
	for line := range strings.Lines(file.text) {
		number++
		if text, ok := csvtext.Comment(line, separator); ok {
			comments = append(comments, note{at: file.at(number), text: text})
		}
	}
	return comments
}

func workbookSheets(file source, s *settings) (sheets []*sheet, _ error) {
	book, err := workbook.Read(file.workbook)
	if err != nil {
		return nil, file.at(0).Wrap(err)
	}
	if book.IsStale {
		s.warn(file.at(0), "the workbook was saved without working out its formulas again, so their results may be old")
	}

	bookMark := typedMark(book.Sheets)
	for _, stored := range book.Sheets {
		at := textfile.Place{File: file.name + "[" + stored.Name + "]"}
		sheets = append(sheets, &sheet{
			name:        stored.Name,
			at:          at,
			rows:        storedRows(stored, at, s.markOr(bookMark)),
			isHidden:    stored.IsHidden,
			hidesColumn: stored.HidesColumn,
		})
	}
	sheets = slices.DeleteFunc(sheets, func(s *sheet) bool {
		_, hasRows := s.rows.first(func(row) bool { return true })
		return !hasRows
	})
	if len(sheets) == 0 {
		return nil, file.at(0).Wrap(errors.New("the workbook is empty"))
	}
	return sheets, nil
}

// typedMark returns the decimal mark that numbers which are stored as text show themselves to use.
func typedMark(sheets []workbook.Sheet) cell.Mark {
	var typed strings.Builder
	for _, stored := range sheets {
		for _, r := range stored.Rows {
			for _, c := range r.Cells {
				if c.Kind == cell.Typed && typed.Len() < cell.EvidenceBytes {
					typed.WriteString(c.Text + ";")
				}
			}
		}
	}
	return cell.MarkOf(typed.String(), ';')
}

func storedRows(stored workbook.Sheet, at textfile.Place, mark cell.Mark) rowSource {
	return func(visit func(row) error) error {
		marker := rowMarker{visit: visit}
		for _, storedRow := range stored.Rows {
			r := row{at: textfile.Place{File: at.File, Line: storedRow.Number}, isHidden: storedRow.IsHidden}
			for _, c := range storedRow.Cells {
				c.Text, c.Mark = tidy(c.Text), mark
				r.put(c.Column, c.Cell)
			}
			if err := marker.add(r); err != nil {
				return err
			}
		}
		return nil
	}
}
