package report

import (
	"slices"
	"strconv"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// runRow is a stored result or failure, or a reported value.
type runRow struct {
	ofInstance
	analysis.Run
	results *analysis.Results
}

func newRunRow(r *analysis.Results, run analysis.Run) runRow {
	return runRow{ofInstance: newOfInstance(run.Instance), Run: run, results: r}
}

func (r runRow) algorithm() *pb.Algorithm { return r.results.Algorithms[r.Column].Algorithm }
func (r runRow) algorithmName() string    { return r.Algorithm.Name }
func (r runRow) seed() int64              { return int64(r.Seed) }
func (r runRow) machine() *pb.Machine     { return r.results.Machines[r.Result.MachineId] }

func (r runRow) objective() table.Cell {
	if r.Reported != nil {
		return table.Exact(experiment.ReportedNumber(r.Reported, r.instance.Instance))
	}
	return r.inUnits(r.Result.Objective)
}

// measured makes a field empty for a reported value.
func measured(f field[runRow]) field[runRow] {
	cell := f.cell
	f.cell = func(r runRow) table.Cell {
		if r.Reported != nil {
			return table.Cell{}
		}
		return cell(r)
	}
	return f
}

// evaluations is empty for a program, which cannot report them.
func (r runRow) evaluations() table.Cell {
	if r.Algorithm.GetProgram() != nil {
		return table.Cell{}
	}
	return table.Int(r.Result.Evaluations)
}

func (r runRow) secondsToBest() table.Cell {
	return seconds(analysis.TimeToBest(r.Result).Nanoseconds())
}

func (r runRow) gap() table.Cell { return r.gapOf(r.value()) }

func (r runRow) boundGap() table.Cell { return percent(r.instance.BoundGap(r.value())) }

// value is the objective, or a reported mean.
func (r runRow) value() float64 { return float64(r.Result.Objective) - r.Reported.GetFraction() }

func (r runRow) sequence() string {
	text := make([]byte, 0, 4*len(r.Result.Sequence))
	for i, job := range r.Result.Sequence {
		if i > 0 {
			text = append(text, ' ')
		}
		text = strconv.AppendUint(text, uint64(job), 10)
	}
	return string(text)
}

func seconds(nanos int64) table.Cell { return table.Digits(float64(nanos)/float64(time.Second), 3) }

// storedTable has a row for each record that keep accepts. It reads the records anew whenever it is written.
func storedTable(r *analysis.Results, title string, fs fields[runRow], keep func(analysis.Run) bool) table.Table {
	return table.Table{
		Title:   title,
		Columns: fs.columns(),
		Rows: func(yield func([]table.Cell)) error {
			return r.Runs(func(run analysis.Run) {
				if keep(run) {
					yield(fs.cells(newRunRow(r, run)))
				}
			})
		},
	}
}

var runFields = fields[runRow]{
	textField("instance", runRow.instanceName),
	numberField("tau", runRow.tau),
	numberField("r", runRow.dueRange),
	numberField("eta", runRow.eta),
	textField("algorithm", runRow.algorithmName),
	intField("seed", runRow.seed),
	numberField("objective", runRow.objective),
	numberField("reference", runRow.reference),
	measured(numberField("bound", func(r runRow) table.Cell { return r.inUnits(r.Result.Bound) })),
	boolField("optimal", func(r runRow) bool { return r.results.IsOptimal(r.Run) }),
	measured(intField("iterations", func(r runRow) int64 { return r.Result.Iterations })),
	measured(numberField("evaluations", runRow.evaluations)),
	measured(numberField("cpu_seconds", func(r runRow) table.Cell { return seconds(r.Result.CpuNanos) })),
	measured(numberField("wall_seconds", func(r runRow) table.Cell { return seconds(r.Result.WallNanos) })),
	measured(numberField("seconds_to_best", runRow.secondsToBest)),
	measured(textField("worker", func(r runRow) string { return r.machine().GetName() })).bulky(),
	measured(textField("version", func(r runRow) string { return r.machine().GetVersion() })).bulky(),
	numberField("gap", runRow.gap),
	numberField("bound_gap", runRow.boundGap).withBounds(),
	numberField("verified_bound", runRow.verifiedBound).withBounds().bulky(),
	textField("reference_kind", runRow.referenceKind).bulky(),
	textField("note", func(r runRow) string { return r.Result.Note }).bulky(),
	textField("sequence", runRow.sequence).bulky(),
	boolField("over_budget", func(r runRow) bool { return analysis.IsOverBudget(r.Algorithm, r.Result) }).bulky(),
	textField("measured_by", func(r runRow) string { return analysis.MeasuredBy(r.Algorithm, r.Result) }).bulky(),
}

func runsTable(r *analysis.Results) table.Table {
	hasResult := func(run analysis.Run) bool { return run.Result != nil }
	parameters := parameterFields(parameterNames(r), runRow.algorithm)
	t := storedTable(r, "runs", slices.Concat(runFields.of(r), parameters), hasResult)
	t.Notes = referenceNotes(r)
	return t
}

var failureFields = fields[runRow]{
	textField("instance", runRow.instanceName),
	textField("algorithm", runRow.algorithmName),
	intField("seed", runRow.seed),
	intField("attempts", func(r runRow) int32 { return r.Failure.Attempts }),
	textField("worker", func(r runRow) string { return r.Failure.Worker }),
	textField("cause", func(r runRow) string { return r.Failure.Cause }),
}

func failuresTable(r *analysis.Results) table.Table {
	failed := func(run analysis.Run) bool { return run.Failure != nil }
	return storedTable(r, "failed tasks", failureFields, failed)
}

var logFields = fields[runRow]{
	textField("instance", runRow.instanceName),
	textField("algorithm", runRow.algorithmName),
	intField("seed", runRow.seed),
	textField("log", func(r runRow) string { return r.Result.Log }),
}

func logsTable(r *analysis.Results) table.Table {
	hasLog := func(run analysis.Run) bool { return run.Result.GetLog() != "" }
	return storedTable(r, "programs' other output", logFields, hasLog)
}

// traceRow is one of a run's improvements.
type traceRow struct {
	runRow
	step int
}

var traceFields = fields[traceRow]{
	textField("instance", traceRow.instanceName),
	textField("algorithm", traceRow.algorithmName),
	intField("seed", traceRow.seed),
	numberField("cpu_seconds", func(r traceRow) table.Cell { return seconds(r.Result.TraceCpuNanos[r.step]) }),
	intField("iteration", func(r traceRow) int64 { return r.Result.TraceIterations[r.step] }),
	numberField("objective", func(r traceRow) table.Cell { return r.inUnits(r.Result.TraceObjectives[r.step]) }),
}

func tracesTable(r *analysis.Results) table.Table {
	return table.Table{
		Title:   "improvements",
		Columns: traceFields.columns(),
		Rows: func(yield func([]table.Cell)) error {
			return r.Runs(func(run analysis.Run) {
				row := newRunRow(r, run)
				for step := range run.Result.GetTraceObjectives() {
					yield(traceFields.cells(traceRow{runRow: row, step: step}))
				}
			})
		},
	}
}
