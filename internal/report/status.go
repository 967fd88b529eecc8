package report

import (
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// StateName returns an experiment's state as a word: running, finished, cancelled or stopped.
func StateName(p *pb.Progress) string {
	return strings.ToLower(strings.TrimPrefix(p.GetState().String(), "STATE_"))
}

// TimeLeft returns an experiment's estimate in whole seconds, or 0 if there is none.
func TimeLeft(p *pb.Progress) time.Duration {
	if p.SecondsLeft == nil {
		return 0
	}
	const century = 100 * 365 * 24 * 3600
	return time.Duration(min(*p.SecondsLeft, century)+1) * time.Second
}

// Workers returns the table of connected workers.
func Workers(status *pb.StatusResponse) table.Table {
	var rows [][]table.Cell
	for _, w := range status.GetWorkers() {
		m := w.GetMachine()
		rows = append(rows, []table.Cell{
			table.Text(m.GetName()), table.Int(w.Slots), table.Int(w.Held), table.Int(w.Done), table.Int(w.Refused),
			table.Text(m.GetCpu()), table.Text(m.GetSimd()), table.Text(m.GetVersion()),
		})
	}
	return table.Table{Title: "workers", Columns: table.Columns("$name slots held done refused $cpu $simd $version"), Rows: table.Fixed(rows)}
}

// Failures returns the table of an experiment's first failed tasks.
func Failures(p *pb.Progress) table.Table {
	var rows [][]table.Cell
	for _, f := range p.GetFailures() {
		rows = append(rows, []table.Cell{
			table.Text(f.Instance), table.Text(f.Algorithm), table.Int(int64(f.Seed)), table.Text(f.GetFailure().GetWorker()), table.Text(f.GetFailure().GetCause()),
		})
	}
	return table.Table{Title: "failed tasks", Columns: table.Columns("$instance $algorithm seed $worker $cause"), Rows: table.Fixed(rows)}
}
