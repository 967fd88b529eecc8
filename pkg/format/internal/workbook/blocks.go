package workbook

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// A sheet's size.
const maxRows, maxColumns = 1 << 20, 1 << 14

// ColumnName returns the letters of a column, which counts from 0.
func ColumnName(column int) string {
	letter := string(rune('A' + column%26))
	if column < 26 {
		return letter
	}
	return ColumnName(column/26-1) + letter
}

// parseName reads a cell's name, such as B3. The column is -1 if that is no name.
func parseName(name string) (column, row int) {
	const mostLetters = 3
	digits := strings.TrimLeft(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
	letters := name[:len(name)-len(digits)]
	row, err := strconv.Atoi(digits)
	if err != nil || len(letters) > mostLetters {
		return -1, 0
	}
	for _, letter := range letters {
		column = 26*column + int(letter-'A') + 1
	}
	return column - 1, row
}

type columnRange struct{ first, last int }

// HidesColumn reports whether a column is hidden.
func (s Sheet) HidesColumn(column int) bool {
	holds := func(r columnRange) bool { return r.first <= column && column <= r.last }
	return slices.ContainsFunc(s.hiddenColumns, holds)
}

// block is the first column of some merged cells.
type block struct{ column, firstRow, lastRow int }

func (r *sheetReader) noteMerged(reference string) error {
	from, to, isRange := strings.Cut(reference, ":")
	column, firstRow := parseName(from)
	_, lastRow := parseName(to)
	if column < 0 {
		return fmt.Errorf("there are no cells %.20q to merge", reference)
	}
	if isRange && lastRow > firstRow {
		r.merged = append(r.merged, block{column: column, firstRow: firstRow, lastRow: lastRow})
	}
	return nil
}

// fillMerged copies a merged cell's value down, since it stands for each of its rows but is stored in the first.
func (r *sheetReader) fillMerged() error {
	rows := r.sheet.Rows
	compare := func(row Row, number int) int { return row.Number - number }
	for _, b := range r.merged {
		first, hasRow := slices.BinarySearchFunc(rows, b.firstRow, compare)
		if !hasRow {
			continue
		}
		at, hasValue := rows[first].find(b.column)
		for i := first + 1; hasValue && i < len(rows) && rows[i].Number <= b.lastRow; i++ {
			if err := r.cover(b.column + 1 + len(rows[i].Cells)); err != nil {
				return err
			}
			rows[i].put(rows[first].Cells[at])
		}
	}
	return nil
}

func (row Row) find(column int) (at int, ok bool) {
	return slices.BinarySearchFunc(row.Cells, column, func(c Cell, column int) int { return c.Column - column })
}

// put replaces what is in a cell's column, which is not shown.
func (row *Row) put(c Cell) {
	at, isTaken := row.find(c.Column)
	if isTaken {
		row.Cells[at] = c
	} else {
		row.Cells = slices.Insert(row.Cells, at, c)
	}
}
