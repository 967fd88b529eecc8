package schedule

import (
	"fmt"
	"time"

	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// termSlack covers the time between ticks, and on the network.
const termSlack = time.Second

// term is the time that a worker has, as in a batch job (S11).
type term struct{ start, end time.Duration }

func newTerm(hello *pb.Hello, now time.Duration) *term {
	if hello.NanosLeft == nil {
		return nil
	}
	return &term{start: now, end: now + time.Duration(hello.GetNanosLeft())}
}

func (t *term) length() time.Duration { return t.end - t.start }

// isYoung reports whether a new job would have had hardly more time left.
func (t *term) isYoung(now time.Duration) bool { return now-t.start <= t.length()/10 }

func (t *term) isOver(now time.Duration) bool { return t != nil && now >= t.end-termSlack }

func (h *history) hasTimeFor(l *lane, now time.Duration) bool {
	if h.term == nil {
		return true
	}
	left := h.term.end - now
	wall := l.recentWall
	if budget := l.need.budget.Time; budget > 0 {
		if budget >= left {
			return false
		}
		wall = max(wall, budget)
	}
	// If no job is sure to suffice, only a try can tell.
	return wall+wall/10+termSlack <= left || h.term.isYoung(now)
}

// dismissThoseOutOfTimeLocked frees the allocations that have work waiting, but no time for it.
func (s *Scheduler) dismissThoseOutOfTimeLocked() {
	for _, w := range s.workers {
		if w.history.term != nil && len(w.leases) == 0 && !w.dismissed && s.isOutOfTimeLocked(w) {
			w.dismiss()
		}
	}
}

func (s *Scheduler) isOutOfTimeLocked(w *Worker) bool {
	own := w.history.term
	anyFits, anyTooLong := false, false
	for l := range s.unfinishedLanesLocked {
		switch {
		case !l.need.metBy(w.hello):
		case w.history.hasTimeFor(l, s.now):
			anyFits = true
		case l.pending > 0 && l.need.budget.Time < own.length():
			return true // a new job could run it
		default:
			anyTooLong = true
		}
	}
	// A young one stays, so that the warning is seen, and jobs do not follow each other at once.
	return anyTooLong && !anyFits && !own.isYoung(s.now)
}

// cutOffLocked gives up a task that has outlasted nearly a whole term, unless some worker has a longer one.
func (s *Scheduler) cutOffLocked(w *Worker, key matrix.Key, l lease) []Verdict {
	own := w.history.term
	l.lane.recentWall = max(l.lane.recentWall, s.now-l.since)

	hopeless := own.isYoung(l.since)
	for _, other := range s.workers {
		theirs := other.history.term
		hasLonger := theirs == nil || theirs.length() > own.length()+own.length()/10
		if hasLonger && l.lane.need.metBy(other.hello) {
			hopeless = false
		}
	}
	if !hopeless {
		s.requeueLocked(key)
		return nil
	}
	const tooLong = "set aside: it takes longer than the %v that its worker had; raise --slurm-time or --time-limit"
	cause := fmt.Sprintf(tooLong, own.length().Round(time.Second))
	return s.giveUpLocked(key, &pb.Failure{Cause: cause, Attempts: 1, Worker: w.name()})
}
