package analysis

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis/stats"
)

// MaxCompared is the most algorithms that a comparison takes.
const MaxCompared = 100

// Comparison tests algorithms against each other. Its unit is the instance, on
// which an algorithm counts as its mean objective.
type Comparison struct {
	// Columns are the algorithms compared, and Instances those that all of them finished.
	Columns   []int
	Instances []*Instance
	LeftOut   int
	Friedman  stats.Friedman
	// Gaps holds each algorithm's mean gap with its interval, over the instances whose reference is not 0.
	Gaps []stats.Interval
	// Pairs are all, or if the control is among the algorithms, those with it as A.
	Pairs []Pair
}

// Pair compares two algorithms, named by their places in Comparison.Columns. Counts and A12 speak for A.
type Pair struct {
	A, B               int
	Wins, Ties, Losses int
	// Test ranks the differences of objectives, and OnGaps those of gaps, where the reference is not 0.
	Test
	OnGaps Test
	// A12 is the chance that a run of A beats a run of B on the same instance, ties counting half.
	A12 float64
}

// Test is one of a family of tests.
type Test struct {
	Wilcoxon stats.Wilcoxon
	// Adjusted is the p-value after Holm's correction.
	Adjusted float64
}

// Significant reports whether the two differ at a level, after Holm's correction.
func (t Test) Significant(alpha float64) bool { return t.Adjusted < alpha }

// Finished returns the instances on which every run of the algorithms in some columns has a result.
func (r *Results) Finished(columns []int) []*Instance {
	return slices.DeleteFunc(slices.Clone(r.Instances), func(in *Instance) bool {
		return slices.ContainsFunc(columns, func(column int) bool { return !in.Cells[column].finished() })
	})
}

// Columns returns the places of all algorithms.
func (r *Results) Columns() []int {
	columns := make([]int, len(r.Algorithms))
	for i := range columns {
		columns[i] = i
	}
	return columns
}

// Compare compares the algorithms in some columns.
func (r *Results) Compare(columns []int) (*Comparison, error) {
	finished := r.Finished(columns)
	switch {
	case len(columns) < 2:
		return nil, errors.New("a comparison needs at least two algorithms")
	case len(columns) > MaxCompared:
		return nil, fmt.Errorf("a comparison takes at most %d algorithms; choose some with --algorithm", MaxCompared)
	case len(finished) == 0:
		return nil, fmt.Errorf("on none of the %d instances have all the algorithms finished", len(r.Instances))
	}

	means := meanObjectives(finished, columns)
	c := &Comparison{
		Columns:   columns,
		Instances: finished,
		LeftOut:   len(r.Instances) - len(finished),
		Friedman:  stats.FriedmanTest(means),
	}
	control := slices.Index(columns, r.Control)
	for a, column := range columns {
		c.Gaps = append(c.Gaps, stats.BootstrapMean(Gaps(finished, column)))
		for b := range columns {
			if control < 0 && a < b || a == control && b != a {
				c.Pairs = append(c.Pairs, c.comparePair(a, b, means))
			}
		}
	}
	adjustByHolm(c.Pairs, func(p *Pair) *Test { return &p.Test })
	adjustByHolm(c.Pairs, func(p *Pair) *Test { return &p.OnGaps })
	return c, nil
}

// meanObjectives has a row for each instance, with a value for each of columns.
func meanObjectives(instances []*Instance, columns []int) [][]float64 {
	means := make([][]float64, len(instances))
	for i, in := range instances {
		for _, column := range columns {
			means[i] = append(means[i], in.Cells[column].Mean())
		}
	}
	return means
}

func (c *Comparison) comparePair(a, b int, means [][]float64) Pair {
	pair := Pair{A: a, B: b}
	excess := make([]float64, len(means))
	for i, in := range c.Instances {
		// Differences are ranked across instances, so they must be in the user's units.
		excess[i] = (means[i][a] - means[i][b]) * in.InUnits(1).Float()
		switch {
		case excess[i] < 0:
			pair.Wins++
		case excess[i] > 0:
			pair.Losses++
		default:
			pair.Ties++
		}
		pair.A12 += stats.A12(in.Cells[c.Columns[a]].Objectives, in.Cells[c.Columns[b]].Objectives)
	}
	pair.A12 /= float64(len(means))
	pair.Wilcoxon = stats.WilcoxonTest(excess)
	gapsA, gapsB := Gaps(c.Instances, c.Columns[a]), Gaps(c.Instances, c.Columns[b])
	pair.OnGaps.Wilcoxon = stats.WilcoxonTest(differences(gapsA, gapsB))
	return pair
}

func adjustByHolm(pairs []Pair, testOf func(*Pair) *Test) {
	raw := make([]float64, len(pairs))
	for i := range pairs {
		raw[i] = testOf(&pairs[i]).Wilcoxon.P
	}
	for i, adjusted := range stats.Holm(raw) {
		testOf(&pairs[i]).Adjusted = adjusted
	}
}
