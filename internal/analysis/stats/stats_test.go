package stats

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*math.Abs(want)) {
		t.Errorf("%s is %v, but SciPy's is %v", what, got, want)
	}
}

func TestStatisticsEqualSciPys(t *testing.T) {
	var cases struct {
		Friedman []struct {
			Rows [][]float64
			Friedman
		}
		Wilcoxon []struct {
			Differences  []float64
			Statistic, P float64
		}
		A12 []struct {
			A, B []int64
			A12  float64
		}
		Bootstrap []struct {
			Values    []float64
			Low, High float64
		}
		RankSum []struct {
			A, B []float64
			P    float64
		}
		Strata []struct {
			Samples [][]float64
			High    float64
		}
	}
	Check(t, json.Unmarshal(Must(os.ReadFile("testdata/cases.json"))(t), &cases))
	counts := fmt.Sprint(len(cases.Friedman), len(cases.Wilcoxon), len(cases.A12), len(cases.Bootstrap))
	Equal(t, "cases", counts+fmt.Sprint(" ", len(cases.RankSum), len(cases.Strata)), "4 9 4 2 7 3")

	for _, c := range cases.RankSum {
		p, _ := RankSumTest(c.A, c.B)
		near(t, fmt.Sprint("Mann and Whitney's p for ", c.A), p, c.P)
	}
	for _, c := range cases.Strata {
		var strata Strata
		for _, values := range c.Samples {
			var sample Sample
			for _, value := range values {
				sample.Add(value)
			}
			strata.Add(sample)
		}
		near(t, "the upper end of Welch's interval", strata.Interval().High, c.High)
	}
	for _, c := range cases.Friedman {
		got := FriedmanTest(c.Rows)
		near(t, "Friedman's statistic", got.Statistic, c.Statistic)
		near(t, "Friedman's p", got.P, c.P)
		for i, rank := range c.MeanRanks {
			near(t, "a mean rank", got.MeanRanks[i], rank)
		}
	}
	for _, c := range cases.Wilcoxon {
		got := WilcoxonTest(c.Differences)
		near(t, "Wilcoxon's statistic", got.Statistic(), c.Statistic)
		near(t, fmt.Sprint("Wilcoxon's p for ", c.Differences), got.P, c.P)
	}
	for _, c := range cases.A12 {
		near(t, "A12", A12(c.A, c.B), c.A12)
	}
	for _, c := range cases.Bootstrap {
		// The resamples differ, so the ends can agree only to within their sampling error.
		tolerance := 0.03 * (c.High - c.Low)
		got := BootstrapMean(c.Values)
		if math.Abs(got.Low-c.Low) > tolerance || math.Abs(got.High-c.High) > tolerance {
			t.Errorf("the interval is %v, but SciPy's is %v to %v", got, c.Low, c.High)
		}
	}
}

// SciPy gives NaN or an error for these; no evidence of a difference is p = 1.
func TestAllEqualDataShowsNoDifference(t *testing.T) {
	Equal(t, "Friedman", fmt.Sprint(FriedmanTest([][]float64{{3, 3, 3}, {0, 0, 0}})), "{0 1 [2 2 2]}")
	Equal(t, "Wilcoxon", WilcoxonTest([]float64{0, 0, 0}).P, 1)
	Equal(t, "bootstrap", BootstrapMean([]float64{2.5, 2.5}), Interval{Mean: 2.5, Low: 2.5, High: 2.5})
}

func TestAnIntervalStaysWithinItsValues(t *testing.T) {
	Equal(t, "of equal values", BootstrapMean([]float64{0.1, 0.1, 0.1}), Interval{Mean: 0.1, Low: 0.1, High: 0.1})
	for zeros := 5; zeros < 30; zeros++ {
		Equal(t, "the low end", BootstrapMean(append(make([]float64, zeros), 9.7)).Low, 0)
	}
}

func TestHolmByHand(t *testing.T) {
	adjusted := Holm([]float64{0.01, 0.04, 0.03, 0.005, 0.04, 0.9})
	Equal(t, "adjusted", fmt.Sprintf("%.3f", adjusted), "[0.050 0.120 0.120 0.030 0.120 0.900]")
	Equal(t, "capped", fmt.Sprint(Holm([]float64{0.6, 0.7})), "[1 1]")
}

func TestBestFirstKeepsTheOrderOfTies(t *testing.T) {
	friedman := Friedman{MeanRanks: []float64{4, 2.5, 1, 2.5}}
	Equal(t, "order", fmt.Sprint(friedman.BestFirst()), "[2 1 3 0]")
}
