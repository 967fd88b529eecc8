package figure

import (
	"cmp"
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

// basis is the instances that figures are drawn over, with the words for them.
type basis struct {
	// withGaps are those whose reference is not 0.
	finished, withGaps []*analysis.Instance
	// These say why there are none, or are empty.
	noneFinished, noGaps string
	overAll, overGaps    string
}

func newBasis(finished []*analysis.Instance, algorithms int) basis {
	b := basis{finished: finished}
	hasNoGap := func(in *analysis.Instance) bool { return in.Reference == 0 }
	b.withGaps = slices.DeleteFunc(slices.Clone(finished), hasNoGap)
	switch {
	case algorithms == 0 || len(finished) == 0:
		b.noneFinished = "no instance has been finished by every algorithm"
		b.noGaps = b.noneFinished
	case len(b.withGaps) == 0:
		b.noGaps = "every reference is 0, so there are no gaps"
	}
	b.overAll = fmt.Sprintf("Over the %d finished instances.", len(finished))
	b.overGaps = fmt.Sprintf("Over the %d finished instances whose reference is not 0.", len(b.withGaps))
	return b
}

// ForResults draws the algorithms in some columns, at most MaxAlgorithms. The
// comparison, which may be nil, must be of the same columns.
func ForResults(r *analysis.Results, columns []int, comparison *analysis.Comparison, alpha float64) ([]Figure, error) {
	all := seriesOf(r, columns)
	timed := slices.DeleteFunc(slices.Clone(all), func(s series) bool { return r.Algorithms[s.column].IsReported() })
	curves, err := r.Curves(columns)
	if err != nil {
		return nil, err
	}
	common, ofCurves := newBasis(r.Finished(columns), len(all)), newBasis(curves.Instances, len(timed))

	var noRuns, noTests string
	if len(columns) == 0 {
		noRuns = "there are no results"
	}
	if comparison == nil {
		noTests = "there are no tests"
	}
	control := slices.Index(columns, r.Control)
	bars := "A bar joins algorithms of which no two differ significantly"
	if control >= 0 {
		bars = "A bar marks those that do not differ significantly from " + r.Algorithms[r.Control].Name
	}

	pending := []pendingFigure{{
		name:   "gap-by-class",
		title:  "Mean gap by class, in %",
		detail: "Where every reference is 0 there is no gap, and the cell gives the runs that reached 0.",
		whyNot: noRuns,
		draw:   func() Figure { return gapByClass(r, all) },
	}, {
		name:   "gap-boxes",
		title:  "Gap by instance",
		detail: "Boxes span the quartiles, with the median; whiskers reach up to 1.5 boxes further. " + common.overGaps,
		whyNot: common.noGaps,
		draw:   func() Figure { return boxPlots(common.withGaps, all) },
	}, {
		name:  "convergence",
		title: "Mean gap over CPU time",
		detail: "A line starts once all its runs have a sequence, and a run that has ended keeps its result. " +
			"With several seeds, a band shows where the line would lie with others (95%). " + ofCurves.overGaps,
		whyNot: ofCurves.noGaps,
		draw:   func() Figure { return convergence(curves, timed) },
	}, {
		name:   "share-at-reference",
		title:  "Share of runs at the reference, over CPU time",
		detail: r.ReferenceNote() + " " + ofCurves.overAll,
		whyNot: ofCurves.noneFinished,
		draw:   func() Figure { return shareAtReference(curves, timed) },
	}, {
		name:  "performance-profile",
		title: "Performance profile",
		detail: "The share of instances on which an algorithm's mean " +
			"is within some distance of the best mean. " + common.overAll,
		whyNot: common.noneFinished,
		draw:   func() Figure { return performanceProfile(common.finished, all) },
	}, {
		name:  "ranks",
		title: "Mean ranks",
		detail: fmt.Sprintf("Lower is better. %s (Wilcoxon with Holm's correction, level %v). ", bars, alpha) +
			common.overAll,
		whyNot: noTests,
		draw:   func() Figure { return meanRanks(comparison, all, control, alpha) },
	}, {
		name:  "scatter",
		title: "Two algorithms, instance by instance",
		detail: "Above the diagonal the one along the bottom is better. They are the two with the best ranks, " +
			"or the one that is tested against and the best other. " + common.overGaps,
		whyNot: cmp.Or(noTests, common.noGaps),
		draw: func() Figure {
			across, up := leadingPair(comparison, control)
			return scatter(common.withGaps, all[across], all[up])
		},
	}}

	figures := make([]Figure, len(pending))
	for i, p := range pending {
		figures[i] = p.figure()
	}
	return figures, nil
}

// leadingPair returns two places among the compared algorithms. control is one, or -1.
func leadingPair(comparison *analysis.Comparison, control int) (first, second int) {
	order := comparison.Friedman.BestFirst()
	if control < 0 || control == order[0] {
		return order[0], order[1]
	}
	return control, order[0]
}

func seriesOf(r *analysis.Results, columns []int) []series {
	const longestLabel = 56
	var names []string
	for _, column := range columns {
		names = append(names, r.Algorithms[column].Name)
	}
	labels := distinctLabels(names, longestLabel)

	all := make([]series, len(columns))
	for i, column := range columns {
		algorithm := r.Algorithms[column]
		// An algorithm keeps its colour under a filter, if there are enough to go round.
		colour := i
		if len(r.Matrix.Algorithms) <= MaxAlgorithms {
			colour = algorithm.Index
		}
		if algorithm.IsReported() {
			labels[i] += " (reported)"
		}
		all[i] = newSeries(labels[i], column, colour)
	}
	return all
}
