package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/stats"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// ComparisonNames lists the tables of ComparisonTables.
var ComparisonNames = []string{"friedman", "ranks", "pairs"}

// ComparisonTables returns one of ComparisonNames, or all for "", each with sentences on what it shows.
func ComparisonTables(r *analysis.Results, c *analysis.Comparison, name string, alpha float64) []table.Table {
	compared := comparison{Comparison: c, results: r, alpha: alpha}
	tables := []table.Table{compared.friedmanTable(), compared.ranksTable(), compared.pairsTable()}
	tables = slices.DeleteFunc(tables, func(t table.Table) bool { return name != "" && t.Name != name })
	tables[0].Notes = append(tables[0].Notes, r.Warnings()...)
	return tables
}

// comparison is a comparison with what its tables need besides.
type comparison struct {
	*analysis.Comparison
	results *analysis.Results
	alpha   float64
}

// name takes an algorithm's place in Columns.
func (c comparison) name(place int) string { return c.results.Algorithms[c.Columns[place]].Name }

func sayP(p float64) string {
	return strings.Replace("p = "+table.Chance(p).String(), "= <", "< ", 1)
}

var friedmanFields = fields[comparison]{
	intField("instances", func(c comparison) int { return len(c.Instances) }),
	intField("left_out", func(c comparison) int { return c.LeftOut }),
	intField("algorithms", func(c comparison) int { return len(c.Columns) }),
	numberField("statistic", func(c comparison) table.Cell { return table.Float(c.Friedman.Statistic, 2) }),
	intField("df", func(c comparison) int { return len(c.Columns) - 1 }),
	numberField("p", func(c comparison) table.Cell { return table.Chance(c.Friedman.P) }),
}

const unitNote = "The unit is the instance, on which an algorithm counts as its mean objective. " +
	"%d count; %d are left out because not every algorithm finished them."

func (c comparison) friedmanTable() table.Table {
	verdict := "The algorithms do not all perform alike"
	if c.Friedman.P >= c.alpha {
		verdict = "These results do not show that the algorithms differ"
	}

	t := friedmanFields.table("Friedman's test", []comparison{c})
	t.Caption = "Friedman's test of whether the algorithms differ."
	identify(&t, c.results, "friedman")
	t.Notes = []string{
		fmt.Sprintf("%s (%s, level %v).", verdict, sayP(c.Friedman.P), c.alpha),
		fmt.Sprintf(unitNote, len(c.Instances), c.LeftOut),
	}
	return t
}

type rankRow struct {
	algorithm string
	rank      float64
	gap       stats.Interval
}

var rankFields = fields[rankRow]{
	textField("algorithm", func(r rankRow) string { return r.algorithm }),
	numberField("mean_rank", func(r rankRow) table.Cell { return table.Float(r.rank, 2) }).
		markLowest(func(r rankRow) float64 { return r.rank }),
	numberField("gap", func(r rankRow) table.Cell { return percent(r.gap.Mean) }),
	numberField("gap_low", func(r rankRow) table.Cell { return percent(r.gap.Low) }),
	numberField("gap_high", func(r rankRow) table.Cell { return percent(r.gap.High) }),
}

const intervalNote = "On more instances like these, the mean gap (%%) would lie from gap low to gap high: " +
	"a 95%% bootstrap interval over the %d whose reference is not 0."

func (c comparison) ranksTable() table.Table {
	var rows []rankRow
	for _, place := range c.Friedman.BestFirst() {
		rows = append(rows, rankRow{algorithm: c.name(place), rank: c.Friedman.MeanRanks[place], gap: c.Gaps[place]})
	}
	first, second := rows[0], rows[1]
	leader := first.algorithm + " has the best mean rank."
	if first.rank == second.rank {
		leader = "The best mean rank is shared."
	}

	t := rankFields.table("mean ranks and gaps", rows)
	t.Caption = "Mean rank of each algorithm, and its mean gap in percent with a confidence interval."
	identify(&t, c.results, "ranks")
	t.Notes = []string{
		leader + " Rank 1 is the lowest objective on an instance.",
		fmt.Sprintf(intervalNote, len(analysis.Gaps(c.Instances, c.Columns[0]))),
	}
	return t
}

type pairRow struct {
	analysis.Pair
	nameA, nameB string
	alpha        float64
}

