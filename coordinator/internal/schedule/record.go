package schedule

import (
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
)

const (
	maxStrikes = 3
	// A worker that is set aside gets one task now and then, in case it was unlucky or has been mended.
	firstProbePause = time.Second
	lastProbePause  = time.Minute
)

// record is how a worker has fared with the tasks of one need (S10).
type record struct {
	lastSolved             moment
	lastLeased, probePause time.Duration
	// failures counts those since lastSolved, and strikes those of them whose task another worker then solved.
	failures, strikes int
	// cause is the first failure's, in brief.
	cause string
}

func (h *history) record(needed need) *record {
	r := h.records[needed]
	if r == nil {
		r = new(record)
		h.records[needed] = r
	}
	return r
}

func (h *history) isSetAside(needed need) bool {
	// Looking up a record takes as long as the rest of a lease.
	return h.hasFailed && h.record(needed).strikes >= maxStrikes
}

func (h *history) keepsFailing(needed need) bool {
	return h.hasFailed && h.record(needed).failures >= maxStrikes
}

func (s *Scheduler) mayProbeLocked(w *Worker, l *lane) bool {
	h := w.history
	if !h.isSetAside(l.need) {
		return false
	}
	r := h.record(l.need)
	return s.now-r.lastLeased >= max(r.probePause, firstProbePause) && h.hasTimeFor(l, s.now)
}

func (s *Scheduler) noteLeaseLocked(w *Worker, needed need) {
	if w.history.isSetAside(needed) {
		r := w.history.record(needed)
		r.lastLeased = s.now
		r.probePause = min(2*max(r.probePause, firstProbePause), lastProbePause)
	}
}

func (s *Scheduler) noteFailureLocked(w *Worker, needed need, cause string) {
	if _, failedBefore := s.firstFailures[needed]; !failedBefore {
		s.firstFailures[needed] = s.now
	}
	w.history.hasFailed = true
	r := w.history.record(needed)
	if r.failures == 0 {
		r.cause = brief(cause)
	}
	r.failures++
}

// brief keeps a cause's first line, and the last of a program's errors, which is where Python has its own.
func brief(cause string) string {
	first, rest, _ := strings.Cut(cause, "\n")
	_, output, hasOutput := strings.Cut(rest, "standard error ends: ")
	if !hasOutput {
		return first
	}
	output = strings.TrimSpace(output)
	return first + ": " + output[strings.LastIndex(output, "\n")+1:]
}

// noteSuccessLocked clears a worker's record, and sets the task's failures against the others that had them.
func (s *Scheduler) noteSuccessLocked(w *Worker, key matrix.Key, needed need) {
	*w.history.record(needed) = record{lastSolved: s.nextMomentLocked()}

	retry := s.retryStates[key]
	if retry == nil {
		return
	}
	var struck []*record
	for _, a := range retry.attempts {
		r := a.by.record(needed)
		if r.lastSolved < a.at && !slices.Contains(struck, r) {
			r.strikes++
			struck = append(struck, r)
		}
	}
}

// IsUseless reports whether the worker of some name is connected, and set aside for all the work that is left.
func (s *Scheduler) IsUseless(name string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()

	i := slices.IndexFunc(s.workers, func(w *Worker) bool { return w.name() == name })
	if i < 0 {
		return false
	}
	w := s.workers[i]
	useless := false
	for l := range s.unfinishedLanesLocked {
		if w.history.isSetAside(l.need) {
			useless = true
		} else if l.need.metBy(w.hello) {
			return false
		}
	}
	return useless
}

// FailsEverywhere reports whether some work that is left has failed, and no connected worker has ever done its like.
func (s *Scheduler) FailsEverywhere() bool {
	s.mu.Lock()
	defer s.mu.Unlock()

	for l := range s.unfinishedLanesLocked {
		hasFailed := func(w *Worker) bool { return w.history.record(l.need).failures > 0 }
		hasSolved := func(w *Worker) bool { return w.history.record(l.need).lastSolved > 0 }
		if slices.ContainsFunc(s.workers, hasFailed) && !slices.ContainsFunc(s.workers, hasSolved) {
			return true
		}
	}
	return false
}

func (s *Scheduler) unfinishedLanesLocked(yield func(*lane) bool) {
	for _, sweep := range s.active {
		for _, l := range sweep.lanes {
			if l.unfinished > 0 && !yield(l) {
				return
			}
		}
	}
}
