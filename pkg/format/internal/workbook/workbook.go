// Package workbook reads the cells of an XLSX file, by ECMA-376 part 1, section 18.
//
// The library that writes wtgrid's workbooks is not used here. Its stream of rows has neither a cell's type
// nor its format nor its formula, and takes a damaged sheet for one that has ended.
package workbook

import (
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
)

// Book is a workbook's sheets of cells.
type Book struct {
	Sheets []Sheet
	// IsStale says that formulas were not worked out again on saving.
	IsStale bool
}

// Sheet holds the rows that are not empty.
type Sheet struct {
	Name          string
	IsHidden      bool
	Rows          []Row
	hiddenColumns []columnRange
}

// Row holds the cells that are not empty, from the left.
type Row struct {
	Number int
	// IsHidden is also set for a row that is filtered out, or whose first cell is struck through.
	IsHidden bool
	Cells    []Cell
}

// Cell has a date or a duration spelled out, and a number as it is stored, whatever digits are shown.
type Cell struct {
	cell.Cell
	// Column counts from 0.
	Column int
}

type bookPart struct {
	Properties struct {
		From1904 flag `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		Link  string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
	Calculation struct {
		Mode   string `xml:"calcMode,attr"`
		OnSave flag   `xml:"calcOnSave,attr"`
		OnLoad flag   `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

// flag is a boolean attribute, or "" if that is absent.
type flag string

func (f flag) isOn() bool  { return f == "1" || f == "true" }
func (f flag) isOff() bool { return f == "0" || f == "false" }

var errNoWorkbook = errors.New("this zip archive is not an XLSX workbook; unpack it, or save the sheet as .xlsx or CSV")

// Read reads a whole workbook.
func Read(content []byte) (*Book, error) {
	parts, err := openArchive(content)
	if err != nil {
		return nil, err
	}
	bookPath := parts.findBook()
	if bookPath == "" {
		return nil, errNoWorkbook
	}
	book, err := readBook(parts, bookPath)
	if err != nil && !errors.Is(err, errTooLarge) {
		return nil, fmt.Errorf("the workbook is damaged: %w", err)
	}
	return book, err
}

func readBook(parts *archive, bookPath string) (*Book, error) {
	var part bookPart
	if err := decode(parts, bookPath, &part); err != nil {
		return nil, err
	}
	links, err := parts.linksOf(bookPath)
	if err != nil {
		return nil, err
	}
	r := &sheetReader{from1904: part.Properties.From1904.isOn(), distrustsZero: part.Calculation.OnLoad.isOn()}
	if err := r.readShared(parts, links, path.Dir(bookPath)); err != nil {
		return nil, err
	}

	book := &Book{IsStale: part.Calculation.Mode == "manual" && part.Calculation.OnSave.isOff()}
	for _, entry := range part.Sheets {
		link, ok := links.byID(entry.Link)
		if !ok {
			return nil, fmt.Errorf("the sheet %q is missing", entry.Name)
		}
		if !strings.HasSuffix(link.Type, "/worksheet") {
			continue // a chart
		}
		sheet, err := r.read(parts, link.Target)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", entry.Name, err)
		}
		sheet.Name = entry.Name
		sheet.IsHidden = entry.State == "hidden" || entry.State == "veryHidden"
		book.Sheets = append(book.Sheets, sheet)
	}
	return book, nil
}
