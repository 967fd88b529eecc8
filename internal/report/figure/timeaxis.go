package figure

import (
	"time"

	"gonum.org/v1/plot"

	"github.com/wtgrid/wtgrid/internal/report/plan"
)

// interval is a stretch of a time axis.
type interval struct{ from, to float64 }

// timeAxis places a plan's times: as Unix seconds if it has dates, and else in the user's unit.
type timeAxis struct {
	plan *plan.Plan
	interval
	// start is the plan's.
	start float64
}

// newTimeAxis spans some jobs that follow one another. It leaves out due dates far off, which would squeeze them.
func newTimeAxis(p *plan.Plan, jobs []plan.Job) timeAxis {
	a := timeAxis{plan: p}
	if p.Calendar != nil {
		a.start = float64(p.Calendar.Start().Unix())
	}
	begin, end := a.at(jobs[0].Start-jobs[0].Setup, jobs[0].SetupAt), a.completionOf(jobs[len(jobs)-1])
	if jobs[0].Job == p.Jobs[0].Job {
		begin = a.start
	}
	if end <= begin {
		end = begin + 1
	}

	a.from, a.to = begin, end
	reach := (end - begin) / 4
	for _, job := range jobs {
		if due, ok := a.dueOf(job); ok && due > begin-reach && due < end+reach {
			a.from, a.to = min(a.from, due), max(a.to, due)
		}
	}
	a.from, a.to = max(a.start, a.from-reach/25), a.to+reach/25
	return a
}

func (a timeAxis) holds(time float64) bool { return time >= a.from && time <= a.to }

func (a timeAxis) at(units int64, date time.Time) float64 {
	if a.plan.Calendar == nil {
		return a.plan.InUnits(units).Float()
	}
	return float64(date.Unix())
}

func (a timeAxis) completionOf(job plan.Job) float64 { return a.at(job.Completion, job.CompletionAt) }

func (a timeAxis) dueOf(job plan.Job) (float64, bool) {
	isKnown := !job.HasNoDue && (a.plan.Calendar == nil || !job.DueAt.IsZero())
	return a.at(a.plan.Instance.Due()[job.Job], job.DueAt), isKnown
}

func (a timeAxis) releaseOf(job plan.Job) (float64, bool) {
	release := a.at(a.plan.Instance.Release()[job.Job], job.ReleaseAt)
	return release, release > a.start
}

// showsPauses reports whether there are any, and few enough to be told apart.
func (a timeAxis) showsPauses() bool {
	const mostDays = 250
	return a.plan.Calendar != nil && a.plan.Calendar.Pauses() && a.to-a.from < mostDays*secondsPerDay
}

// work returns where the machine works from one of the instance's times to another.
func (a timeAxis) work(from, to int64) (pieces []interval) {
	p := a.plan
	switch {
	case p.Calendar == nil:
		return []interval{{from: p.InUnits(from).Float(), to: p.InUnits(to).Float()}}
	case !a.showsPauses() || p.Seconds(from) == p.Seconds(to):
		begin := float64(p.Calendar.Beginning(p.Seconds(from)).Unix())
		return []interval{{from: begin, to: max(begin, float64(p.Calendar.End(p.Seconds(to)).Unix()))}}
	}
	for begin, end := range p.Calendar.Work(p.Seconds(from), p.Seconds(to)) {
		pieces = append(pieces, interval{from: float64(begin.Unix()), to: float64(end.Unix())})
	}
	return pieces
}

// pauses returns where the machine does not work.
func (a timeAxis) pauses() (all []interval) {
	if !a.showsPauses() {
		return nil
	}
	c, stopped := a.plan.Calendar, a.from
	for begin, end := range c.Work(c.Working(time.Unix(int64(a.from), 0)), c.Working(time.Unix(int64(a.to), 0))) {
		if float64(begin.Unix()) > stopped {
			all = append(all, interval{from: stopped, to: float64(begin.Unix())})
		}
		stopped = float64(end.Unix())
	}
	return append(all, interval{from: stopped, to: a.to})
}

const secondsPerDay = 86400

// ticks returns at most about some labelled ones.
func (a timeAxis) ticks(most int) (ticks []plot.Tick) {
	if a.plan.Calendar == nil {
		for _, tick := range (plot.DefaultTicks{}).Ticks(a.from, a.to) {
			if !tick.IsMinor() {
				ticks = append(ticks, tick)
			}
		}
		return ticks
	}

	const hour, day, firstMonday = 3600, secondsPerDay, 4 * secondsPerDay
	steps := []int64{60, 300, 900, 1800, hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour, day, 2 * day, 7 * day}
	step := steps[0]
	for i := 1; (a.to-a.from)/float64(step) > float64(most); i++ {
		step *= 2
		if i < len(steps) {
			step = steps[i]
		}
	}
	from := int64(a.from)
	for at := from + ((firstMonday-from)%step+step)%step; float64(at) <= a.to; at += step {
		date, layout := time.Unix(at, 0).UTC(), "15:04"
		switch {
		case step > 14*day:
			layout = "2 Jan 2006"
		case at%day == 0:
			layout = "Mon 2 Jan"
		case len(ticks) == 0:
			layout = "Mon 15:04"
		}
		ticks = append(ticks, plot.Tick{Value: float64(at), Label: date.Format(layout)})
	}
	return ticks
}
