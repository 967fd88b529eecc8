package report

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis/analysistest"
	"github.com/wtgrid/wtgrid/internal/report/plan"
	"github.com/wtgrid/wtgrid/internal/report/table"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// lines returns a table's header and rows as people see them, with a star after each best cell.
func lines(t *testing.T, of table.Table) []string {
	t.Helper()
	var names []string
	for _, column := range of.Columns {
		names = append(names, column.Name)
	}
	all := []string{strings.Join(names, " ")}

	Check(t, of.Rows(func(row []table.Cell) {
		texts := make([]string, len(row))
		for i, cell := range row {
			texts[i] = cell.String()
			if cell.Best {
				texts[i] += "*"
			}
		}
		all = append(all, strings.Join(texts, " "))
	}))
	return all
}

func hasLines(t *testing.T, of table.Table, want ...string) {
	t.Helper()
	Equal(t, "the table", "\n"+strings.Join(lines(t, of), "\n"), "\n"+strings.Join(want, "\n"))
}

func smallTable(t *testing.T, name string) table.Table {
	t.Helper()
	return Tables(analysistest.Small(t).Load(t), name, table.CSV)[0]
}

func TestEveryTableHasItsNameAndTheWarnings(t *testing.T) {
	for _, name := range TableNames {
		got := smallTable(t, name)
		Equal(t, "name", got.Name, name)
		Equal(t, got.Title+" names the experiment", strings.HasPrefix(got.Title, "x: "), true)
		Contains(t, fmt.Sprint(got.Notes), "1 are missing and 1 failed")
	}
	Fails(t, CheckTableName("run"), `unknown table "run"`)
}

func TestInstancesByHand(t *testing.T) {
	hasLines(t, smallTable(t, "instances").WithoutBulk(),
		"instance tau r eta algorithm runs best mean sd median hits gap reference",
		"i0 0.3 0 0 a 2 100* 110.0* 14.1 110.0 1 10.00 100",
		"i0 0.3 0 0 b(k=1) 2 100* 125.0 35.4 125.0 1 25.00 100",
		"i1 0.3 0 0 a 2 0* 2.0 2.8 2.0 1 - 0",
		"i1 0.3 0 0 b(k=1) 2 0* 0.0* 0.0 0.0 2 - 0",
		"i2 0.6 0 0 a 2 45* 45.0* 0.0 45.0 2 -10.00 50",
		"i2 0.6 0 0 b(k=1) 2 50 55.0 7.1 55.0 1 10.00 50",
		"i3 - - - a 2 20* 25.0* 7.1 25.0 1 25.00 20",
		"i3 - - - b(k=1) 0 - - - - 0 - 20",
	)
}

func TestClassesByHand(t *testing.T) {
	hasLines(t, smallTable(t, "classes"),
		"tau r eta jobs algorithm instances runs gap sum_gap hits proofs zero_runs cpu_seconds "+
			"missing failed reference_kind",
		"0.3 0 0 3 a 2 4 10.00* 12.00* 2 1 2 0.0000000975 0 0 mixed",
		"0.3 0 0 3 b(k=1) 2 4 25.00 25.00 3 2 2 0.0000000955 0 0 mixed",
		"",
		"0.6 0 0 3 a 1 2 -10.00* -10.00* 2 0 0 0.0000000915 0 0 published best",
		"0.6 0 0 3 b(k=1) 1 2 10.00 10.00 1 0 0 0.0000000895 0 0 published best",
		"",
		"- - - 3 a 1 2 25.00* 25.00* 1 0 0 0.0000000875 0 0 best found",
		"- - - 3 b(k=1) 0 0 - - 0 0 0 - 1 1 best found",
	)
}

func TestTheSummaryMarksTheHighestImprovement(t *testing.T) {
	// b's gaps are 0, 50, 20, 0; its means 125, 0, 55; its improvements 37.5, 0, 31.25.
	hasLines(t, smallTable(t, "summary").WithoutBulk(),
		"algorithm instances runs gap sum_gap hits proofs zero_runs cpu_seconds improvement_over_atcs",
		"a 4 8 8.33* 7.06* 5 1 2 0.0000000935 31.56*",
		"b(k=1) 3 6 17.50 20.00 4 2 2 0.0000000935 22.92",
	)
}

