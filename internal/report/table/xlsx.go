package table

import (
	"cmp"
	"fmt"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// workbook writes each table on a sheet of its own, or on several if one cannot hold it.
type workbook struct {
	file                 *excelize.File
	boldStyle, dateStyle int
	// sheet is the one being written, or nil before the first, and rows counts what it holds.
	sheet *excelize.StreamWriter
	rows  int
}

func writeXLSX(w io.Writer, tables []Table) error {
	file := excelize.NewFile()
	defer file.Close()
	boldStyle, err := file.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}

	dateStyle, err := file.NewStyle(&excelize.Style{
		CustomNumFmt: new("ddd yyyy-mm-dd hh:mm"),
		Alignment:    &excelize.Alignment{Horizontal: "left"},
	})
	if err != nil {
		return err
	}

	book := workbook{file: file, boldStyle: boldStyle, dateStyle: dateStyle}
	for _, t := range tables {
		if err := book.add(t); err != nil {
			return err
		}
	}
	if err := book.addNotes(tables); err != nil {
		return err
	}
	return file.Write(w)
}

// addNotes gathers the tables' notes on a last sheet, so that the others hold only data.
func (b *workbook) addNotes(tables []Table) error {
	var rows [][]Cell
	for _, t := range tables {
		for _, note := range t.Notes {
			rows = append(rows, []Cell{Text(t.Name), Text(note)})
		}
	}
	if len(rows) == 0 {
		return nil
	}
	return b.add(Table{
		Name:    "notes",
		Columns: []Column{{Name: "table", IsText: true}, {Name: "note", IsText: true}},
		Rows:    Fixed(rows),
	})
}

func (b *workbook) add(t Table) error {
	if err := b.startSheet(t.Name, t.Columns); err != nil {
		return err
	}
	sheets := 1
	addRow := func(row []Cell) error {
		if b.rows < excelize.TotalRows {
			return b.writeRow(row)
		}
		if err := b.sheet.Flush(); err != nil {
			return err
		}
		sheets++
		if err := b.startSheet(fmt.Sprintf("%s %d", t.Name, sheets), t.Columns); err != nil {
			return err
		}
		return b.writeRow(row)
	}

	// Rows cannot be stopped, so those after a failed one are passed over.
	var writeErr error
	readErr := t.Rows(func(row []Cell) {
		if row != nil && writeErr == nil {
			writeErr = addRow(row)
		}
	})
	if err := cmp.Or(writeErr, readErr); err != nil {
		return err
	}
	return b.sheet.Flush()
}

func (b *workbook) startSheet(name string, columns []Column) error {
	if b.sheet == nil {
		// A new file comes with a sheet, which becomes the first.
		if err := b.file.SetSheetName(b.file.GetSheetName(0), name); err != nil {
			return err
		}
	}
	if _, err := b.file.NewSheet(name); err != nil {
		return err
	}
	sheet, err := b.file.NewStreamWriter(name)
	if err != nil {
		return err
	}
	b.sheet = sheet
	b.rows = 0
	return b.writeHeader(columns)
}

func (b *workbook) writeHeader(columns []Column) error {
	frozenHeader := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := b.sheet.SetPanes(frozenHeader); err != nil {
		return err
	}

	header := headerRow(columns)
	for i, column := range columns {
		header[i].Best = true // for the bold type
		if err := b.sheet.SetColWidth(i+1, i+1, sheetColumnWidth(column)); err != nil {
			return err
		}
	}
	return b.writeRow(header)
}

// sheetColumnWidth is in characters. It has to be set before any row is known.
func sheetColumnWidth(column Column) float64 {
	least := 10
	if column.IsText {
		least = 22
	}
	return float64(min(max(least, len(column.Name)+3), excelize.MaxColumnWidth))
}

func (b *workbook) writeRow(row []Cell) error {
	values := make([]any, len(row)) // as the library takes them
	for i, cell := range row {
		if cell.kind == emptyKind {
			continue
		}
		value := excelize.Cell{Value: sheetValue(cell)}
		if cell.Best {
			value.StyleID = b.boldStyle
		}
		if cell.kind == dateKind {
			value.StyleID = b.dateStyle
		}
		values[i] = value
	}
	b.rows++
	return b.sheet.SetRow("A"+strconv.Itoa(b.rows), values)
}

// sheetValue keeps as text an exact number that a spreadsheet would round.
func sheetValue(cell Cell) any {
	const digitsInADouble = 15
	switch {
	case cell.kind == floatKind, cell.kind == dateKind:
		return cell.number
	case cell.kind == boolKind:
		return cell.text == "true"
	case cell.kind == exactKind && len(cell.text) <= digitsInADouble:
		return cell.float()
	default:
		return cell.text
	}
}
