package schedule

import (
	"slices"
	"time"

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

// Unfinished returns how many tasks could keep a slot busy, given whether it runs
// programs, and for how long it may stay, which is 0 for ever.
func (s *Scheduler) Unfinished(withPrograms bool, limit time.Duration) (tasks int) {
	s.mu.Lock()
	defer s.mu.Unlock()

	for l := range s.unfinishedLanesLocked {
		fits := limit == 0 || l.need.budget.Time < limit
		if fits && (withPrograms || !l.need.isProgram()) {
			tasks += l.unfinished
		}
	}
	return tasks
}

// LongestBudget returns the most time that an unfinished task may take, of those that have a time budget.
func (s *Scheduler) LongestBudget() (longest time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()

	for l := range s.unfinishedLanesLocked {
		longest = max(longest, l.need.budget.Time)
	}
	return longest
}

// HasWorkers reports whether any is connected.
func (s *Scheduler) HasWorkers() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.workers) > 0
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
			status.Warnings = append(status.Warnings, s.warningsLocked(sweep)...)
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
		Name:        sweep.Name,
		Fingerprint: sweep.Fingerprint(),
		Total:       int64(sweep.Total()),
		Pending:     sweep.counts[pending],
		Running:     sweep.counts[running],
		Done:        sweep.counts[done],
		Failed:      sweep.counts[failed],
		Failures:    slices.Clone(sweep.failures),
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
	slots := 0
	for _, w := range s.workers {
		if slices.ContainsFunc(sweep.lanes, func(l *lane) bool { return l.unfinished > 0 && s.mayRunLocked(w, l) }) {
			slots += w.slots()
		}
	}
	if !known || slots == 0 {
		return nil
	}
	shareOfSlots := float64(slots) / float64(len(s.active))
	seconds /= min(shareOfSlots, float64(sweep.unfinished()))
	return &seconds
}
