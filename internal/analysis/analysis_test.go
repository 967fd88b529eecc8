package analysis_test

import (
	"fmt"
	"testing"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/analysistest"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

func TestReferencesByHand(t *testing.T) {
	r := analysistest.Small(t).Load(t)
	for i, want := range []string{
		"100 published optimum by 1",
		"0 proved here by 1",
		"50 published best by 0",
		"20 best found by 0",
	} {
		in := r.Instances[i]
		_, first := in.Best()
		Equal(t, in.Name, fmt.Sprintf("%d %s by %d", in.Reference, in.Basis, first), want)
	}
}

func TestMeasuresByHand(t *testing.T) {
	r := analysistest.Small(t).Load(t)

	m := analysis.Measure(r.Instances, 0)
	Equal(t, "runs", m.Runs, 8)
	Equal(t, "hits", m.Hits, 5)
	Equal(t, "zero runs", m.ZeroRuns, 2)
	// The gaps are 0, 20, -10, -10, 0, 50; the means 110, 2, 45, 25; the improvements 45, 0, 43.75, 37.5.
	Equal(t, "gap", fmt.Sprintf("%.4f", m.Gap), "8.3333")
	Equal(t, "sum gap", fmt.Sprintf("%.4f", m.SumGap), "7.0588")
	Equal(t, "improvement", fmt.Sprintf("%.4f", m.Improvement), "31.5625")

	cell := r.Instances[0].Cells[1]
	Equal(t, "mean", cell.Mean(), 125)
	Equal(t, "median", cell.Median(), 125)
	Equal(t, "sd", fmt.Sprintf("%.3f", cell.SD()), "35.355")
}

func TestWarningsTellOfMissingRunsAndUnlikeCPUs(t *testing.T) {
	warnings := fmt.Sprint(analysistest.Small(t).Load(t).Warnings())
	Contains(t, warnings, "of 16 runs, 1 are missing and 1 failed", "unlike CPUs", "new with avx512; old with avx2")
}

func TestAProofBecomesTheReference(t *testing.T) {
	source := analysistest.Small(t)
	source.Stored[10].Result.Bound = 45 // b's bound meets a's sequence

	r := Must(analysis.Load(source, analysis.Filter{Algorithms: []string{"b"}}))(t)
	Equal(t, "reference", r.Instances[2].Reference, 45)
	Equal(t, "basis", r.Instances[2].Basis, analysis.ProvedHere)
}

func TestFilters(t *testing.T) {
	source := analysistest.Small(t)
	filter := analysis.Filter{Algorithms: []string{"b"}, Classes: []string{"tau=0.3", "0.6/0"}}
	r := Must(analysis.Load(source, filter))(t)
	Equal(t, "instances", len(r.Instances), 3)
	Equal(t, "algorithms", len(r.Algorithms), 1)
	Equal(t, "runs", r.Done, 6)
	Equal(t, "warnings", len(r.Warnings()), 0)

	// An instance without a class has a size, but no η, not even 0.
	for class, want := range map[string]int{"jobs=3": 4, "eta=0": 3} {
		r := Must(analysis.Load(source, analysis.Filter{Classes: []string{class}}))(t)
		Equal(t, class, len(r.Instances), want)
	}

	for want, filter := range map[string]analysis.Filter{
		`unknown algorithm "c"`:   {Algorithms: []string{"a,c"}},
		"no instance is in class": {Classes: []string{"tau=0.9"}},
		"a class looks like":      {Classes: []string{"loose"}},
	} {
		_, err := analysis.Load(source, filter)
		Fails(t, err, "wrong filter: "+want)
	}
}

func TestRunsPassesOverWhatArrivedAfterLoading(t *testing.T) {
	source := analysistest.Small(t)
	r := source.Load(t)
	source.Stored = append(source.Stored, &pb.Record{Index: 14, Result: new(pb.Result)})

	visited := 0
	Check(t, r.Runs(func(analysis.Run) { visited++ }))
	Equal(t, "records", visited, 15)
}

func TestComparisonsCountOnlyFinishedInstances(t *testing.T) {
	r := analysistest.Small(t).Load(t)
	c := Must(r.Compare(r.Columns()))(t)
	Equal(t, "left out", c.LeftOut, 1)

	pair := c.Pairs[0]
	Equal(t, "wins, ties, losses", fmt.Sprint(pair.Wins, pair.Ties, pair.Losses), "2 0 1")
	Equal(t, "A12", pair.A12, (0.625+0.25+1)/3)
}

func TestCurvesByHand(t *testing.T) {
	// On i0, whose reference is 100, one run of a has 200 at once and 100 after 0.95 ms.
	source := analysistest.Small(t)
	traced := source.Stored[0].Result
	traced.TraceCpuNanos = []int64{1, 950_000}
	traced.TraceObjectives = []int64{200, 100}
	traced.CpuNanos = 950_000
	// The other has no trace, and ends with 120 after 0.095 ms.
	source.Stored[1].Result.CpuNanos = 95_000
	source.Stored = source.Stored[:2]

	r := source.Load(t)
	curves := Must(r.Curves([]int{0}))(t)
	Equal(t, "points", len(curves.Seconds), 46)
	for point, want := range map[int]string{
		19: "0.089 ms: gap NaN, share 0",
		20: "0.100 ms: gap 60, share 0",
		39: "0.891 ms: gap 60, share 0",
		40: "1.000 ms: gap 10, share 50",
		45: "1.778 ms: gap 10, share 50",
	} {
		milliseconds := 1000 * curves.Seconds[point]
		got := fmt.Sprintf("%.3f ms: gap %v, share %v", milliseconds, curves.Gap[0][point], curves.Share[0][point])
		Equal(t, fmt.Sprint("point ", point), got, want)
	}
}
