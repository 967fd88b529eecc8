package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// notGiven marks a setup until it is read. It stays negative when the unit is refined.
const notGiven = -1

// setupGrid collects setups between jobs, or between families of jobs, and
// insists on each exactly once.
type setupGrid struct {
	labels   []string
	familyOf []int // nil when the labels are the jobs themselves
	// times has a row for the start and then one for each label. It is made on first use.
	times    series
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

func (g *setupGrid) isByFamily() bool { return g.familyOf != nil }

func (g *setupGrid) index(from, to int) int { return (from+1)*len(g.labels) + to }

// describe names a setup in a message.
func (g *setupGrid) describe(from, to int) string {
	if from == problem.Start {
		return "the setup from the start to " + g.labels[to]
	}
	return "the setup from " + g.labels[from] + " to " + g.labels[to]
}

func (g *setupGrid) missingError(from, to int) error {
	return fmt.Errorf("%s is missing; write 0 if there is none", g.describe(from, to))
}

func (g *setupGrid) set(from, to int, value decimal.Number) error {
	if g.times.values == nil {
		n := len(g.labels)
		g.times.values = slices.Repeat([]int64{notGiven}, (n+1)*n)
	}

	index := g.index(from, to)
	switch {
	case from == to && !g.isByFamily():
		return nil // a job never follows itself
	case value.Units < 0:
		return fmt.Errorf("%s is negative: %s", g.describe(from, to), value)
	case g.times.values[index] >= 0:
		return fmt.Errorf("%s is given twice", g.describe(from, to))
	}

	if from == problem.Start {
		g.hasStart = true
	}
	return g.times.set(index, value)
}

// byJob returns the full matrix between jobs.
func (g *setupGrid) byJob() (series, error) {
	if g.times.values == nil {
		if len(g.labels) > 1 {
			return series{}, errors.New("the table of setups is empty")
		}
		return series{}, nil
	}
	if err := g.fillOptional(); err != nil {
		return series{}, err
	}
	if !g.isByFamily() {
		return g.times, nil
	}

	jobs := len(g.familyOf)
	expanded := series{values: make([]int64, 0, (jobs+1)*jobs), places: g.times.places}
	for _, from := range append([]int{problem.Start}, g.familyOf...) {
		for _, to := range g.familyOf {
			expanded.values = append(expanded.values, g.times.values[g.index(from, to)])
		}
	}
	return expanded, nil
}

// fillOptional puts 0 for the setups that may be left out: those within a
// family, and those from the start if all are. Any other is an error.
func (g *setupGrid) fillOptional() error {
	for from := problem.Start; from < len(g.labels); from++ {
		for to := range g.labels {
			index := g.index(from, to)
			if g.times.values[index] >= 0 {
				continue
			}
			optional := from == to || (from == problem.Start && !g.hasStart)
			if !optional {
				return g.missingError(from, to)
			}
			g.times.values[index] = 0
		}
	}
	return nil
}
