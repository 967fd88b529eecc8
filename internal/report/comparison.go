package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/stats"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// ComparisonTables returns the tables friedman, ranks and pairs, each with sentences on what it shows.
func ComparisonTables(r *analysis.Results, c *analysis.Comparison, alpha float64) []table.Table {
	name := func(place int) string { return r.Algorithms[c.Columns[place]].Name }
	verdict := "The algorithms do not all perform alike"
	if c.Friedman.P >= alpha {
		verdict = "These results do not show that the algorithms differ"
	}
	friedman := table.Table{
		Name: "friedman", Title: r.Matrix.Name + ": Friedman's test", Columns: table.Columns("instances left_out algorithms statistic df p"),
		Rows: table.Fixed([][]table.Cell{{
			table.Int(len(c.Instances)), table.Int(c.LeftOut), table.Int(len(c.Columns)),
			table.Float(c.Friedman.Statistic, 2), table.Int(len(c.Columns) - 1), table.Digits(c.Friedman.P, 3),
		}}),
		Notes: append([]string{
			fmt.Sprintf("%s (p = %s, level %v).", verdict, table.Digits(c.Friedman.P, 3), alpha),
			fmt.Sprintf("The unit is the instance, on which an algorithm counts as its mean objective. %d count; %d are left out because not every algorithm finished them.",
				len(c.Instances), c.LeftOut),
		}, r.Warnings()...),
	}
	return []table.Table{friedman, ranksTable(r, c, name), pairsTable(r, c, name, alpha)}
}

func ranksTable(r *analysis.Results, c *analysis.Comparison, name func(int) string) table.Table {
	ranks, order := c.Friedman.MeanRanks, make([]int, len(c.Columns))
	for place := range order {
		order[place] = place
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(ranks[a], ranks[b]) })
	var rows [][]table.Cell
	for _, place := range order {
		rank, gap := table.Float(ranks[place], 2), c.Gaps[place]
		rank.Best = ranks[place] == ranks[order[0]]
		rows = append(rows, []table.Cell{table.Text(name(place)), rank, table.Float(gap.Mean, 2), table.Float(gap.Low, 2), table.Float(gap.High, 2)})
	}
	leader := name(order[0]) + " has the best mean rank."
	if ranks[order[0]] == ranks[order[1]] {
		leader = "The best mean rank is shared."
	}
	return table.Table{
		Name: "ranks", Title: r.Matrix.Name + ": mean ranks and gaps", Columns: table.Columns("$algorithm mean_rank gap gap_low gap_high"), Rows: table.Fixed(rows),
		Notes: []string{
			leader + " Rank 1 is the lowest objective on an instance.",
			fmt.Sprintf("On more instances like these, the mean gap (%%) would lie from gap low to gap high: a 95%% bootstrap interval over the %d whose reference is not 0.",
				len(analysis.Gaps(c.Instances, c.Columns[0]))),
		},
	}
}

func pairsTable(r *analysis.Results, c *analysis.Comparison, name func(int) string, alpha float64) table.Table {
	t := table.Table{
		Name: "pairs", Title: r.Matrix.Name + ": Wilcoxon signed-rank tests",
		Columns: table.Columns("$a $b wins ties losses statistic p p_holm $exact a12 $better"),
		Notes: []string{
			"wins, ties, losses: instances on which a's mean objective is lower than, equal to, or higher than b's.",
			fmt.Sprintf("p holm allows for testing %d pairs; below %v, chance is an unlikely cause. Ties are dropped, and p is exact for up to %d instances.",
				len(c.Pairs), alpha, stats.MaxExact),
			"a12: the chance that a run of a beats a run of b on the same instance; 0.5 is no difference.",
		},
	}
	const mostSentences = 28
	var rows [][]table.Cell
	for _, pair := range c.Pairs {
		adjusted, better := table.Digits(pair.Adjusted, 3), ""
		sentence := fmt.Sprintf("No significant difference between %s and %s.", name(pair.A), name(pair.B))
		if adjusted.Best = pair.Adjusted < alpha; adjusted.Best {
			winner, loser, wins := pair.A, pair.B, pair.Wins
			if pair.Wilcoxon.Above > pair.Wilcoxon.Below {
				winner, loser, wins = pair.B, pair.A, pair.Losses
			}
			better = name(winner)
			sentence = fmt.Sprintf("%s is better than %s: it wins on %d of %d instances, a %s effect.", better, name(loser), wins, len(c.Instances), effectSize(pair.A12))
		}
		if len(c.Pairs) <= mostSentences {
			t.Notes = append(t.Notes, sentence)
		}
		rows = append(rows, []table.Cell{
			table.Text(name(pair.A)), table.Text(name(pair.B)), table.Int(pair.Wins), table.Int(pair.Ties), table.Int(pair.Losses),
			table.Float(pair.Wilcoxon.Statistic(), 1), table.Digits(pair.Wilcoxon.P, 3), adjusted, table.Bool(pair.Wilcoxon.Exact),
			table.Float(pair.A12, 2), table.Text(better),
		})
	}
	t.Rows = table.Fixed(rows)
	return t
}

// effectSize uses Vargha and Delaney's thresholds.
func effectSize(a12 float64) string {
	place, _ := slices.BinarySearch([]float64{0.56, 0.64, 0.71}, 0.5+math.Abs(a12-0.5))
	return []string{"negligible", "small", "medium", "large"}[place]
}
