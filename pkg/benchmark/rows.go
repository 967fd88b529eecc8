package benchmark

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// row is a line of an embedded table. Reading one panics on a fault, since the table is part of the program.
type row struct{ header, cells []string }

func readRows(text string) (rows []row) {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	mustBeWhole(err)
	for _, cells := range records[1:] {
		rows = append(rows, row{header: records[0], cells: cells})
	}
	return rows
}

func (r row) text(column string) string { return r.cells[slices.Index(r.header, column)] }

func (r row) number(column string) float64 {
	value, err := strconv.ParseFloat(r.text(column), 64)
	mustBeWhole(err)
	return value
}

func (r row) integer(column string) int64 {
	value, err := strconv.ParseInt(r.text(column), 10, 64)
	mustBeWhole(err)
	return value
}

func mustBeWhole(err error) {
	if err != nil {
		panic(fmt.Sprintf("an embedded table of instances is damaged: %v", err))
	}
}
