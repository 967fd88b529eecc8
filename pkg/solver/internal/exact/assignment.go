package exact

import "github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"

// assignment gives each job of a set a predecessor at the least total duration,
// allowing separate cycles. That total is the earliest that the set can end.
// Rows are predecessors and columns successors; n is the start as a row, and the
// end as a column.
type assignment struct {
	rows, columns jobset.Set
	total         int32
	// A duration less its row's and its column's potential is never negative, and 0 on the matching.
	rowPotential, columnPotential [jobset.Capacity]int32
	rowOf, columnOf               [jobset.Capacity]uint8
}

// arcs holds durations by column, then row.
type arcs [jobset.Capacity][jobset.Capacity]int32

const (
	forbidden = 1 << 28
	unmatched = jobset.Capacity - 1
)

// solveAssignment reports false if some job can have no predecessor.
func solveAssignment(durations *arcs, nodes jobset.Set) (assignment, bool) {
	a := assignment{rows: nodes, columns: nodes}
	for node := range nodes.All {
		a.columnOf[node] = unmatched
	}
	for column := range nodes.All {
		if !a.augment(durations, column, forbidden/2) {
			return a, false
		}
	}
	return a, true
}

func (a *assignment) reduced(durations *arcs, row, column int) int32 {
	return durations[column][row] - a.rowPotential[row] - a.columnPotential[column]
}

// fix takes an arc out of the problem, and reports whether the rest can still total at most limit.
func (a *assignment) fix(durations *arcs, row, column int, limit int32) bool {
	a.rows, a.columns = a.rows.Without(row), a.columns.Without(column)
	a.total -= a.rowPotential[row] + a.columnPotential[column]
	if int(a.rowOf[column]) == row {
		return a.total <= limit
	}
	a.columnOf[a.rowOf[column]] = unmatched
	return a.augment(durations, int(a.columnOf[row]), limit-a.total)
}

// augment matches a free column along a shortest path, unless that is longer than most.
func (a *assignment) augment(durations *arcs, free int, most int32) bool {
	// open packs each unsettled row's distance above its number, so that one minimum finds both.
	var open, settled [jobset.Capacity]int64
	var via [jobset.Capacity]uint8
	const rowBits, rowMask = 7, jobset.Capacity - 1
	count, done := 0, 0
	for row := range a.rows.All {
		open[count&rowMask] = forbidden<<rowBits | int64(row)
		count++
	}
	column, reach, row := free, int32(0), 0
	for {
		from, base, nearest := &durations[column], reach-a.columnPotential[column], int64(forbidden+1)<<(2*rowBits)
		for i, entry := range open[:count] {
			r := entry & rowMask
			if offer := int64(base+from[r]-a.rowPotential[r])<<rowBits | r; offer < entry {
				entry, open[i], via[r] = offer, offer, uint8(column)
			}
			nearest = min(nearest, entry<<rowBits|int64(i))
		}
		if reach, row = int32(nearest>>(2*rowBits)), int(nearest>>rowBits&rowMask); reach > most {
			return false
		}
		if a.columnOf[row] == unmatched {
			break
		}
		count--
		settled[done], open[nearest&rowMask] = nearest>>rowBits, open[count]
		done++
		column = int(a.columnOf[row])
	}
	for _, entry := range settled[:done] {
		r, lift := entry&rowMask, reach-int32(entry>>rowBits)
		a.rowPotential[r] -= lift
		a.columnPotential[a.columnOf[r]] += lift
	}
	a.columnPotential[free] += reach
	a.total += reach
	for column = -1; column != free; {
		column = int(via[row])
		previous := int(a.rowOf[column])
		a.rowOf[column], a.columnOf[row], row = uint8(row), uint8(column), previous
	}
	return true
}
