package report

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/analysistest"
	"github.com/wtgrid/wtgrid/internal/report/table"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// asText returns a table for people with single spaces, and the best in brackets.
func asText(t *testing.T, r *analysis.Results, name string) string {
	var text strings.Builder
	Check(t, table.Write(&text, table.Markdown, Tables(r, name, table.Markdown)...))
	return strings.NewReplacer("| **", "[", `**\*`, "]*", "**", "]", `\*`, "*", "| ", "").Replace(text.String())
}

// eightInstances has the optimum 100 on each, and one seed. high is always above low, and mixed is half the time.
func eightInstances(t *testing.T, control string, reported ...*pb.ReportedValue) *analysis.Results {
	e := &pb.Experiment{Name: "x", SeedCount: 1}
	for _, name := range []string{"low", "high", "mixed"} {
		e.Algorithms = append(e.Algorithms, &pb.Algorithm{Name: name, Solver: name})
	}
	if reported != nil {
		fromElsewhere := &pb.Reported{Source: "Y", Values: reported}
		e.Algorithms = append(e.Algorithms, &pb.Algorithm{Name: "X", Reported: fromElsewhere})
	}
	var objectives []int64
	for i := range int64(8) {
		optimum := &pb.Reference{Value: 100, Proven: true}
		e.Instances = append(e.Instances, &pb.Instance{Name: fmt.Sprint("i", i), Jobs: 3, Reference: optimum})
		objectives = append(objectives, 110, 120+i, 109+i%2*4)
	}
	return Must(analysis.Load(analysistest.New(t, e, objectives), analysis.Filter{Control: control}))(t)
}

func TestThePapersTableMarksTheBestAndWhatDiffers(t *testing.T) {
	// Eight differences of one sign have p = 2/256, and twice that is still below the level.
	Contains(t, asText(t, eightInstances(t, ""), "by-class"), "jobs low high mixed |", "\n3 [10.00] 23.50* 11.00 |",
		"\nall [10.00] 23.50* 11.00 |", "hits 0/8 0/8 0/8", "*: significantly worse than the best")
	Contains(t, asText(t, eightInstances(t, "high"), "by-class"), "\n3 [10.00]+ 23.50 11.00+ |", "better than high")
	Contains(t, asText(t, eightInstances(t, ""), "by-instance"), "\ni0 100 110 120 [109] |\ni1 100 [110] 121 113 |")

	Equal(t, "eight are too few", strings.Contains(asText(t, eightInstances(t, ""), "by-class"), "too few"), false)
	Contains(t, asText(t, eightInstances(t, ""), "by-instance"), "too few results")

	small := analysistest.Small(t).Load(t)
	Contains(t, asText(t, small, "by-instance"), "i1 0 2.0 [0.0] |", "i3 20 25.0 - |")
	Contains(t, asText(t, small, "best-by-instance"), "i0 100 [100] [100] |")
	hasLines(t, Tables(small, "by-class", table.CSV)[0],
		"tau r eta jobs measure a b(k=1)",
		"0.3 0 0 3 gap 10.00* 25.00",
		"0.6 0 0 3 gap -10.00* 10.00",
		"- - - 3 gap 25.00 -",
	)
}

func TestSizesGatherTheirClasses(t *testing.T) {
	e := &pb.Experiment{Name: "x", SeedCount: 1, Algorithms: []*pb.Algorithm{{Name: "a", Solver: "a"}}}
	for i, jobs := range []int32{9, 4, 9} {
		in := &pb.Instance{Jobs: jobs, Class: &pb.Class{Tau: float64(i)}, Reference: &pb.Reference{Value: 100}}
		e.Instances = append(e.Instances, in)
	}
	source := analysistest.New(t, e, []int64{110, 101, 130})
	hasLines(t, Tables(source.Load(t), "by-size", table.CSV)[0], "jobs measure a", "4 gap 1.00", "9 gap 20.00")

	e.StopAtOptimum = true
	Contains(t, asText(t, source.Load(t), "by-size"), "stopped at best known values that are not proved")
}

func TestRunsOnOneInstanceAreTestedAsSamplesOrAgainstOneValue(t *testing.T) {
	e := &pb.Experiment{Name: "x", SeedCount: 7, Instances: []*pb.Instance{{Name: "i"}}, Algorithms: []*pb.Algorithm{
		{Name: "a", Solver: "a"}, {Name: "b", Solver: "b"}, {Name: "c", Solver: "c"},
		{Name: "rule", Solver: "rule", Deterministic: true},
	}}
	objectives := []int64{1, 2, 3, 4, 5, 6, 7, 11, 12, 13, 14, 15, 16, 17, 2, 3, 4, 5, 6, 7, 8, 9}
	Contains(t, asText(t, analysistest.New(t, e, objectives).Load(t), "by-instance"), "i 1 [4.0] 14.0* 5.0 9.0* |")
}