func TestBestValuesByHand(t *testing.T) {
	hasLines(t, smallTable(t, "best"),
		"instance tau r eta best first_found_by best_2009 first_found_by_2009 optimum reference reference_kind bound",
		"i0 0.3 0 0 100* b(k=1) 110 SA 100 100 published optimum 0",
		"i1 0.3 0 0 0* b(k=1) - - 0 0 proved here 0",
		"i2 0.6 0 0 45 a - - - 50 published best 0",
		"i3 - - - 20 a - - - 20 best found 0",
	)

	// For people, classes that differ only in η are groups of one table.
	source := analysistest.Small(t)
	source.Matrix().Instances[1].Class.Eta = 0.75
	tables := Tables(source.Load(t), "best", table.Markdown)
	Equal(t, "tables", len(tables), 3)
	Equal(t, "title", tables[0].Title, "x: best values, 3 jobs, τ = 0.3, R = 0")
	hasLines(t, tables[0],
		"instance eta best first_found_by best_2009 first_found_by_2009 optimum",
		"i0 0 100* b(k=1) 110 SA 100",
		"",
		"i1 0.75 0* b(k=1) - - 0",
	)
}

func TestTablesOfRecords(t *testing.T) {
	source := analysistest.Small(t)
	source.Matrix().Instances[0].Decimals = 1
	source.Stored[1].Result = &pb.Result{
		Sequence:        []uint32{2, 0, 1},
		Objective:       120,
		Bound:           95,
		Iterations:      7,
		Evaluations:     8,
		CpuNanos:        2e9,
		WallNanos:       3e9,
		TraceCpuNanos:   []int64{5e8, 1e9},
		TraceIterations: []int64{0, 6},
		TraceObjectives: []int64{135, 120},
		Note:            "noted",
		Log:             "logged",
		MachineId:       1,
	}
	r := source.Load(t)

	runs := lines(t, runsTable(r))
	Equal(t, "lines", len(runs), 1+14)
	Equal(t, "header", runs[0], "instance tau r eta algorithm seed objective reference bound optimal iterations "+
		"evaluations cpu_seconds wall_seconds seconds_to_best worker version gap reference_kind note sequence "+
		"over_budget measured_by param_k")
	Equal(t, "run", runs[2],
		"i0 0.3 0 0 a 2 12 10 9.5 false 7 8 2 3 1 second v2 20.00 published optimum noted 2 0 1 true thread -")

	hasLines(t, tracesTable(r),
		"instance algorithm seed cpu_seconds iteration objective",
		"i0 a 2 0.5 0 13.5",
		"i0 a 2 1 6 12",
	)
	hasLines(t, logsTable(r), "instance algorithm seed log", "i0 a 2 logged")
	hasLines(t, failuresTable(r), "instance algorithm seed attempts worker cause", "i3 b(k=1) 2 3 second crashed")
}

func TestEachInstanceHasOneBestSequence(t *testing.T) {
	source := analysistest.Small(t)
	source.Stored[8].Result.Sequence = []uint32{1, 2, 0}
	best := Must(bestRuns(source.Load(t)))(t)

	hasLines(t, sequenceFields.table("", best),
		"instance algorithm seed objective sequence",
		"i0 b(k=1) 1 100 -",
		"i1 b(k=1) 1 0 -",
		"i2 a 1 45 1 2 0",
		"i3 a 1 20 -",
	)
	hasLines(t, belowPublishedFields.table("", best[2:3]),
		"instance algorithm seed objective published sequence", "i2 a 1 45 50 1 2 0")
}

func TestComparisonByHand(t *testing.T) {
	r := analysistest.Small(t).Load(t)
	compared := Must(r.Compare(r.Columns()))(t)
	tables := ComparisonTables(r, compared, "", 0.05)
	friedman, ranks, pairs := tables[0], tables[1], tables[2]

	// The differences of the means are -15, 2, -10. So χ² = (2-1)²/3, and 2 of the 8 sets of signs sum to at most 1.
	hasLines(t, friedman, "instances left_out algorithms statistic df p", "3 1 2 0.33 1 0.564")
	Contains(t, friedman.Notes[0], "do not show that the algorithms differ (p = 0.564, level 0.05)")
	hasLines(t, ranks,
		"algorithm mean_rank gap gap_low gap_high",
		"a 1.33* 0.00 -10.00 10.00",
		"b(k=1) 1.67 17.50 10.00 25.00",
	)
	hasLines(t, pairs,
		"a b wins ties losses statistic p p_holm exact a12 better p_gaps p_gaps_holm better_on_gaps",
		"a b(k=1) 2 0 1 1.0 0.500 0.500 true 0.62 - 0.500 0.500 -",
	)
	Contains(t, fmt.Sprint(pairs.Notes), "No significant difference between a and b(k=1).", "With so few instances")

	// At a level that lets it pass, a wins whichever comes first.
	for _, columns := range [][]int{{0, 1}, {1, 0}} {
		pairs := ComparisonTables(r, Must(r.Compare(columns))(t), "pairs", 0.6)[0]
		Contains(t, lines(t, pairs)[1], " 0.500* true ")
		Contains(t, fmt.Sprint(pairs.Notes), "a is better than b(k=1): it wins on 2 of 3 instances, a small effect.")
	}
}

