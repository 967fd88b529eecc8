package table

import (
	"bufio"
	"encoding/json"
	"fmt"
)

func writeJSON(out *bufio.Writer, tables []Table) error {
	if len(tables) == 1 {
		err := writeJSONRows(out, tables[0])
		out.WriteByte('\n')
		return err
	}

	separator := "{"
	for _, t := range tables {
		fmt.Fprintf(out, "%s\n%q: ", separator, t.Name)
		if err := writeJSONRows(out, t); err != nil {
			return err
		}
		separator = ","
	}
	out.WriteString("\n}\n")
	return nil
}

// writeJSONRows writes a list with an object on each line.
func writeJSONRows(out *bufio.Writer, t Table) error {
	keys := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		quoted, _ := json.Marshal(column.Name) // strings always marshal
		keys[i] = string(quoted) + ": "
	}

	out.WriteByte('[')
	rowOpening := "\n  {"
	err := t.Rows(func(row []Cell) {
		if row == nil {
			return
		}
		out.WriteString(rowOpening)
		for i, cell := range row {
			if i > 0 {
				out.WriteString(", ")
			}
			out.WriteString(keys[i])
			writeJSONValue(out, cell)
		}
		out.WriteByte('}')
		rowOpening = ",\n  {"
	})
	out.WriteString("\n]")
	return err
}

func writeJSONValue(out *bufio.Writer, cell Cell) {
	switch cell.kind {
	case emptyKind:
		out.WriteString("null")
	case textKind, dateKind:
		quoted, _ := json.Marshal(cell.text) // strings always marshal
		out.Write(quoted)
	default:
		out.WriteString(cell.Full())
	}
}