func TestOneAgainstAllIsCorrectedForFewerTests(t *testing.T) {
	for control, want := range map[string]string{"": "3 0.023", "high": "2 0.016"} {
		r := eightInstances(t, control)
		pairs := Must(r.Compare(r.Columns()))(t).Pairs
		Equal(t, "pairs, and the first one's p", fmt.Sprintf("%d %.3f", len(pairs), pairs[0].Adjusted), want)
	}
}

func TestTestsOnGapsCanDisagreeWithThoseOnObjectives(t *testing.T) {
	// a gains 1% on seven large instances, and loses 50% on one that is small.
	algorithms := []*pb.Algorithm{{Name: "a", Solver: "a"}, {Name: "b", Solver: "b"}}
	e := &pb.Experiment{Name: "x", SeedCount: 1, Algorithms: algorithms}
	objectives := []int64{3, 2}
	for i := range int64(8) {
		e.Instances = append(e.Instances, &pb.Instance{})
		objectives = append(objectives, 1000+i, 1010+2*i)
	}
	r := analysistest.New(t, e, objectives[:16]).Load(t)
	pairs := ComparisonTables(r, Must(r.Compare(r.Columns()))(t), "pairs", 0.05)[0]
	Equal(t, "the row", lines(t, pairs)[1], "a b 7 0 1 1.0 0.016 0.016* true 0.88 a 0.195 0.195 -")
	Contains(t, fmt.Sprint(pairs.Notes), "But on gaps the difference is not significant.")
}

func TestReportedValuesAreMarkedAndOnlyCheckedOnesCountAsFound(t *testing.T) {
	r := eightInstances(t, "",
		&pb.ReportedValue{Instance: 7, Objective: 101, Sequence: []uint32{0, 1, 2}},
		&pb.ReportedValue{Instance: 0, Objective: 100, Fraction: 0.5},
	)
	Contains(t, fmt.Sprint(r.Warnings()), "X is reported from Y, not run here; only 1 of its 2 values have a sequence",
		"covers 2 of the 8", "1 value below what is proved possible, the first on i0")
	Contains(t, asText(t, r, "by-instance"), "X (reported) |",
		"i0 100 110 120 [109] 99.5! |", "i1 100 [110] 121 113 - |")
	Contains(t, asText(t, r, "by-class"), "3 [10.00] 23.50* 11.00 0.25? |")

	Contains(t, asText(t, r, "summary"), "low 8 8 [10.00] [10.00] ", "X 2 2 0.25 0.25 ")

	best := lines(t, Tables(r, "best", table.CSV)[0])
	Contains(t, best[1], "i0 - - - 109 mixed ")
	Contains(t, best[8], "i7 - - - 101 X ")
	runs := lines(t, Tables(r, "runs", table.CSV)[0])
	Equal(t, "runs", len(runs), 1+24+2)
	Equal(t, "after the others on its instance", runs[4],
		"i0 - - - X 0 99.5 100 - false - - - - - - - -0.50 published optimum - - false reported")
}

func TestExpectedTimeCountsTheRunsThatFallShort(t *testing.T) {
	source := analysistest.Small(t)
	const second = 1_000_000_000
	source.Stored = source.Stored[:2] // a on i0, whose optimum is 100
	source.Stored[0].Result = &pb.Result{
		Objective:       100,
		CpuNanos:        9 * second,
		TraceObjectives: []int64{130, 120, 100},
		TraceCpuNanos:   []int64{1 * second, 2 * second, 4 * second},
	}
	source.Stored[1].Result = &pb.Result{Objective: 120, CpuNanos: 8 * second}

	options := Options{Targets: []float64{20, 0}}
	hasLines(t, options.Tables(source.Load(t), "targets", table.CSV)[0],
		"target algorithm runs reached expected_seconds instances",
		"20 a 2 2 5* 1", "20 b(k=1) 0 0 - 0", "",
		"0 a 2 1 12* 1", "0 b(k=1) 0 0 - 0",
	)
	byInstance := lines(t, options.Tables(source.Load(t), "targets-by-instance", table.CSV)[0])
	Equal(t, "by instance", slices.Contains(byInstance, "i0 0 a 2 1 12*"), true)
}

func TestTheBandIsStudentsIntervalOverSeeds(t *testing.T) {
	source := analysistest.Small(t)
	source.Stored = source.Stored[:4]
	// The gaps of a are 0 and 20, so the interval is 10 ± 12.706 · 10.
	curves := Tables(source.Load(t), "curves", table.CSV)[0]
	Contains(t, fmt.Sprint(lines(t, curves)), "a 0.0001 10.00 -117.06 137.06 50.00")
}

func TestTablesSortByTheirColumns(t *testing.T) {
	sorted := Must(smallTable(t, "instances").SortedBy("-mean,instance"))(t)
	var order []string
	for _, line := range lines(t, sorted)[1:] {
		order = append(order, strings.Fields(line)[0]+strings.Fields(line)[4][:1])
	}
	Equal(t, "the empty one is last", fmt.Sprint(order), "[i0b i0a i2b i2a i3a i1a i1b i3b]")
	_, err := sorted.SortedBy("men")
	Fails(t, err, `did you mean "mean"`)
}
