// Package hugepage makes large tables that are quick to fill and to read at random.
package hugepage

import "unsafe"

const pageBytes = 2 << 20

// Make is make, but asks the system for huge pages where it gives them only on request.
// In a virtual machine, the faults of small pages can take longer than the work on a table.
func Make[T any](length, capacity int) []T {
	table := make([]T, length, capacity)
	var entry T
	size := capacity * int(unsafe.Sizeof(entry))
	if size < pageBytes {
		return table
	}
	start := unsafe.Pointer(unsafe.SliceData(table))
	toBoundary := int(-uintptr(start) % pageBytes)
	advise(unsafe.Slice((*byte)(start), size)[toBoundary:])
	return table
}

// Grow is slices.Grow, with Make's pages. It at least doubles a table that it moves.
func Grow[T any](table []T, more int) []T {
	if len(table)+more <= cap(table) {
		return table
	}
	return append(Make[T](0, max(len(table)+more, 2*cap(table))), table...)
}
