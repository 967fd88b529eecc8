package table

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
)

func writeCSV(out *bufio.Writer, t Table) error {
	writer, record := csv.NewWriter(out), make([]string, len(t.Columns))
	for i, column := range t.Columns {
		record[i] = column.Name
	}
	_ = writer.Write(record) // Error reports it
	err := t.Rows(func(row []Cell) {
		for i, cell := range row {
			if record[i] = cell.Full(); cell.kind == textKind {
				record[i] = csvtext.Defuse(record[i])
			}
		}
		if row != nil {
			_ = writer.Write(record)
		}
	})
	writer.Flush()
	return errors.Join(err, writer.Error())
}

func writeJSON(out *bufio.Writer, tables []Table) error {
	if len(tables) == 1 {
		defer out.WriteByte('\n')
		return writeJSONRows(out, tables[0])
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

func writeJSONRows(out *bufio.Writer, t Table) error {
	out.WriteByte('[')
	defer out.WriteString("\n]")
	opening := "\n  {"
	return t.Rows(func(row []Cell) {
		if row == nil {
			return
		}
		for i, cell := range row {
			out.WriteString(opening + `"` + t.Columns[i].Name + `": `)
			switch opening = ", "; cell.kind {
			case emptyKind:
				out.WriteString("null")
			case textKind:
				quoted, _ := json.Marshal(cell.text) // strings always marshal
				out.Write(quoted)
			default:
				out.WriteString(cell.Full())
			}
		}
		out.WriteByte('}')
		opening = ",\n  {"
	})
}
