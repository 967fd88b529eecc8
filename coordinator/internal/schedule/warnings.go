package schedule

import (
	"fmt"
	"time"
)

const (
	// longestUnattended is how long tasks may wait for the first worker without a warning.
	longestUnattended = 20 * time.Second
	// longestSilence is how long a sweep may go without a result, unless time budgets explain it.
	longestSilence = 45 * time.Second
)

// warningsLocked says what holds a sweep up. The texts have no counts, so that each is shown once.
func (s *Scheduler) warningsLocked(sweep *Sweep) (warnings []string) {
	if len(s.workers) == 0 && s.now-s.lastAttended >= longestUnattended {
		warnings = append(warnings, fmt.Sprintf("tasks of %s are waiting, and no worker is connected", sweep.Name))
	}
	if s.now-sweep.lastResult >= longestSilence {
		warnings = append(warnings, s.longRunsLocked(sweep)...)
	}
	for _, l := range sweep.lanes {
		if l.pending > 0 {
			warnings = append(warnings, s.unmetNeedLocked(sweep, l)...)
		}
		if l.unfinished > 0 {
			warnings = append(warnings, s.failingWorkersLocked(l)...)
		}
	}
	return warnings
}

// longRunsLocked names the algorithms that have no limit on their time, and have been running for long.
func (s *Scheduler) longRunsLocked(sweep *Sweep) (warnings []string) {
	for _, w := range s.workers {
		for _, held := range w.leases {
			if held.sweep == sweep && held.lane.need.budget.Time == 0 && s.now-held.since >= longestSilence {
				const longRun = "no task has finished for a while: %s has no time budget, and is still running"
				warnings = append(warnings, fmt.Sprintf(longRun, held.lane.name))
			}
		}
	}
	return warnings
}

// unmetNeedLocked explains S6 and S11.
func (s *Scheduler) unmetNeedLocked(sweep *Sweep, l *lane) (warnings []string) {
	met := l.need.isProgram() && s.config.ProgramsExpected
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
		if own := w.history.term; own != nil && l.need.budget.Time >= own.length() {
			const tooShort = "worker %s gets no %s tasks: their budget of %v is longer than its time limit"
			warnings = append(warnings, fmt.Sprintf(tooShort, w.name(), l.name, l.need.budget.Time))
		}
	}
	if !met && (len(s.workers) > 0 || l.need.isProgram()) {
		warnings = append(warnings, fmt.Sprintf("tasks of %s are waiting for a worker with %s", sweep.Name, l.need))
	}
	return warnings
}

func solverMismatch(w *Worker, needed need) string {
	reason := "it has no such solver"
	if revision, has := w.hello.GetSolverRevisions()[needed.solver]; has {
		reason = fmt.Sprintf("it has revision %d of that solver, and they need %d", revision, needed.revision)
	}
	return fmt.Sprintf("worker %s gets no %s tasks: %s", w.name(), needed.solver, reason)
}

// failingWorkersLocked explains S4 and S10.
func (s *Scheduler) failingWorkersLocked(l *lane) (warnings []string) {
	var failing *record
	anyWorks := false
	for _, w := range s.workers {
		h := w.history
		switch {
		case h.isSetAside(l.need):
			const setAside = "worker %s is set aside for %s, since it fails tasks that others solve: %s"
			warnings = append(warnings, fmt.Sprintf(setAside, w.name(), l.name, h.record(l.need).cause))
		case h.keepsFailing(l.need):
			failing = h.record(l.need)
		case l.need.metBy(w.hello):
			anyWorks = true
		}
	}
	if failing != nil && !anyWorks {
		warnings = append(warnings, fmt.Sprintf("%s is failing on every worker: %s", l.name, failing.cause))
	}
	return warnings
}
