package figure

import (
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// pendingFigure is a figure that has not been drawn yet.
type pendingFigure struct {
	name, title, detail string
	// whyNot says why the figure cannot be drawn, or is empty if it can.
	whyNot string
	draw   func() Figure
}

func (p pendingFigure) figure() Figure {
	if p.whyNot != "" {
		return Figure{Name: p.name, Caption: fmt.Sprintf("%s: not drawn, since %s.", p.title, p.whyNot)}
	}
	figure := p.draw()
	figure.Name = p.name
	figure.Caption = p.title + ". " + p.detail
	return figure
}

// ForResults draws the algorithms in some columns, at most MaxAlgorithms. The
// comparison, which may be nil, must be of the same columns.
func ForResults(r *analysis.Results, columns []int, comparison *analysis.Comparison, alpha float64) ([]Figure, error) {
	all := seriesOf(r, columns)
	var finished []*analysis.Instance
	if len(columns) > 0 {
		finished = r.Finished(columns)
	}
	withGaps := slices.DeleteFunc(slices.Clone(finished), func(in *analysis.Instance) bool { return in.Reference == 0 })
	curves, err := r.Curves(finished, columns)
	if err != nil {
		return nil, err
	}

	var noRuns, noneFinished, noGaps, noTests string
	if len(columns) == 0 {
		noRuns = "there are no results"
	}
	if len(finished) == 0 {
		noneFinished = "no instance has been finished by every algorithm"
		noGaps = noneFinished
	} else if len(withGaps) == 0 {
		noGaps = "every reference is 0, so there are no gaps"
	}
	if comparison == nil {
		noTests = "there are no tests"
	}
	overGaps := fmt.Sprintf("Over the %d finished instances whose reference is not 0.", len(withGaps))
	overAll := fmt.Sprintf("Over the %d finished instances.", len(finished))

	pending := []pendingFigure{{
		name:   "gap-by-class",
		title:  "Mean gap by class, in %",
		detail: "Where every reference is 0 there is no gap, and the cell gives the runs that reached 0.",
		whyNot: noRuns,
		draw:   func() Figure { return gapByClass(r, all) },
	}, {
		name:   "gap-boxes",
		title:  "Gap by instance",
		detail: "Boxes span the quartiles, with the median; whiskers reach up to 1.5 boxes further. " + overGaps,
		whyNot: noGaps,
		draw:   func() Figure { return boxPlots(withGaps, all) },
	}, {
		name:  "convergence",
		title: "Mean gap over CPU time",
		detail: "A line starts once all its runs have a sequence, " +
			"and a run that has ended keeps its result. " + overGaps,
		whyNot: noGaps,
		draw:   func() Figure { return convergence(curves, all) },
	}, {
		name:   "share-at-reference",
		title:  "Share of runs at the reference, over CPU time",
		detail: r.ReferenceNote() + " " + overAll,
		whyNot: noneFinished,
		draw:   func() Figure { return shareAtReference(curves, all) },
	}, {
		name:  "performance-profile",
		title: "Performance profile",
		detail: "The share of instances on which an algorithm's mean " +
			"is within some distance of the best mean. " + overAll,
		whyNot: noneFinished,
		draw:   func() Figure { return performanceProfile(finished, all) },
	}, {
		name:  "ranks",
		title: "Mean ranks",
		detail: "Lower is better. A bar joins algorithms of which no two differ significantly " +
			fmt.Sprintf("(Wilcoxon with Holm's correction, level %v). ", alpha) + overAll,
		whyNot: noTests,
		draw:   func() Figure { return meanRanks(comparison, all, alpha) },
	}}

	figures := make([]Figure, len(pending))
	for i, p := range pending {
		figures[i] = p.figure()
	}
	return figures, nil
}

func seriesOf(r *analysis.Results, columns []int) []series {
	all := make([]series, len(columns))
	for i, column := range columns {
		algorithm := r.Algorithms[column]
		// An algorithm keeps its colour under a filter, if there are enough to go round.
		colour := i
		if len(r.Matrix.Algorithms) <= MaxAlgorithms {
			colour = algorithm.Index
		}
		all[i] = newSeries(algorithm.Name, column, colour)
	}
	return all
}
