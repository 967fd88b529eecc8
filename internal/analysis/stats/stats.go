// Package stats has the rank tests and effect sizes for comparing algorithms.
// Lower values are better throughout.
package stats

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/wtgrid/wtgrid/pkg/random"
)

// risingOrder returns the indexes of values, lowest value first.
func risingOrder(values []float64) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	return order
}

// Rank gives tied values their mean rank. ties is Σ(t³ − t) over the groups of ties.
func Rank(values []float64) (ranks []float64, ties float64) {
	order := risingOrder(values)
	ranks = make([]float64, len(values))
	for first := 0; first < len(order); {
		end := first + 1
		for end < len(order) && values[order[end]] == values[order[first]] {
			end++
		}
		for _, i := range order[first:end] {
			ranks[i] = float64(first+end+1) / 2
		}
		t := float64(end - first)
		ties += t*t*t - t
		first = end
	}
	return ranks, ties
}

// Friedman is the outcome of Friedman's test, corrected for ties.
type Friedman struct {
	Statistic, P float64
	MeanRanks    []float64
}

// BestFirst returns the algorithms' indexes by rising mean rank.
func (f Friedman) BestFirst() []int { return risingOrder(f.MeanRanks) }

// FriedmanTest takes a row for each instance and a column for each algorithm.
// If every row is all ties, the statistic is 0 and P is 1.
func FriedmanTest(rows [][]float64) Friedman {
	n := float64(len(rows))
	k := float64(len(rows[0]))
	f := Friedman{P: 1, MeanRanks: make([]float64, len(rows[0]))}

	ties := 0.0
	for _, row := range rows {
		ranks, rowTies := Rank(row)
		for i, r := range ranks {
			f.MeanRanks[i] += r
		}
		ties += rowTies
	}

	spread := 0.0
	for i := range f.MeanRanks {
		f.MeanRanks[i] /= n
		deviation := f.MeanRanks[i] - (k+1)/2
		spread += deviation * deviation
	}

	if untied := 1 - ties/(n*k*(k*k-1)); untied > 0 {
		f.Statistic = 12 * n / (k * (k + 1)) * spread / untied
		f.P = distuv.ChiSquared{K: k - 1}.Survival(f.Statistic)
	}
	return f
}

// Wilcoxon is the outcome of a two-sided signed-rank test.
type Wilcoxon struct {
	// Below and Above are the rank sums of the negative and the positive differences.
	Below, Above float64
	P            float64
	Exact        bool
}

// Statistic returns the smaller rank sum.
func (w Wilcoxon) Statistic() float64 { return min(w.Below, w.Above) }

// FavoursFirst reports whether the negative differences weigh more.
func (w Wilcoxon) FavoursFirst() bool { return w.Below >= w.Above }

// MaxExact is the most non-zero differences for which P is exact.
const MaxExact = 50

// WilcoxonTest drops zero differences, as Wilcoxon did. Up to MaxExact it
// counts all assignments of signs, which is exact with ties too; beyond, it uses
// the normal approximation, corrected for ties but not for continuity.
func WilcoxonTest(differences []float64) Wilcoxon {
	differences = slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return d == 0 })
	sizes := make([]float64, len(differences))
	for i, d := range differences {
		sizes[i] = math.Abs(d)
	}
	ranks, ties := Rank(sizes)

	w := Wilcoxon{Exact: len(ranks) <= MaxExact}
	for i, d := range differences {
		if d < 0 {
			w.Below += ranks[i]
		} else {
			w.Above += ranks[i]
		}
	}

	if w.Exact {
		w.P = min(1, 2*chanceAtMost(ranks, w.Statistic()))
		return w
	}
	n := float64(len(ranks))
	mean := n * (n + 1) / 4
	variance := n*(n+1)*(2*n+1)/24 - ties/48
	w.P = math.Erfc((mean - w.Statistic()) / math.Sqrt(2*variance))
	return w
}

// LowestWilcoxonP is that of some differences that all have the same sign.
func LowestWilcoxonP(differences int) float64 { return math.Ldexp(1, 1-differences) }

// chanceAtMost returns the chance that a random subset of ranks sums to at most limit.
func chanceAtMost(ranks []float64, limit float64) float64 {
	subsets := make([]float64, int(2*limit)+1) // by doubled sum, since a rank can end in .5
	subsets[0] = 1
	for _, r := range ranks {
		doubled := int(2 * r)
		for sum := len(subsets) - 1; sum >= doubled; sum-- {
			subsets[sum] += subsets[sum-doubled]
		}
	}

	total := 0.0
	for _, count := range subsets {
		total += count
	}
	return math.Ldexp(total, -len(ranks))
}

// Holm adjusts p-values so that the chance of any false finding among them is held to the level.
func Holm(p []float64) []float64 {
	adjusted := make([]float64, len(p))
	highest := 0.0
	for place, i := range risingOrder(p) {
		highest = min(1, max(highest, float64(len(p)-place)*p[i]))
		adjusted[i] = highest
	}
	return adjusted
}

// A12 is Vargha and Delaney's measure: the chance that a value of a is below one
// of b, ties counting half. b must be sorted.
func A12(a, b []int64) float64 {
	wins := 0.0
	for _, value := range a {
		below, _ := slices.BinarySearch(b, value)
		notAbove, _ := slices.BinarySearch(b, value+1)
		wins += float64(len(b)) - float64(below+notAbove)/2
	}
	return wins / (float64(len(a)) * float64(len(b)))
}

// Interval is a mean with its 95% confidence interval; all are NaN without data.
type Interval struct{ Mean, Low, High float64 }

// BootstrapMean returns the percentile interval from 10,000 resamples, or from
// 1,000 for over 10,000 values. The same values always give the same interval.
func BootstrapMean(values []float64) Interval {
	if len(values) == 0 {
		return Interval{Mean: math.NaN(), Low: math.NaN(), High: math.NaN()}
	}
	resamples := 10_000
	if len(values) > 10_000 {
		resamples = 1000
	}

	source := random.New(1)
	lowest := slices.Min(values)
	means := make([]float64, resamples)
	for i := range means {
		// Summing the excess over the lowest keeps rounding from taking a mean below all values.
		excess := 0.0
		for range values {
			excess += values[source.IntN(len(values))] - lowest
		}
		means[i] = lowest + excess/float64(len(values))
	}

	slices.Sort(means)
	mean := max(lowest, min(stat.Mean(values, nil), slices.Max(values)))
	return Interval{Mean: mean, Low: Quantile(means, 0.025), High: Quantile(means, 0.975)}
}

// Quantile interpolates in sorted values as NumPy and R do by default.
func Quantile(sorted []float64, share float64) float64 {
	whole, fraction := math.Modf(share * float64(len(sorted)-1))
	low := sorted[int(whole)]
	high := sorted[min(int(whole)+1, len(sorted)-1)]
	return low + fraction*(high-low)
}
