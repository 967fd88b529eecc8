package report

import (
	"fmt"
	"math"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/stats"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// ComparisonNames lists the tables of ComparisonTables.
var ComparisonNames = []string{"friedman", "ranks", "pairs"}

// ComparisonTables returns the tables friedman, ranks and pairs, each with sentences on what it shows.
func ComparisonTables(r *analysis.Results, c *analysis.Comparison, alpha float64) []table.Table {
	compared := comparison{Comparison: c, results: r, alpha: alpha}
	return []table.Table{compared.friedmanTable(), compared.ranksTable(), compared.pairsTable()}
}

// comparison is a comparison with what its tables need besides.
type comparison struct {
	*analysis.Comparison
	results *analysis.Results
	alpha   float64
}

// name takes an algorithm's place in Columns.
func (c comparison) name(place int) string { return c.results.Algorithms[c.Columns[place]].Name }

func pValue(p float64) table.Cell { return table.Digits(p, 3) }

var friedmanFields = fields[comparison]{
	intField("instances", func(c comparison) int { return len(c.Instances) }),
	intField("left_out", func(c comparison) int { return c.LeftOut }),
	intField("algorithms", func(c comparison) int { return len(c.Columns) }),
	numberField("statistic", func(c comparison) table.Cell { return table.Float(c.Friedman.Statistic, 2) }),
	intField("df", func(c comparison) int { return len(c.Columns) - 1 }),
	numberField("p", func(c comparison) table.Cell { return pValue(c.Friedman.P) }),
}

const unitNote = "The unit is the instance, on which an algorithm counts as its mean objective. " +
	"%d count; %d are left out because not every algorithm finished them."

func (c comparison) friedmanTable() table.Table {
	verdict := "The algorithms do not all perform alike"
	if c.Friedman.P >= c.alpha {
		verdict = "These results do not show that the algorithms differ"
	}

	t := friedmanFields.table(titlePrefix(c.results)+"Friedman's test", []comparison{c})
	t.Name = "friedman"
	t.Notes = []string{
		fmt.Sprintf("%s (p = %s, level %v).", verdict, pValue(c.Friedman.P), c.alpha),
		fmt.Sprintf(unitNote, len(c.Instances), c.LeftOut),
	}
	t.Notes = append(t.Notes, c.results.Warnings()...)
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

	t := rankFields.table(titlePrefix(c.results)+"mean ranks and gaps", rows)
	t.Name = "ranks"
	t.Notes = []string{
		leader + " Rank 1 is the lowest objective on an instance.",
		fmt.Sprintf(intervalNote, len(analysis.Gaps(c.Instances, c.Columns[0]))),
	}
	return t
}

type pairRow struct {
	analysis.Pair
	nameA, nameB string
	significant  bool
}

var pairFields = fields[pairRow]{
	textField("a", func(r pairRow) string { return r.nameA }),
	textField("b", func(r pairRow) string { return r.nameB }),
	intField("wins", func(r pairRow) int { return r.Wins }),
	intField("ties", func(r pairRow) int { return r.Ties }),
	intField("losses", func(r pairRow) int { return r.Losses }),
	numberField("statistic", func(r pairRow) table.Cell { return table.Float(r.Wilcoxon.Statistic(), 1) }),
	numberField("p", func(r pairRow) table.Cell { return pValue(r.Wilcoxon.P) }),
	numberField("p_holm", pairRow.adjustedP),
	boolField("exact", func(r pairRow) bool { return r.Wilcoxon.Exact }),
	numberField("a12", func(r pairRow) table.Cell { return table.Float(r.A12, 2) }),
	textField("better", pairRow.better),
}

func (r pairRow) adjustedP() table.Cell {
	cell := pValue(r.Adjusted)
	cell.Best = r.significant
	return cell
}

// winner goes by the rank sums, as the test does, and not by the number of wins.
func (r pairRow) winner() (winner, loser string, wins int) {
	if r.Wilcoxon.Above > r.Wilcoxon.Below {
		return r.nameB, r.nameA, r.Losses
	}
	return r.nameA, r.nameB, r.Wins
}

func (r pairRow) better() string {
	if !r.significant {
		return ""
	}
	winner, _, _ := r.winner()
	return winner
}

func (r pairRow) sentence(instances int) string {
	if !r.significant {
		return fmt.Sprintf("No significant difference between %s and %s.", r.nameA, r.nameB)
	}
	const sentence = "%s is better than %s: it wins on %d of %d instances, a %s effect."
	winner, loser, wins := r.winner()
	return fmt.Sprintf(sentence, winner, loser, wins, instances, effectSize(r.A12))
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
	holmNote = "p holm allows for testing %d pairs; below %v, chance is an unlikely cause. " +
		"Ties are dropped, and p is exact for up to %d instances."
	a12Note = "a12: the chance that a run of a beats a run of b on the same instance; 0.5 is no difference."

	// maxPairSentences is the number of pairs among eight algorithms.
	maxPairSentences = 28
)

func (c comparison) pairsTable() table.Table {
	var rows []pairRow
	for _, pair := range c.Pairs {
		rows = append(rows, pairRow{
			Pair:        pair,
			nameA:       c.name(pair.A),
			nameB:       c.name(pair.B),
			significant: pair.Significant(c.alpha),
		})
	}

	t := pairFields.table(titlePrefix(c.results)+"Wilcoxon signed-rank tests", rows)
	t.Name = "pairs"
	t.Notes = []string{winsNote, fmt.Sprintf(holmNote, len(rows), c.alpha, stats.MaxExact), a12Note}
	if len(rows) <= maxPairSentences {
		for _, row := range rows {
			t.Notes = append(t.Notes, row.sentence(len(c.Instances)))
		}
	}
	return t
}
