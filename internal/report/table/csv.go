package table

import (
	"bufio"
	"encoding/csv"
	"errors"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
)

func writeCSV(out *bufio.Writer, t Table) error {
	writer := csv.NewWriter(out)
	record := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		record[i] = csvtext.Defuse(column.Name)
	}
	_ = writer.Write(record) // Error reports it

	err := t.Rows(func(row []Cell) {
		if row == nil {
			return
		}
		for i, cell := range row {
			record[i] = cell.Full()
			if cell.kind == textKind {
				record[i] = csvtext.Defuse(record[i])
			}
		}
		_ = writer.Write(record)
	})
	writer.Flush()
	return errors.Join(err, writer.Error())
}
