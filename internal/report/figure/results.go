package figure

import (
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// ForResults draws the algorithms in some columns, at most MaxAlgorithms. The
// comparison, which may be nil, must be of the same columns.
func ForResults(r *analysis.Results, columns []int, comparison *analysis.Comparison, alpha float64) ([]Figure, error) {
	var all []series
	for place, column := range columns {
		// An algorithm keeps its colour under a filter, if there are enough to go round.
		if len(r.Matrix.Algorithms) <= MaxAlgorithms {
			place = r.Algorithms[column].Index
		}
		all = append(all, newSeries(r.Algorithms[column].Name, column, place))
	}
	finished := r.Finished(columns)
	if len(columns) == 0 {
		finished = nil
	}
	positive := slices.DeleteFunc(slices.Clone(finished), func(in *analysis.Instance) bool { return in.Reference == 0 })
	curves, err := r.Curves(finished, columns)

	const unfinished = "no instance has been finished by every algorithm"
	var figures []Figure
	add := func(name, title, detail, obstacle string, draw func() Figure) {
		figure := Figure{Caption: fmt.Sprintf("%s: not drawn, since %s.", title, obstacle)}
		if obstacle == "" {
			figure = draw()
			figure.Caption = title + ". " + detail
		}
		figure.Name = name
		figures = append(figures, figure)
	}
	var noRuns, noneFinished, noGaps, noRanks string
	switch {
	case len(columns) == 0:
		noRuns, noneFinished, noGaps = "there are no results", unfinished, unfinished
	case len(finished) == 0:
		noneFinished, noGaps = unfinished, unfinished
	case len(positive) == 0:
		noGaps = "every reference is 0, so there are no gaps"
	}
	if comparison == nil {
		noRanks = "there are no tests"
	}
	overGaps := fmt.Sprintf("Over the %d finished instances whose reference is not 0.", len(positive))
	overAll := fmt.Sprintf("Over the %d finished instances.", len(finished))
	add("gap-by-class", "Mean gap by class, in %", "Where every reference is 0 there is no gap, and the cell gives the runs that reached 0.", noRuns,
		func() Figure { return heatMap(r, all) })
	add("gap-boxes", "Gap by instance", "Boxes span the quartiles, with the median; whiskers reach up to 1.5 boxes further. "+overGaps, noGaps,
		func() Figure { return boxPlots(positive, all) })
	add("convergence", "Mean gap over CPU time", "A line starts once all its runs have a sequence, and a run that has ended keeps its result. "+overGaps, noGaps,
		func() Figure { return convergence(curves, all) })
	add("share-at-reference", "Share of runs at the reference, over CPU time", r.ReferenceNote()+" "+overAll, noneFinished,
		func() Figure { return shareAtReference(curves, all) })
	add("performance-profile", "Performance profile", "The share of instances on which an algorithm's mean is within some distance of the best mean. "+overAll, noneFinished,
		func() Figure { return profile(finished, all) })
	add("ranks", "Mean ranks", fmt.Sprintf("Lower is better. A bar joins algorithms of which no two differ significantly (Wilcoxon with Holm's correction, level %v). %s", alpha, overAll), noRanks,
		func() Figure { return rankDiagram(comparison, all, alpha) })
	return figures, err
}
