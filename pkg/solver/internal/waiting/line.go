// Package waiting searches among sequences whose jobs may wait for their release dates,
// by beam search (beam.go) and annealing (anneal.go) in turns.
//
// A wait absorbs a delay, and a release date stops a job from moving up, so a stretch of jobs
// no longer shifts as a whole. But its cost is still convex in when it begins. So a slope
// bounds a move from below in constant time, and only the moves that pass are laid out.
//
// Products are wrapped in float64 so that every CPU rounds them alike.
package waiting

import "github.com/wtgrid/wtgrid/pkg/problem"

// place is a job in a line, with sums over it and all before it.
type place struct {
	job int
	// start is when its processing begins.
	start, end int64
	// busy is setups and processing, without waits.
	busy, cost, lateWeight int64
	// nextWait is the first later place whose job waits, or the line's length.
	nextWait int
}

// job keeps together what is read together.
type job struct{ processing, weight, due, release int64 }

func (j *job) cost(end int64) int64 { return j.weight * max(0, end-j.due) }

// Line is a stretch of a sequence, laid out in time. Its places count from 1; place 0 is what comes before.
type Line struct {
	jobs   []job
	setups []int64
	// stride is that of the rows of setups, and 0 if there are none.
	stride int
	places []place
	after  tail
	// tailCost is that of the jobs after the stretch, and tailSlope what a delay adds to it.
	tailCost, tailSlope int64
	// work counts the places that have been laid out.
	work int64
}

// NewLine returns one that holds nothing yet.
func NewLine(in *problem.Instance) *Line {
	l := &Line{setups: in.SetupsAfter(problem.Start)}
	if in.HasSetups() {
		l.setups, l.stride = in.Data().Setups, in.Size()
	}
	for number, processing := range in.Processing() {
		due := min(in.Due()[number], in.Horizon())
		l.jobs = append(l.jobs, job{processing, in.Weights()[number], due, in.Release()[number]})
	}
	return l
}

func (l *Line) setup(from, to int) int64 { return l.setups[(from+1)*l.stride+to] }

// Open lays out the jobs of a sequence from one position until another. Its cost is the whole sequence's.
func (l *Line) Open(sequence []int, from, to int) {
	before := place{job: problem.Start}
	for _, job := range sequence[:from] {
		before = l.follow(&before, job)
	}
	l.places = append(l.places[:0], before)
	for _, job := range sequence[from:to] {
		l.places = append(l.places, place{job: job})
	}
	l.after.set(l, sequence[to:])
	l.work += int64(len(sequence))
	l.layOut(1, len(l.places))
}

// follow returns a job's place after another, but for nextWait.
func (l *Line) follow(before *place, number int) place {
	j, setup := &l.jobs[number], l.setup(before.job, number)
	p := place{job: number, start: max(before.end+setup, j.release), busy: before.busy + setup + j.processing}
	p.end = p.start + j.processing
	p.cost, p.lateWeight = before.cost+j.cost(p.end), before.lateWeight
	if p.end > j.due {
		p.lateWeight += j.weight
	}
	return p
}

// layOut follows a change in the jobs from one place until another.
func (l *Line) layOut(from, to int) {
	places := l.places
	k := from
	for ; k < len(places); k++ {
		old := places[k]
		places[k] = l.follow(&places[k-1], old.job)
		if k >= to && places[k].end == old.end {
			// From here on only the sums differ.
			l.shiftSums(k+1, places[k].busy-old.busy, places[k].cost-old.cost, places[k].lateWeight-old.lateWeight)
			break
		}
	}
	l.work += int64(k - from)
	l.findWaits(from, min(k, len(places)-1))
	last := &places[len(places)-1]
	l.tailCost = l.after.cost(l, last.job, last.end)
	l.tailSlope = l.tailCost - l.after.cost(l, last.job, last.end-1)
}

func (l *Line) shiftSums(from int, busy, cost, lateWeight int64) {
	if busy == 0 && cost == 0 && lateWeight == 0 {
		return
	}
	rest := l.places[from:]
	for k := range rest {
		rest[k].busy += busy
		rest[k].cost += cost
		rest[k].lateWeight += lateWeight
	}
	l.work += int64(len(rest) / 3)
}

// findWaits renews nextWait after the places from one to another have changed.
func (l *Line) findWaits(from, last int) {
	places := l.places
	next := len(places)
	for k := last; k >= 0; k-- {
		if k+1 < len(places) && places[k+1].end-places[k].end > places[k+1].busy-places[k].busy {
			next = k + 1
		} else if k == last && k+1 < len(places) {
			next = places[k+1].nextWait
		}
		if k < from && places[k].nextWait == next {
			return
		}
		places[k].nextWait = next
	}
}

// Len returns how many jobs the stretch has.
func (l *Line) Len() int { return len(l.places) - 1 }

// Cost returns the whole sequence's objective.
func (l *Line) Cost() int64 { return l.places[l.Len()].cost + l.tailCost }

// AppendJobs appends those from one place until another.
func (l *Line) AppendJobs(jobs []int, from, to int) []int {
	for k := from; k < to; k++ {
		jobs = append(jobs, l.places[k].job)
	}
	return jobs
}

// Price returns by how much the cost changes if some jobs take the places from one on, which must hold
// the same jobs now. If the change is above limit, it may return anything else that is.
func (l *Line) Price(from int, jobs []int, limit int64) (change int64) {
	places := l.places
	last, end := places[from-1].job, places[from-1].end
	for _, number := range jobs {
		j := &l.jobs[number]
		end = max(end+l.setup(last, number), j.release) + j.processing
		change += j.cost(end)
		last = number
	}
	to := from + len(jobs)
	change -= places[to-1].cost - places[from-1].cost
	l.work += int64(len(jobs))
	if least := change + l.leastChangeFrom(to, last, end); least > limit {
		return least
	}

	for k := to; k < len(places); k++ {
		p := &places[k]
		j := &l.jobs[p.job]
		if k == to {
			end += l.setup(last, p.job)
		} else {
			end += p.busy - places[k-1].busy - j.processing
		}
		end = max(end, j.release) + j.processing
		if end == p.end {
			l.work += int64(k - to)
			return change
		}
		change += j.cost(end) - (p.cost - places[k-1].cost)
		last = p.job
	}
	l.work += int64(len(places) - to)
	return change + l.after.cost(l, last, end) - l.tailCost
}

// Reorder makes the change that Price prices.
func (l *Line) Reorder(from int, jobs []int) {
	for i, job := range jobs {
		l.places[from+i].job = job
	}
	l.layOut(from, from+len(jobs))
}
