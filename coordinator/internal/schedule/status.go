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

	sweep := s.sweepNamedLocked(name)
	if sweep == nil {
		return nil, false
	}
	return sweep.ended, true
}

// Unfinished returns how many tasks could keep a slot busy, given whether it runs programs.
func (s *Scheduler) Unfinished(withPrograms bool) (tasks int) {
	s.mu.Lock()
	defer s.mu.Unlock()

	for _, sweep := range s.active {
		for _, a := range sweep.algorithms {
			if withPrograms || !a.plainLane.need.isProgram() {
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

	for _, h := range s.histories {
		if h.name == name {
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
			Machine: w.hello.GetMachine(),
			Slots:   w.hello.GetSlots(),
			Held:    int32(len(w.leases)),
			Done:    w.history.done,
			Refused: w.history.refused,
		})
	}
	for _, h := range s.histories {
		if h.refused > 0 {
			status.Warnings = append(status.Warnings, h.refusalsError().Error())
		}
	}

	slices.Sort(status.Warnings)
	status.Warnings = slices.Compact(status.Warnings)
	return status
}

func (s *Scheduler) progressLocked(sweep *Sweep) *pb.Progress {
	p := &pb.Progress{
		Name:     sweep.Name,
		Total:    int64(sweep.Size()),
		Pending:  sweep.counts[pending],
		Running:  sweep.counts[running],
		Done:     sweep.counts[done],
		Failed:   sweep.counts[failed],
		Failures: slices.Clone(sweep.failures),
	}
	switch {
	case sweep.unfinished() == 0:
		p.State = pb.State_STATE_FINISHED
	case sweep.cancelled:
		p.State = pb.State_STATE_CANCELLED
		p.Pending = sweep.unfinished()
		p.Running = 0
	default:
		p.State = pb.State_STATE_RUNNING
		p.SecondsLeft = s.secondsLeftLocked(sweep)
	}
	return p
}

// secondsLeftLocked is nil if there is no estimate.
func (s *Scheduler) secondsLeftLocked(sweep *Sweep) *float64 {
	seconds, known := sweep.workLeft()
	if !known || s.slots == 0 {
		return nil
	}
	shareOfSlots := float64(s.slots) / float64(len(s.active))
	seconds /= min(shareOfSlots, float64(sweep.unfinished()))
	return &seconds
}

// unmetNeedsLocked explains S6.
func (s *Scheduler) unmetNeedsLocked(sweep *Sweep) (warnings []string) {
	for _, l := range sweep.lanes {
		if l.pending == 0 {
			continue
		}

		met := false
		for _, w := range s.workers {
			switch {
			case l.need.metBy(w.hello):
				met = true
			case l.need.isTooOld(w.hello):
				const tooOld = "worker %s gets no tasks with release dates: its wtgrid is too old for them"
				warnings = append(warnings, fmt.Sprintf(tooOld, w.name()))
			case !l.need.isProgram():
				warnings = append(warnings, solverMismatch(w, l.need))
			}
		}
		if !met && (len(s.workers) > 0 || l.need.isProgram()) {
			waiting := fmt.Sprintf("tasks of %s are waiting for a worker with %s", sweep.Name, l.need)
			warnings = append(warnings, waiting)
		}
	}
	slices.Sort(warnings)
	return slices.Compact(warnings)
}

func solverMismatch(w *Worker, needed need) string {
	reason := "it has no such solver"
	if revision, has := w.hello.GetSolverRevisions()[needed.solver]; has {
		reason = fmt.Sprintf("it has revision %d of that solver, and they need %d", revision, needed.revision)
	}
	return fmt.Sprintf("worker %s gets no %s tasks: %s", w.name(), needed.solver, reason)
}
