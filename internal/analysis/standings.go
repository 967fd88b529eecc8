package analysis

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wtgrid/wtgrid/internal/analysis/stats"
)

// Verdict says how an algorithm compares with its row's yardstick: the control if there is one, or else the best.
type Verdict int

// The verdicts.
const (
	NoDifference Verdict = iota
	Worse
	Better
	// Incomplete is for an algorithm that lacks some of the row's runs, and so is compared with none.
	Incomplete
)

// Standing is an algorithm's cell in a row of the tables that papers print. Value is NaN without runs.
type Standing struct {
	Value   float64
	IsBest  bool
	Verdict Verdict
}

// columnTest compares two columns. lower says that the first is the better.
type columnTest func(a, b int) (p float64, lower bool)

// StandingsOver gives the mean gaps over some instances, tested with the instance as the
// unit. If every reference is 0, there are no gaps, and it gives the mean objectives.
func (r *Results) StandingsOver(instances []*Instance, alpha float64) (standings []Standing, areGaps bool) {
	areGaps = slices.ContainsFunc(instances, func(in *Instance) bool { return in.Reference > 0 })
	valuesOf := meansOf
	if areGaps {
		valuesOf = Gaps
	}
	value := func(column int) float64 {
		values := valuesOf(instances, column)
		return ratio(floats.Sum(values), float64(len(values)))
	}
	test := func(a, b int) (float64, bool) {
		outcome := stats.WilcoxonTest(differences(valuesOf(instances, a), valuesOf(instances, b)))
		return outcome.P, outcome.FavoursFirst()
	}
	return r.standings(instances, value, test, alpha), areGaps
}

// StandingsOn gives the mean objectives on one instance, tested with the run as the unit.
func (r *Results) StandingsOn(in *Instance, alpha float64) []Standing {
	value := func(column int) float64 { return in.Cells[column].Mean() }
	test := func(a, b int) (float64, bool) {
		runsA, runsB := in.Cells[a].values(), in.Cells[b].values()
		switch {
		case r.isOneValue(in, b):
			runsB = slices.Repeat(runsB, len(runsA))
		case r.isOneValue(in, a):
			runsA = slices.Repeat(runsA, len(runsB))
		default:
			return stats.RankSumTest(runsA, runsB)
		}
		outcome := stats.WilcoxonTest(differences(runsA, runsB))
		return outcome.P, outcome.FavoursFirst()
	}
	return r.standings([]*Instance{in}, value, test, alpha)
}

// BestOn gives the best objectives on one instance. Single runs allow no test.
func (r *Results) BestOn(in *Instance) []Standing {
	value := func(column int) float64 { return in.Cells[column].Lowest() }
	return r.standings([]*Instance{in}, value, func(int, int) (float64, bool) { return 1, false }, 0)
}

// isOneValue reports whether a cell holds a constant, rather than a sample of runs.
func (r *Results) isOneValue(in *Instance, column int) bool {
	algorithm := r.Algorithms[column]
	return len(in.Cells[column].Objectives) == 1 && (algorithm.Deterministic || algorithm.IsReported())
}

func (r *Results) standings(instances []*Instance, value func(int) float64, test columnTest, alpha float64) []Standing {
	standings := make([]Standing, len(r.Algorithms))
	var complete []int
	for column := range standings {
		standings[column].Value = value(column)
		if slices.ContainsFunc(instances, func(in *Instance) bool { return !in.Cells[column].finished() }) {
			standings[column].Verdict = Incomplete
		} else {
			complete = append(complete, column)
		}
	}
	if len(complete) < 2 {
		return standings
	}

	byValue := func(a, b int) int { return cmp.Compare(standings[a].Value, standings[b].Value) }
	yardstick := slices.MinFunc(complete, byValue)
	for _, column := range complete {
		standings[column].IsBest = standings[column].Value == standings[yardstick].Value
	}
	if r.HasControl() {
		yardstick = r.Control
	}
	if !slices.Contains(complete, yardstick) {
		return standings
	}

	others := slices.DeleteFunc(complete, func(column int) bool { return column == yardstick })
	chances, lower := make([]float64, len(others)), make([]bool, len(others))
	for i, column := range others {
		chances[i], lower[i] = test(column, yardstick)
	}
	for i, adjusted := range stats.Holm(chances) {
		switch {
		case adjusted >= alpha:
		case !lower[i]:
			standings[others[i]].Verdict = Worse
		case r.HasControl():
			standings[others[i]].Verdict = Better
		}
	}
	return standings
}
