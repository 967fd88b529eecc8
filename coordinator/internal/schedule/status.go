package schedule

import (
	"fmt"
	"slices"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Ended returns a channel that is closed when a sweep has finished, or is cancelled or replaced.
func (s *Scheduler) Ended(name string) (ended <-chan struct{}, known bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if sweep := s.findLocked(name); sweep != nil {
		return sweep.ended, true
	}
	return nil, false
}

// Unfinished returns how many tasks could keep a slot busy, given whether it runs programs.
func (s *Scheduler) Unfinished(withPrograms bool) (tasks int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, sweep := range s.active {
		for _, a := range sweep.algorithms {
			if withPrograms || a.lane.need.solver != "" {
				tasks += a.unfinished
			}
		}
	}
	return tasks
}

// HasJoined reports whether a worker of some name has ever connected.
func (s *Scheduler) HasJoined(name string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, r := range s.records {
		if r.name == name {
			return true
		}
	}
	return false
}

// Status describes the workers and one sweep, or all if name is empty.
func (s *Scheduler) Status(name string) *pb.StatusResponse {
	s.mu.Lock()
	defer s.mu.Unlock()
	status := new(pb.StatusResponse)
	for _, sweep := range s.sweeps {
		if name != "" && sweep.Name != name {
			continue
		}
		status.Experiments = append(status.Experiments, s.progressLocked(sweep))
		if slices.Contains(s.active, sweep) {
			status.Warnings = append(status.Warnings, s.unmetNeedsLocked(sweep)...)
		}
	}
	for _, w := range s.workers {
		status.Workers = append(status.Workers, &pb.Worker{
			Machine: w.hello.GetMachine(), Slots: w.hello.GetSlots(), Held: int32(len(w.leases)), Done: w.record.done, Refused: w.record.refused,
		})
	}
	for _, r := range s.records {
		if r.refused > 0 {
			status.Warnings = append(status.Warnings, r.complaint().Error())
		}
	}
	slices.Sort(status.Warnings)
	status.Warnings = slices.Compact(status.Warnings)
	return status
}

func (s *Scheduler) progressLocked(sweep *Sweep) *pb.Progress {
	p := &pb.Progress{
		Name: sweep.Name, State: pb.State_STATE_RUNNING, Total: int64(sweep.Size()), Failures: slices.Clone(sweep.failures),
		Pending: sweep.counts[pending], Running: sweep.counts[running], Done: sweep.counts[done], Failed: sweep.counts[failed],
	}
	switch seconds, known := sweep.workLeft(); {
	case sweep.unfinished() == 0:
		p.State = pb.State_STATE_FINISHED
	case sweep.cancelled:
		p.State, p.Pending, p.Running = pb.State_STATE_CANCELLED, sweep.unfinished(), 0
	case known && s.slots > 0:
		seconds /= min(float64(s.slots)/float64(len(s.active)), float64(sweep.unfinished()))
		p.SecondsLeft = &seconds
	}
	return p
}

// unmetNeedsLocked explains S6.
func (s *Scheduler) unmetNeedsLocked(sweep *Sweep) (warnings []string) {
	for _, l := range sweep.lanes {
		if l.pending == 0 {
			continue
		}
		able := 0
		for _, w := range s.workers {
			revision, has := w.hello.GetSolverRevisions()[l.need.solver]
			name := w.hello.GetMachine().GetName()
			switch {
			case l.need.metBy(w.hello):
				able++
			case has:
				warnings = append(warnings, fmt.Sprintf("worker %s gets no %s tasks: it has revision %d of that solver, and they need %d",
					name, l.need.solver, revision, l.need.revision))
			case l.need.solver != "":
				warnings = append(warnings, fmt.Sprintf("worker %s gets no %s tasks: it has no such solver", name, l.need.solver))
			}
		}
		if able == 0 && (len(s.workers) > 0 || l.need.solver == "") {
			warnings = append(warnings, fmt.Sprintf("tasks of %s are waiting for a worker with %s", sweep.Name, l.need))
		}
	}
	return warnings
}
