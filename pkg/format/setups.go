package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// setupGrid collects setups between jobs, or between families of jobs, and
// insists on each exactly once.
type setupGrid struct {
	labels   []string
	familyOf []int // nil when the labels are the jobs themselves
	cells    column
	hasStart bool
}

func newSetupGrid(labels []string, familyOf []int) *setupGrid {
	return &setupGrid{labels: labels, familyOf: familyOf}
}

func numberLabels(n int) []string {
	labels := make([]string, n)
	for i := range labels {
		labels[i] = strconv.Itoa(i)
	}
	return labels
}

func (g *setupGrid) pair(from, to int) string {
	if from == problem.Start {
		return "from the start to " + g.labels[to]
	}
	return "from " + g.labels[from] + " to " + g.labels[to]
}

func (g *setupGrid) set(from, to int, value decimal.Number) error {
	n := len(g.labels)
	if g.cells.values == nil {
		g.cells.values = slices.Repeat([]int64{-1}, (n+1)*n) // below 0 until given
	}
	index := (from+1)*n + to
	switch {
	case from == to && g.familyOf == nil:
		return nil // a job never follows itself
	case value.Units < 0:
		return fmt.Errorf("the setup %s is negative: %s", g.pair(from, to), value)
	case g.cells.values[index] >= 0:
		return fmt.Errorf("the setup %s is given twice", g.pair(from, to))
	}
	g.hasStart = g.hasStart || from == problem.Start
	return g.cells.set(index, value)
}

// byJob returns the full matrix. Setups within a family may be left out, and so
// may those from the start, if all are.
func (g *setupGrid) byJob() (column, error) {
	n := len(g.labels)
	if g.cells.values == nil {
		if n > 1 {
			return column{}, errors.New("the table of setups is empty")
		}
		return column{}, nil
	}
	for index, value := range g.cells.values {
		if value >= 0 {
			continue
		}
		if from, to := index/n-1, index%n; from != to && (from != problem.Start || g.hasStart) {
			return column{}, fmt.Errorf("the setup %s is missing; write 0 if there is none", g.pair(from, to))
		}
		g.cells.values[index] = 0
	}
	if g.familyOf == nil {
		return g.cells, nil
	}
	jobs := len(g.familyOf)
	expanded := column{values: make([]int64, 0, (jobs+1)*jobs), places: g.cells.places}
	for _, from := range append([]int{problem.Start}, g.familyOf...) {
		for _, to := range g.familyOf {
			expanded.values = append(expanded.values, g.cells.values[(from+1)*n+to])
		}
	}
	return expanded, nil
}
