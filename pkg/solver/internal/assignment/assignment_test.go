package assignment

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

const impossible = math.MaxInt32

// leastTotal tries every matching of some rows and columns.
func leastTotal(durations *Durations, rows, columns []int) int32 {
	if len(columns) == 0 {
		return 0
	}

	best := int32(impossible)
	for _, row := range rows {
		duration := durations[columns[0]][row]
		if duration == Forbidden {
			continue
		}
		if rest := leastTotal(durations, without(rows, row), columns[1:]); rest != impossible {
			best = min(best, duration+rest)
		}
	}
	return best
}

func without(nodes []int, node int) []int {
	return slices.DeleteFunc(slices.Clone(nodes), func(other int) bool { return other == node })
}

// randomProblem has up to six nodes with any numbers, many ties, and a quarter of its arcs forbidden.
func randomProblem(source *random.Source) (*Durations, jobset.Set) {
	var nodes jobset.Set
	for range 1 + source.IntN(6) {
		nodes = nodes.With(source.IntN(unmatched))
	}

	durations := new(Durations)
	for column := range nodes.All {
		for row := range nodes.All {
			durations[column][row] = int32(source.IntN(20))
			if source.IntN(4) == 0 {
				durations[column][row] = Forbidden
			}
		}
	}
	return durations, nodes
}

// checkReduced checks that each reduced duration is a lower bound on what its arc adds to the total.
func checkReduced(t *testing.T, a *Solution, durations *Durations, rows, columns []int) {
	t.Helper()
	for _, column := range columns {
		Equal(t, "reduced duration of a matched arc", a.Reduced(durations, int(a.rowOf[column]), column), 0)
		for _, row := range rows {
			rest := leastTotal(durations, without(rows, row), without(columns, column))
			if rest == impossible {
				continue
			}
			rise := durations[column][row] + rest - a.Total
			if reduced := a.Reduced(durations, row, column); reduced < 0 || reduced > rise {
				t.Fatalf("arc %d→%d adds %d, but its reduced duration is %d", row, column, rise, reduced)
			}
		}
	}
}

func TestSolveEqualsBruteForce(t *testing.T) {
	source := random.New(1)
	unsolvable := 0
	for range 500 {
		durations, nodes := randomProblem(source)
		all := slices.Collect(nodes.All)
		want := leastTotal(durations, all, all)

		a, ok := Solve(durations, nodes)
		Equal(t, "solvable", ok, want != impossible)
		if !ok {
			unsolvable++
			continue
		}
		Equal(t, "total", a.Total, want)
		checkReduced(t, &a, durations, all, all)
	}
	Equal(t, "some were unsolvable", unsolvable > 0, true)
}

func TestFixEqualsBruteForceArcAfterArc(t *testing.T) {
	source := random.New(2)
	for range 500 {
		durations, nodes := randomProblem(source)
		a, ok := Solve(durations, nodes)
		if !ok {
			continue
		}

		rows := slices.Collect(nodes.All)
		columns := slices.Clone(rows)
		for len(rows) > 0 {
			row := rows[source.IntN(len(rows))]
			column := columns[source.IntN(len(columns))]
			rows = without(rows, row)
			columns = without(columns, column)

			want := leastTotal(durations, rows, columns)
			if want == impossible {
				Equal(t, "fixed with no matching left", a.Fix(durations, row, column, 1000), false)
				break
			}
			tight := a
			Equal(t, "fixed below the least total", tight.Fix(durations, row, column, want-1), false)
			if !a.Fix(durations, row, column, want) {
				t.Fatalf("the rest can total %d, but Fix denies it", want)
			}
			Equal(t, "total", a.Total, want)
			checkReduced(t, &a, durations, rows, columns)
		}
	}
}

func TestForJobsLeavesOutJobsOfWeightZero(t *testing.T) {
	const start, end = 3, 3
	table := [][]int32{
		{0, 50, 4},  // after job 0
		{60, 0, 70}, // after job 1
		{9, 80, 0},  // after job 2
		{2, 90, 7},  // after the start
	}
	durations, nodes := ForJobs([]int64{1, 0, 1}, func(from, to int) int32 { return table[from][to] })
	Equal(t, "nodes", fmt.Sprint(slices.Collect(nodes.All)), "[0 1 2 3]")
	Equal(t, "from the start to the end", durations[end][start], Forbidden)
	Equal(t, "from job 1 to the end", durations[end][1], Forbidden)
	Equal(t, "from job 0 to itself", durations[0][0], Forbidden)

	a, ok := Solve(durations, nodes)
	Equal(t, "solvable", ok, true)
	Equal(t, "total of start, 0, 2, end", a.Total, 2+4)
}
