// Package assignment gives each job a predecessor at the least total duration,
// allowing separate cycles. That total bounds how early the jobs can end, and
// the reduced durations show which arcs a short sequence is likely to use.
package assignment

import "github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"

// Solution is an optimal assignment.
// Rows are predecessors and columns successors; n is the start as a row, and the
// end as a column.
type Solution struct {
	rows, columns jobset.Set
	Total         int32
	// A duration less its row's and its column's potential is never negative, and 0 on the matching.
	rowPotential, columnPotential [jobset.Capacity]int32
	rowOf, columnOf               [jobset.Capacity]uint8
}

// Durations holds durations by column, then row.
type Durations [jobset.Capacity][jobset.Capacity]int32

const (
	// Forbidden is the duration of an arc that may not be used.
	Forbidden = 1 << 28
	unmatched = jobset.Capacity - 1
)

// Solve reports false if some job can have no predecessor.
func Solve(durations *Durations, nodes jobset.Set) (Solution, bool) {
	a := Solution{rows: nodes, columns: nodes}
	for node := range nodes.All {
		a.columnOf[node] = unmatched
	}
	for column := range nodes.All {
		if !a.augment(durations, column, Forbidden/2) {
			return a, false
		}
	}
	return a, true
}

// Reduced returns the least by which using an arc raises the total.
func (a *Solution) Reduced(durations *Durations, row, column int) int32 {
	return durations[column][row] - a.rowPotential[row] - a.columnPotential[column]
}

// Fix takes an arc out of the problem, and reports whether the rest can still total at most limit.
func (a *Solution) Fix(durations *Durations, row, column int, limit int32) bool {
	a.rows, a.columns = a.rows.Without(row), a.columns.Without(column)
	a.Total -= a.rowPotential[row] + a.columnPotential[column]
	if int(a.rowOf[column]) == row {
		return a.Total <= limit
	}
	a.columnOf[a.rowOf[column]] = unmatched
	return a.augment(durations, int(a.columnOf[row]), limit-a.Total)
}

// augment matches a free column along a shortest path, unless that is longer than most.
func (a *Solution) augment(durations *Durations, free int, most int32) bool {
	// open packs each unsettled row's distance above its number, so that one minimum finds both.
	var open, settled [jobset.Capacity]int64
	var via [jobset.Capacity]uint8
	const rowBits, rowMask = 7, jobset.Capacity - 1
	count, done := 0, 0
	for row := range a.rows.All {
		open[count&rowMask] = Forbidden<<rowBits | int64(row)
		count++
	}
	column, reach, row := free, int32(0), 0
	for {
		from, base, nearest := &durations[column], reach-a.columnPotential[column], int64(Forbidden+1)<<(2*rowBits)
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
	a.Total += reach
	for column = -1; column != free; {
		column = int(via[row])
		previous := int(a.rowOf[column])
		a.rowOf[column], a.columnOf[row], row = uint8(row), uint8(column), previous
	}
	return true
}

// ForJobs returns the durations among jobs, given each one's after each other
// or after the start. A job of weight 0 may be its own predecessor, which leaves
// it out, and never comes last.
func ForJobs(weights []int64, duration func(from, to int) int32) (*Durations, jobset.Set) {
	durations, nodes, n := new(Durations), jobset.Set{}, len(weights)
	for row := range n + 1 {
		nodes = nodes.With(row)
		for column := range n {
			if column != row {
				durations[column][row] = duration(row, column)
			}
		}
		if durations[n][row] = Forbidden; row < n && weights[row] > 0 {
			durations[row][row], durations[n][row] = Forbidden, 0
		}
	}
	return durations, nodes
}
