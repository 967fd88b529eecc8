package report

import (
	"math"
	"strconv"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

func seconds(nanos int64) table.Cell { return table.Digits(float64(nanos)/float64(time.Second), 3) }

// perRun makes a table whose rows come from the stored records.
func perRun(r *analysis.Results, title, columns string, rows func(analysis.Run, func([]table.Cell))) table.Table {
	return table.Table{Title: title, Columns: table.Columns(columns), Rows: func(yield func([]table.Cell)) error {
		return r.Runs(func(run analysis.Run) { rows(run, yield) })
	}}
}

func runCells(r *analysis.Results, run analysis.Run) []table.Cell {
	return []table.Cell{table.Text(run.Instance.Name), table.Text(r.Algorithms[run.Column].Name), table.Int(int64(run.Seed))}
}

func spellSequence(sequence []uint32) string {
	text := make([]byte, 0, 4*len(sequence))
	for _, job := range sequence {
		text = append(strconv.AppendUint(text, uint64(job), 10), ' ')
	}
	return string(text[:max(0, len(text)-1)])
}

func runsTable(r *analysis.Results) table.Table {
	const columns = "$instance tau r eta $algorithm seed objective reference bound $optimal iterations evaluations cpu_seconds wall_seconds " +
		"seconds_to_best ~$worker ~$version gap ~$reference_kind ~$note ~$sequence"
	t := perRun(r, "runs", columns, func(run analysis.Run, yield func([]table.Cell)) {
		in, result, gap := run.Instance, run.Result, math.NaN()
		if result == nil {
			return
		}
		if in.Reference > 0 {
			gap = in.Gap(float64(result.Objective))
		}
		machine := r.Machines[result.MachineId]
		yield(append(instanceCells(in),
			table.Text(r.Algorithms[run.Column].Name), table.Int(int64(run.Seed)), table.Exact(in.InUnits(result.Objective)), referenceCell(in),
			table.Exact(in.InUnits(result.Bound)), table.Bool(result.Bound == result.Objective), table.Int(result.Iterations), table.Int(result.Evaluations),
			seconds(result.CpuNanos), seconds(result.WallNanos), seconds(int64(analysis.TimeToBest(result))),
			table.Text(machine.GetName()), table.Text(machine.GetVersion()), table.Float(gap, 2), table.Text(string(in.Basis)),
			table.Text(result.Note), table.Text(spellSequence(result.Sequence))))
	})
	t.Notes = []string{r.ReferenceNote()}
	return t
}

func tracesTable(r *analysis.Results) table.Table {
	return perRun(r, "improvements", "$instance $algorithm seed cpu_seconds iteration objective", func(run analysis.Run, yield func([]table.Cell)) {
		result := run.Result
		for i, objective := range result.GetTraceObjectives() {
			yield(append(runCells(r, run), seconds(result.TraceCpuNanos[i]), table.Int(result.TraceIterations[i]), table.Exact(run.Instance.InUnits(objective))))
		}
	})
}

func failuresTable(r *analysis.Results) table.Table {
	return perRun(r, "failed tasks", "$instance $algorithm seed attempts $worker $cause", func(run analysis.Run, yield func([]table.Cell)) {
		if failure := run.Failure; failure != nil {
			yield(append(runCells(r, run), table.Int(failure.Attempts), table.Text(failure.Worker), table.Text(failure.Cause)))
		}
	})
}

func logsTable(r *analysis.Results) table.Table {
	return perRun(r, "programs' other output", "$instance $algorithm seed $log", func(run analysis.Run, yield func([]table.Cell)) {
		if log := run.Result.GetLog(); log != "" {
			yield(append(runCells(r, run), table.Text(log)))
		}
	})
}
