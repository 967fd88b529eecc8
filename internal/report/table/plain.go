package table

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"

	"github.com/rivo/uniseg"
)

// maxPlainWidth keeps one long cell from widening its whole column.
const maxPlainWidth = 100

// writePlain reads the rows twice: for the widths, and to write them.
func writePlain(out *bufio.Writer, t Table) error {
	widths, err := columnWidths(t)
	if err != nil {
		return err
	}
	writeRow := func(row []Cell) {
		out.WriteString(alignRow(row, t.Columns, widths))
		out.WriteByte('\n')
	}

	if t.Title != "" {
		fmt.Fprintf(out, "%s\n\n", OneLine(t.Title))
	}
	writeRow(headerRow(t.Columns))
	if err := t.Rows(writeRow); err != nil {
		return err
	}

	if len(t.Notes) > 0 {
		out.WriteByte('\n')
	}
	for _, note := range t.Notes {
		out.WriteString(OneLine(note) + "\n")
	}
	return nil
}

func headerRow(columns []Column) []Cell {
	header := make([]Cell, len(columns))
	for i, column := range columns {
		header[i] = Text(column.Name)
	}
	return header
}

func columnWidths(t Table) ([]int, error) {
	widths := make([]int, len(t.Columns))
	for i, column := range t.Columns {
		widths[i] = terminalWidth(OneLine(column.Name))
	}
	err := t.Rows(func(row []Cell) {
		for i, cell := range row {
			widths[i] = max(widths[i], min(maxPlainWidth, terminalWidth(cell.String())))
		}
	})
	return widths, err
}

func alignRow(row []Cell, columns []Column, widths []int) string {
	var line strings.Builder
	for i, cell := range row {
		text := cell.String()
		padding := strings.Repeat(" ", max(0, widths[i]-terminalWidth(text)))
		if columns[i].IsText {
			line.WriteString(text + padding)
		} else {
			line.WriteString(padding + text)
		}
		if columns[i].HasMarks {
			line.WriteString(cmp.Or(cell.Mark, " "))
		}
		line.WriteString("  ")
	}
	return strings.TrimRight(line.String(), " ")
}

func terminalWidth(text string) int {
	if strings.ContainsFunc(text, func(c rune) bool { return c > '~' }) {
		return uniseg.StringWidth(text)
	}
	return len(text)
}
