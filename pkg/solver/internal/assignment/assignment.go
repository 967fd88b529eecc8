// Package assignment gives each job a predecessor at the least total duration,
// allowing separate cycles. That total bounds how early the jobs can end, and
// the reduced durations show which arcs a short sequence is likely to use.
package assignment

import "github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"

// Solution is an optimal assignment. Rows are predecessors and columns
// successors; n is the start as a row, and the end as a column.
type Solution struct {
	rows, columns jobset.Set
	// Total is the sum of the matched arcs' durations, and also of the potentials.
	Total int32
	// A duration less its row's and its column's potential is never negative, and 0 on the matching.
	rowPotential, columnPotential [jobset.Capacity]int32
	// rowOf holds each column's partner in the matching, and columnOf each row's.
	rowOf, columnOf [jobset.Capacity]uint8
}

// Durations holds durations by column, then row.
type Durations [jobset.Capacity][jobset.Capacity]int32

const (
	// Forbidden is the duration of an arc that may not be used.
	Forbidden = 1 << 28
	// unmatched is the column of a row that has none, so no node may have this number.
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
	a.rows = a.rows.Without(row)
	a.columns = a.columns.Without(column)
	a.Total -= a.rowPotential[row] + a.columnPotential[column]
	if int(a.rowOf[column]) == row {
		return a.Total <= limit
	}

	// The arc's row and column each leave a partner unmatched.
	a.columnOf[a.rowOf[column]] = unmatched
	return a.augment(durations, int(a.columnOf[row]), limit-a.Total)
}

// ForJobs returns the durations among jobs, given each one's after each other
// or after the start. A job of weight 0 may be its own predecessor, which leaves
// it out, and never comes last.
func ForJobs(weights []int64, duration func(from, to int) int32) (*Durations, jobset.Set) {
	n := len(weights)
	start, end := n, n
	durations := new(Durations)
	var nodes jobset.Set
	for row := range n + 1 {
		nodes = nodes.With(row)
		for column := range n {
			if column != row {
				durations[column][row] = duration(row, column)
			}
		}
	}

	durations[end][start] = Forbidden
	for job, weight := range weights {
		if weight > 0 {
			durations[job][job] = Forbidden
		} else {
			durations[end][job] = Forbidden
		}
	}
	return durations, nodes
}
