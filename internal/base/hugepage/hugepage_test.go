package hugepage

import (
	"slices"
	"testing"
)

func TestTablesOfAnySizeKeepTheirEntriesAsTheyGrow(t *testing.T) {
	var table, want []int32
	for _, more := range []int{0, 1, 5, pageBytes/4 - 7, 1, pageBytes} {
		table = Grow(table, more)
		if cap(table)-len(table) < more || !slices.Equal(table, want) {
			t.Fatalf("room for %d more has a capacity of %d, or changed the %d", more, cap(table), len(want))
		}
		for i := range int32(more) {
			table, want = append(table, i), append(want, i)
		}
	}
}
