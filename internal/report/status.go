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
	const century = 100 * 365 * 24 * 3600 // a Duration overflows at three
	return time.Duration(min(*p.SecondsLeft, century)+1) * time.Second
}

var workerFields = fields[*pb.Worker]{
	textField("name", func(w *pb.Worker) string { return w.GetMachine().GetName() }),
	intField("slots", (*pb.Worker).GetSlots),
	intField("held", (*pb.Worker).GetHeld),
	intField("done", (*pb.Worker).GetDone),
	intField("refused", (*pb.Worker).GetRefused),
	textField("cpu", func(w *pb.Worker) string { return w.GetMachine().GetCpu() }),
	textField("simd", func(w *pb.Worker) string { return w.GetMachine().GetSimd() }),
	textField("version", func(w *pb.Worker) string { return w.GetMachine().GetVersion() }),
}

// Workers returns the table of connected workers.
func Workers(status *pb.StatusResponse) table.Table {
	return workerFields.table("workers", status.GetWorkers())
}

var failedTaskFields = fields[*pb.FailedTask]{
	textField("instance", (*pb.FailedTask).GetInstance),
	textField("algorithm", (*pb.FailedTask).GetAlgorithm),
	intField("seed", func(f *pb.FailedTask) int64 { return int64(f.Seed) }),
	textField("worker", func(f *pb.FailedTask) string { return f.GetFailure().GetWorker() }),
	textField("cause", func(f *pb.FailedTask) string { return f.GetFailure().GetCause() }),
}

// Failures returns the table of an experiment's first failed tasks.
func Failures(p *pb.Progress) table.Table {
	return failedTaskFields.table("failed tasks", p.GetFailures())
}
