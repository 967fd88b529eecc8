package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"
)

// maxExactRankSum is the most values in both samples for which P is exact.
const maxExactRankSum = 40

// RankSumTest is Mann and Whitney's two-sided test. Up to maxExactRankSum it counts all ways to split the
// values, which is exact with ties too; beyond, it uses the normal approximation, corrected for ties and continuity.
func RankSumTest(a, b []float64) (p float64, aIsLower bool) {
	ranks, ties := Rank(slices.Concat(a, b))
	sum := floats.Sum(ranks[:len(a)])
	sizeA, sizeB, n := float64(len(a)), float64(len(b)), float64(len(ranks))
	mean := sizeA * (n + 1) / 2

	if len(ranks) <= maxExactRankSum {
		ways := waysToSum(ranks, len(a))
		atMost, atLeast := floats.Sum(ways[:int(2*sum)+1]), floats.Sum(ways[int(2*sum):])
		return min(1, 2*min(atMost, atLeast)/floats.Sum(ways)), sum < mean
	}
	variance := sizeA * sizeB / 12 * (n + 1 - ties/(n*(n-1)))
	if variance <= 0 {
		return 1, false
	}
	return min(1, math.Erfc((math.Abs(sum-mean)-0.5)/math.Sqrt(2*variance))), sum < mean
}

// LowestRankSumP is that of two samples, of some sizes, that do not overlap.
func LowestRankSumP(a, b int) float64 {
	return 2 / combin.GeneralizedBinomial(float64(a+b), float64(a))
}

// waysToSum counts the subsets of some size by their doubled sum, since a rank can end in .5.
func waysToSum(ranks []float64, size int) []float64 {
	// With the ranks in order, those taken sum to at least the first few, and at most the last few so far.
	sums := []int{0}
	for i, rank := range slices.Sorted(slices.Values(ranks)) {
		sums = append(sums, sums[i]+int(2*rank))
	}
	n := len(ranks)
	ways := make([][]float64, size+1)
	for taken := range ways {
		ways[taken] = make([]float64, sums[n]-sums[n-taken]+1)
	}

	ways[0][0] = 1
	for seen := range n {
		doubled := sums[seen+1] - sums[seen]
		fewestOfUse := max(0, size-(n-seen))
		for taken := min(seen, size-1); taken >= fewestOfUse; taken-- {
			low, high := sums[taken], sums[seen]-sums[seen-taken]
			floats.Add(ways[taken+1][low+doubled:high+doubled+1], ways[taken][low:high+1])
		}
	}
	return ways[size]
}
