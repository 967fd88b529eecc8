package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// sortKey is a column's place, and 1 for rising or -1 for falling order.
type sortKey struct{ place, direction int }

// SortedBy returns the table with its rows in the order of some columns, which have commas between. A minus
// before a name reverses it. Empty cells come last, and there are no more groups. The rows are then held in memory.
func (t Table) SortedBy(columns string) (Table, error) {
	keys, err := t.sortKeys(columns)
	if err != nil {
		return t, err
	}
	var rows [][]Cell
	err = t.Rows(func(row []Cell) {
		if row != nil {
			rows = append(rows, row)
		}
	})
	slices.SortStableFunc(rows, func(a, b []Cell) int {
		for _, key := range keys {
			if order := compareCells(a[key.place], b[key.place], key.direction); order != 0 {
				return order
			}
		}
		return 0
	})
	t.Rows = Fixed(rows)
	return t, err
}

func (t Table) sortKeys(columns string) (keys []sortKey, err error) {
	var names []string
	for _, column := range t.Columns {
		names = append(names, column.Name)
	}
	wanted := strings.Split(columns, ",")
	if slices.Contains(names, strings.TrimPrefix(columns, "-")) {
		wanted = []string{columns} // an algorithm's name can hold commas
	}
	for _, text := range wanted {
		name, falls := strings.CutPrefix(strings.TrimSpace(text), "-")
		key := sortKey{place: slices.Index(names, name), direction: 1}
		if key.place < 0 {
			return nil, blame.Input(spelling.Unknown("column", name, names))
		}
		if falls {
			key.direction = -1
		}
		keys = append(keys, key)
	}
	return keys, nil
}

func compareCells(a, b Cell, direction int) int {
	if a.isNumber() && b.isNumber() {
		return direction * cmp.Compare(a.float(), b.float())
	}
	return cmp.Or(cmp.Compare(a.sortGroup(), b.sortGroup()), direction*cmp.Compare(a.text, b.text))
}

// sortGroup puts numbers before text, and text before nothing.
func (c Cell) sortGroup() int {
	switch {
	case c.isNumber():
		return 0
	case c.kind == emptyKind:
		return 2
	}
	return 1
}

func (c Cell) float() float64 {
	if c.kind == floatKind {
		return c.number
	}
	number, _ := strconv.ParseFloat(c.text, 64) // Int and Exact write only numbers
	return number
}
