package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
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

	*settings
	// current is the label whose setups are also those of the start, or Start.
	current int
	// replacesStart says that the start's setups are those of a label that no job has.
	replacesStart bool
	// ignoredDiagonal says that some job has a setup after itself.
	ignoredDiagonal bool
}

func newSetupGrid(labels []string, familyOf []int, s *settings) *setupGrid {
	return &setupGrid{labels: labels, familyOf: familyOf, settings: s, current: problem.Start}
}

// usesDiagonal reports whether it holds the setups within a family, or those from the start.
func (g *setupGrid) usesDiagonal() bool {
	return g.Diagonal == "first" || g.isByFamily() && g.Diagonal == ""
}

func (g *setupGrid) warnOfDiagonal(at textfile.Place) {
	if g.ignoredDiagonal && g.Diagonal == "" && !g.hasStart && g.Current == "" {
		g.warn(at, "ignoring the diagonal, since no job follows itself; "+
			"if it holds the setups before the first job, give --diagonal first")
	}
}

func (g *setupGrid) isByFamily() bool { return g.familyOf != nil }

func (g *setupGrid) index(from, to int) int { return (from+1)*len(g.labels) + to }

// describe names a setup in a message.
func (g *setupGrid) describe(from, to int) string {
	if from == problem.Start && g.replacesStart {
		return "the setup from " + g.Current + " to " + g.labels[to]
	}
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

	if from == to && g.Diagonal == "first" {
		from = problem.Start
	}
	index := g.index(from, to)
	switch {
	case from == to && !g.usesDiagonal():
		g.ignoredDiagonal = g.ignoredDiagonal || value.Units != 0
		return nil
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
	if g.current != problem.Start {
		copy(g.times.values, g.times.values[g.index(g.current, 0):][:len(g.labels)])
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
	needsStart := (g.hasStart || g.replacesStart) && g.current == problem.Start
	for from := problem.Start; from < len(g.labels); from++ {
		for to := range g.labels {
			index := g.index(from, to)
			if g.times.values[index] >= 0 {
				continue
			}
			optional := from == to || from == problem.Start && !needsStart
			if !optional {
				return g.missingError(from, to)
			}
			g.times.values[index] = 0
		}
	}
	return nil
}
