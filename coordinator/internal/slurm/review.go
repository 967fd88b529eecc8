package slurm

import (
	"fmt"
	"path/filepath"
	"slices"
	"time"
)

// reviewSubmitted backs off if jobs end without ever connecting, and stops doing so
// once the newest connects. A job that worked and was then pre-empted is no setback.
func (a *Allocator) reviewSubmitted(now time.Time, queued []jobID) {
	if len(a.submitted) == 0 {
		return
	}
	newest := a.submitted[len(a.submitted)-1]
	if a.hasConnected(newest) && !now.Before(a.notBefore) {
		a.backOff = 0
		a.setWarning(&a.trouble, "")
	}

	var stillQueued []jobID
	var neverConnected jobID
	for _, id := range a.submitted {
		switch {
		case slices.Contains(queued, id):
			stillQueued = append(stillQueued, id)
		case !a.hasConnected(id):
			neverConnected = id
		}
	}
	a.submitted = stillQueued

	if neverConnected.number != "" {
		a.setback(now, a.pointToLog(neverConnected, "ended without connecting"))
	}
}

func (a *Allocator) pointToLog(id jobID, trouble string) string {
	return fmt.Sprintf("job %s %s; see %s", id.number, trouble, filepath.Join(a.config.LogDir, id.number+".log"))
}

func (a *Allocator) hasConnected(id jobID) bool { return a.config.HasJoined(workerPrefix + id.number) }

// reviewWaiting says why no job is at work, once two looks in a row agree.
func (a *Allocator) reviewWaiting(jobs []job) {
	holdUp := a.holdUp(jobs)
	lasts := holdUp == a.lastHoldUp
	a.lastHoldUp = holdUp
	if !lasts {
		holdUp = ""
	}
	a.setWarning(&a.waiting, holdUp)

	mayStart := func(j job) bool { return !j.isPending() || !hopelessReason.MatchString(j.reason) }
	if holdUp == "" || slices.ContainsFunc(jobs, mayStart) {
		return
	}
	isOwn := func(j job) bool { return slices.Contains(a.submitted, j.jobID) }
	if slices.ContainsFunc(jobs, isOwn) {
		a.giveUp(jobs[0].reason)
		return
	}
	a.cancel(idsOf(jobs), "cancelled an earlier run's jobs, which can never start")
}

func (a *Allocator) holdUp(jobs []job) (cause string) {
	for _, j := range jobs {
		switch {
		case j.isRunning() && a.hasConnected(j.jobID):
			return ""
		case j.isRunning():
			cause = a.pointToLog(j.jobID, "is running, but has not connected")
		case cause == "" && j.holdUp() != "":
			cause = "no worker job is running: " + j.holdUp()
		}
	}
	return cause
}
