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
	// Impossible is for a reported value below what is proved. It is compared with none either.
	Impossible
	// Untested is for one whose test could not have shown a difference, however large.
	Untested
)

// Standing is an algorithm's cell in a row of the tables that papers print. Value is NaN without runs.
type Standing struct {
	Value   float64
	IsBest  bool
	Verdict Verdict
}

// columnTest compares two columns.
type columnTest func(a, b int) finding

// finding is the outcome of a test, with the lowest p that samples of its size can have.
type finding struct {
	p, lowestP   float64
	favoursFirst bool
}

func testPaired(a, b []float64) finding {
	outcome := stats.WilcoxonTest(differences(a, b))
	return finding{p: outcome.P, lowestP: stats.LowestWilcoxonP(len(a)), favoursFirst: outcome.FavoursFirst()}
}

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
	test := func(a, b int) finding { return testPaired(valuesOf(instances, a), valuesOf(instances, b)) }
	return r.standings(instances, value, test, alpha), areGaps
}

// StandingsOn gives the mean objectives on one instance, tested with the run as the unit.
func (r *Results) StandingsOn(in *Instance, alpha float64) []Standing {
	value := func(column int) float64 { return in.Cells[column].Mean() }
	test := func(a, b int) finding {
		runsA, runsB := in.Cells[a].values(), in.Cells[b].values()
		switch {
		case r.isOneValue(in, b):
			return testPaired(runsA, slices.Repeat(runsB, len(runsA)))
		case r.isOneValue(in, a):
			return testPaired(slices.Repeat(runsA, len(runsB)), runsB)
		}
		p, isLower := stats.RankSumTest(runsA, runsB)
		return finding{p: p, lowestP: stats.LowestRankSumP(len(runsA), len(runsB)), favoursFirst: isLower}
	}
	return r.standings([]*Instance{in}, value, test, alpha)
}

// BestOn gives the best objectives on one instance. Single runs allow no test.
func (r *Results) BestOn(in *Instance) []Standing {
	value := func(column int) float64 { return in.Cells[column].Lowest() }
	return r.standings([]*Instance{in}, value, nil, 0)
}

// isOneValue reports whether a cell holds a constant, rather than a sample of runs.
func (r *Results) isOneValue(in *Instance, column int) bool {
	algorithm := r.Algorithms[column]
	return len(in.Cells[column].Objectives) == 1 && (algorithm.Deterministic || algorithm.IsReported())
}

// standings makes no tests if test is nil.
func (r *Results) standings(instances []*Instance, value func(int) float64, test columnTest, alpha float64) []Standing {
	standings := make([]Standing, len(r.Algorithms))
	var compared []int
	for column := range standings {
		standings[column].Value = value(column)
		switch {
		case slices.ContainsFunc(instances, func(in *Instance) bool { return !in.Cells[column].finished() }):
			standings[column].Verdict = Incomplete
		case len(instances) == 1 && instances[0].isImpossible(column):
			standings[column].Verdict = Impossible
		default:
			compared = append(compared, column)
		}
	}
	if len(standings) < 2 || len(compared) == 0 {
		return standings
	}

	byValue := func(a, b int) int { return cmp.Compare(standings[a].Value, standings[b].Value) }
	best := slices.MinFunc(compared, byValue)
	for _, column := range compared {
		standings[column].IsBest = len(compared) > 1 && byValue(column, best) == 0
	}
	if test != nil {
		r.judge(standings, compared, best, test, alpha)
	}
	return standings
}

// judge gives a verdict on the compared columns.
func (r *Results) judge(standings []Standing, compared []int, best int, test columnTest, alpha float64) {
	yardstick := best
	if r.HasControl() {
		yardstick = r.Control
	}
	if !slices.Contains(compared, yardstick) {
		for _, column := range compared {
			standings[column].Verdict = Untested
		}
		return
	}

	others := slices.DeleteFunc(compared, func(column int) bool { return column == yardstick })
	findings, chances := make([]finding, len(others)), make([]float64, len(others))
	for i, column := range others {
		findings[i] = test(column, yardstick)
		chances[i] = findings[i].p
	}
	for i, adjusted := range stats.Holm(chances) {
		verdict := &standings[others[i]].Verdict
		switch {
		case adjusted >= alpha && findings[i].lowestP*float64(len(others)) >= alpha:
			*verdict = Untested
		case adjusted >= alpha:
		case !findings[i].favoursFirst:
			*verdict = Worse
		case r.HasControl():
			*verdict = Better
		}
	}
}