func TestEffectSizes(t *testing.T) {
	for a12, want := range map[float64]string{0.55: "negligible", 0.43: "small", 0.7: "medium", 0.28: "large"} {
		Equal(t, fmt.Sprint(a12), effectSize(a12), want)
	}
}

func TestAScheduleIsInTheUsersUnits(t *testing.T) {
	in := Must(problem.New(problem.Data{
		Processing:     []int64{15, 20},
		Weights:        []int64{25, 10},
		Due:            []int64{30, 40},
		Setups:         []int64{1, 5, 0, 2, 3, 0},
		JobNames:       []string{"cut", "weld"},
		TimeDecimals:   1,
		WeightDecimals: 1,
	}))(t)
	hasLines(t, Schedule(Must(plan.New(in, []int{1, 0}, format.Options{}, format.Details{}))(t)),
		"name job setup start completion due tardiness weight weighted_tardiness",
		"weld 1 0.5 0.5 2.5 4 0 1 0",
		"cut 0 0.3 2.8 4.3 3 1.3 2.5 3.25",
	)
}

func TestStatus(t *testing.T) {
	machine := &pb.Machine{Name: "w", Cpu: "old", Simd: "avx2", Version: "v1"}
	worker := &pb.Worker{Machine: machine, Slots: 4, Held: 3, Done: 2, Refused: 1}
	hasLines(t, Workers(&pb.StatusResponse{Workers: []*pb.Worker{worker}}),
		"name slots held done refused cpu simd version",
		"w 4 3 2 1 old avx2 v1",
	)

	failure := &pb.Failure{Worker: "w", Cause: "crashed"}
	failed := &pb.FailedTask{Instance: "i", Algorithm: "a", Seed: 7, Failure: failure}
	progress := &pb.Progress{State: pb.State_STATE_RUNNING, SecondsLeft: new(1.2), Failures: []*pb.FailedTask{failed}}
	hasLines(t, Failures(progress), "instance algorithm seed worker cause", "i a 7 w crashed")
	Equal(t, "state", StateName(progress), "running")
	Equal(t, "time left", TimeLeft(progress), 2*time.Second)
	Equal(t, "no estimate", TimeLeft(new(pb.Progress)), 0)
}

func TestOfTooManyAlgorithmsTheBestAreShown(t *testing.T) {
	experiment := &pb.Experiment{Name: "x", SeedCount: 1, Instances: []*pb.Instance{{Atcs: 100}}}
	objectives := []int64{12, 90, 11, analysistest.Failed, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1}
	for i := range objectives {
		name := fmt.Sprint("a", i)
		experiment.Algorithms = append(experiment.Algorithms, &pb.Algorithm{Name: name, Solver: name})
	}
	r := analysistest.New(t, experiment, objectives).Load(t)
	Equal(t, "columns", fmt.Sprint(chooseAlgorithms(r)), "[0 2 4 5 6 7 8 9 10 11 12 13]")
}

func TestWriteFillsAFolder(t *testing.T) {
	dir := t.TempDir()
	read := func(path string) string { return string(Must(os.ReadFile(filepath.Join(dir, path)))(t)) }
	count := func(pattern string) int { return len(Must(filepath.Glob(filepath.Join(dir, pattern)))(t)) }
	source := analysistest.Small(t)
	blob := func([]byte) ([]byte, error) { return Generated(t, 3, 0.3, 0.25, 0.25, 1).Encode(), nil }
	Check(t, Options{}.Write(dir, source.Load(t), blob))

	Equal(t, "twelve tables in three formats, the workbook, and five CSV files", count("tables/*"), 12*3+1+5)
	Equal(t, "seven figures in two formats", count("figures/*"), 14)
	Equal(t, "instances", count("instances/*"), 4)
	Contains(t, read("experiment.yaml"), "{files: instances/i3.json}", "{name: b(k=1), solver: b, params: {k: 1}}")
	Contains(t, read("tables/summary.tex"), `\textbf{31.56}`,
		`\caption{Results of each algorithm over 4 instances.}\label{tab:x-summary}`)
	index := read("index.html")
	Contains(t, index, "<h3>summary</h3>", "Better than the published best", "crashed", "b, revision 2", "avx512")
	Equal(t, "figures on the page", strings.Count(index, "<svg"), 7)
	Equal(t, "times that a warning is given", strings.Count(index, "The experiment is unfinished"), 1)

	source.Stored = nil
	Check(t, Options{}.Write(dir, source.Load(t), blob))
	Equal(t, "figures left by the report before", count("figures/*"), 0)
	Contains(t, read("index.html"), "There are no tests: a comparison needs at least two algorithms.")
}
