package cli

import (
	"github.com/wtgrid/wtgrid/internal/report"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// statusJSON has the sums over its experiments at the top.
type statusJSON struct {
	progressJSON
	Experiments []progressJSON `json:"experiments"`
	Workers     []workerJSON   `json:"workers"`
	Warnings    []string       `json:"warnings"`
}

type progressJSON struct {
	Name        string        `json:"name,omitempty"`
	State       string        `json:"state,omitempty"`
	Total       int64         `json:"total"`
	Done        int64         `json:"done"`
	Running     int64         `json:"running"`
	Pending     int64         `json:"pending"`
	Failed      int64         `json:"failed"`
	SecondsLeft *float64      `json:"seconds_left"`
	Failures    []failureJSON `json:"failures,omitempty"`
}

type failureJSON struct {
	Instance  string `json:"instance"`
	Algorithm string `json:"algorithm"`
	Seed      uint64 `json:"seed"`
	Worker    string `json:"worker"`
	Cause     string `json:"cause"`
}

type workerJSON struct {
	Name    string `json:"name"`
	Slots   int32  `json:"slots"`
	Held    int32  `json:"held"`
	Done    int64  `json:"done"`
	Refused int32  `json:"refused"`
	CPU     string `json:"cpu"`
	SIMD    string `json:"simd"`
	Version string `json:"version"`
}

func newStatusJSON(status *pb.StatusResponse) statusJSON {
	// Empty lists must not come out as null.
	s := statusJSON{Experiments: []progressJSON{}, Workers: []workerJSON{}, Warnings: []string{}}
	s.Warnings = append(s.Warnings, status.Warnings...)
	for _, progress := range status.Experiments {
		one := newProgressJSON(progress)
		s.Experiments = append(s.Experiments, one)
		s.add(one)
	}
	if len(s.Experiments) == 1 {
		s.progressJSON = s.Experiments[0]
	}
	for _, worker := range status.Workers {
		s.Workers = append(s.Workers, newWorkerJSON(worker))
	}
	return s
}

func newProgressJSON(p *pb.Progress) progressJSON {
	progress := progressJSON{
		Name:        p.Name,
		State:       report.StateName(p),
		Total:       p.Total,
		Done:        p.Done,
		Running:     p.Running,
		Pending:     p.Pending,
		Failed:      p.Failed,
		SecondsLeft: p.SecondsLeft,
	}
	for _, task := range p.Failures {
		progress.Failures = append(progress.Failures, failureJSON{
			Instance:  task.Instance,
			Algorithm: task.Algorithm,
			Seed:      task.Seed,
			Worker:    task.GetFailure().GetWorker(),
			Cause:     task.GetFailure().GetCause(),
		})
	}
	return progress
}

func (p *progressJSON) add(other progressJSON) {
	p.Total += other.Total
	p.Done += other.Done
	p.Running += other.Running
	p.Pending += other.Pending
	p.Failed += other.Failed
	if other.SecondsLeft != nil && (p.SecondsLeft == nil || *other.SecondsLeft > *p.SecondsLeft) {
		p.SecondsLeft = other.SecondsLeft
	}
}

func newWorkerJSON(worker *pb.Worker) workerJSON {
	machine := worker.GetMachine()
	return workerJSON{
		Name:    machine.GetName(),
		Slots:   worker.Slots,
		Held:    worker.Held,
		Done:    worker.Done,
		Refused: worker.Refused,
		CPU:     machine.GetCpu(),
		SIMD:    machine.GetSimd(),
		Version: machine.GetVersion(),
	}
}