var pairFields = fields[pairRow]{
	textField("a", func(r pairRow) string { return r.nameA }),
	textField("b", func(r pairRow) string { return r.nameB }),
	intField("wins", func(r pairRow) int { return r.Wins }),
	intField("ties", func(r pairRow) int { return r.Ties }),
	intField("losses", func(r pairRow) int { return r.Losses }),
	numberField("statistic", func(r pairRow) table.Cell { return table.Float(r.Wilcoxon.Statistic(), 1) }),
	numberField("p", func(r pairRow) table.Cell { return table.Chance(r.Wilcoxon.P) }),
	numberField("p_holm", func(r pairRow) table.Cell { return r.adjustedP(r.Test) }),
	boolField("exact", func(r pairRow) bool { return r.Wilcoxon.Exact }),
	numberField("a12", func(r pairRow) table.Cell { return table.Float(r.A12, 2) }),
	textField("better", func(r pairRow) string { return r.better(r.Test) }),
	numberField("p_gaps", func(r pairRow) table.Cell { return table.Chance(r.OnGaps.Wilcoxon.P) }),
	numberField("p_gaps_holm", func(r pairRow) table.Cell { return r.adjustedP(r.OnGaps) }),
	textField("better_on_gaps", func(r pairRow) string { return r.better(r.OnGaps) }),
}

func (r pairRow) adjustedP(test analysis.Test) table.Cell {
	cell := table.Chance(test.Adjusted)
	cell.Best = test.Significant(r.alpha)
	return cell
}

// better goes by the rank sums, as the test does, and not by the number of wins. It is empty if neither is.
func (r pairRow) better(test analysis.Test) string {
	switch {
	case !test.Significant(r.alpha):
		return ""
	case test.Wilcoxon.FavoursFirst():
		return r.nameA
	}
	return r.nameB
}

func (r pairRow) sentence(instances int) string {
	const isBetter = "%s is better than %s: it wins on %d of %d instances, a %s effect."
	better, onGaps := r.better(r.Test), r.better(r.OnGaps)
	text := fmt.Sprintf("No significant difference between %s and %s.", r.nameA, r.nameB)
	switch better {
	case r.nameA:
		text = fmt.Sprintf(isBetter, r.nameA, r.nameB, r.Wins, instances, effectSize(r.A12))
	case r.nameB:
		text = fmt.Sprintf(isBetter, r.nameB, r.nameA, r.Losses, instances, effectSize(r.A12))
	}

	switch onGaps {
	case better:
		return text
	case "":
		return text + " But on gaps the difference is not significant."
	}
	return text + " But on gaps " + onGaps + " is better."
}

// effectSize uses Vargha and Delaney's thresholds.
func effectSize(a12 float64) string {
	forTheBetter := 0.5 + math.Abs(a12-0.5)
	switch {
	case forTheBetter <= 0.56:
		return "negligible"
	case forTheBetter <= 0.64:
		return "small"
	case forTheBetter <= 0.71:
		return "medium"
	default:
		return "large"
	}
}

const (
	winsNote = "wins, ties, losses: instances on which a's mean objective is lower than, equal to, or higher than b's."
	holmNote = "p holm allows for testing %s; below %v, chance is an unlikely cause. " +
		"Ties are dropped, and p is exact for up to %d instances."
	gapsNote   = "The tests on objectives weigh large instances more. Those on gaps leave out references of 0."
	tooFewNote = "With so few instances for so many pairs, no difference can be significant, however large."
	a12Note    = "a12: the chance that a run of a beats a run of b on the same instance; 0.5 is no difference."

	// maxPairSentences is the number of pairs among eight algorithms.
	maxPairSentences = 28
)

func (c comparison) pairsTable() table.Table {
	var rows []pairRow
	for _, pair := range c.Pairs {
		rows = append(rows, pairRow{
			Pair:  pair,
			nameA: c.name(pair.A),
			nameB: c.name(pair.B),
			alpha: c.alpha,
		})
	}

	t := pairFields.table("Wilcoxon signed-rank tests", rows)
	t.Caption = "Wilcoxon's signed-rank tests on objectives and on gaps, with Holm's correction."
	identify(&t, c.results, "pairs")
	holm := fmt.Sprintf(holmNote, spelling.Count(len(rows), "pair"), c.alpha, stats.MaxExact)
	t.Notes = []string{winsNote, holm, gapsNote, a12Note}
	if stats.LowestWilcoxonP(len(c.Instances))*float64(len(rows)) >= c.alpha {
		t.Notes = append(t.Notes, tooFewNote)
	}
	if len(rows) <= maxPairSentences {
		for _, row := range rows {
			t.Notes = append(t.Notes, row.sentence(len(c.Instances)))
		}
	}
	return t
}
