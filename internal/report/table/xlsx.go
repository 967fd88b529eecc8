package table

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// workbook writes each table on a sheet of its own, or on several if one cannot hold it.
type workbook struct {
	*excelize.File
	bold   int
	sheet  *excelize.StreamWriter
	row    int
	sheets int
	err    error
}

func writeXLSX(w io.Writer, tables []Table) error {
	book := workbook{File: excelize.NewFile()}
	defer book.Close()
	book.bold, book.err = book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	var notes [][]Cell
	for _, t := range tables {
		book.add(t)
		for _, note := range t.Notes {
			notes = append(notes, []Cell{Text(t.Name), Text(note)})
		}
	}
	if notes != nil {
		book.add(Table{Name: "notes", Columns: Columns("$table $note"), Rows: Fixed(notes)})
	}
	if book.err != nil {
		return book.err
	}
	return book.Write(w)
}

func (b *workbook) add(t Table) {
	part := 1
	b.startSheet(t.Name, t.Columns)
	err := t.Rows(func(row []Cell) {
		if b.err == nil && row != nil && b.row == excelize.TotalRows {
			part++
			b.err = b.sheet.Flush()
			b.startSheet(fmt.Sprintf("%s %d", t.Name, part), t.Columns)
		}
		if row != nil {
			b.writeRow(row)
		}
	})
	if b.err = cmp.Or(b.err, err); b.err == nil {
		b.err = b.sheet.Flush()
	}
}

func (b *workbook) startSheet(name string, columns []Column) {
	if b.sheets++; b.sheets == 1 {
		b.err = cmp.Or(b.err, b.SetSheetName(b.GetSheetName(0), name))
	}
	_, addErr := b.NewSheet(name)
	sheet, streamErr := b.NewStreamWriter(name)
	if b.err = errors.Join(b.err, addErr, streamErr); b.err != nil {
		return
	}
	b.sheet, b.row, b.err = sheet, 0, sheet.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	header := make([]Cell, len(columns))
	for i, column := range columns {
		header[i] = Cell{kind: textKind, text: column.Name, Best: true}
		width := max(len(column.Name)+3, 10)
		if column.IsText {
			width = max(width, 22)
		}
		b.err = cmp.Or(b.err, sheet.SetColWidth(i+1, i+1, float64(width)))
	}
	b.writeRow(header)
}

func (b *workbook) writeRow(row []Cell) {
	if b.err != nil {
		return
	}
	values := make([]any, len(row)) // as the library takes them
	for i, cell := range row {
		value := excelize.Cell{}
		const digitsInADouble = 15
		switch {
		case cell.kind == emptyKind:
			continue
		case cell.kind == floatKind:
			value.Value = cell.number
		case cell.kind == boolKind:
			value.Value = cell.text == "true"
		case cell.kind == exactKind && len(cell.text) <= digitsInADouble:
			value.Value, _ = strconv.ParseFloat(cell.text, 64)
		default:
			value.Value = cell.text
		}
		if cell.Best {
			value.StyleID = b.bold
		}
		values[i] = value
	}
	b.row++
	b.err = b.sheet.SetRow("A"+strconv.Itoa(b.row), values)
}
