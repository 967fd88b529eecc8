// Package timeline prices small changes to a sequence without evaluating all of it.
package timeline

import "github.com/wtgrid/wtgrid/pkg/problem"

// Timeline is a sequence with each position's lateness. A change leaves the
// jobs before it alone, and shifts those after it by one amount.
type Timeline struct {
	in                *problem.Instance
	p, w, d           []int64
	jobs              []int
	weights, lateness []int64
	cost              int64
}

// New lays out a copy of sequence.
func New(in *problem.Instance, sequence []int) *Timeline {
	n := in.Size()
	t := &Timeline{
		in: in, p: in.Processing(), w: in.Weights(), d: in.Due(),
		jobs: make([]int, n), weights: make([]int64, n), lateness: make([]int64, n),
	}
	t.Reset(sequence)
	return t
}

// Reset replaces the whole sequence.
func (t *Timeline) Reset(sequence []int) {
	t.layOut(0, sequence)
	t.cost = 0
	for k := range t.jobs {
		t.cost += t.CostAt(k)
	}
}

// Jobs returns the sequence, which the next change overwrites.
func (t *Timeline) Jobs() []int { return t.jobs }

// Cost returns the objective.
func (t *Timeline) Cost() int64 { return t.cost }

// CostAt returns the weighted tardiness of the job at a position.
func (t *Timeline) CostAt(k int) int64 { return t.weights[k] * max(0, t.lateness[k]) }

// before returns the job before position k and its completion time.
func (t *Timeline) before(k int) (job int, end int64) {
	if k == 0 {
		return problem.Start, 0
	}
	job = t.jobs[k-1]
	return job, t.lateness[k-1] + t.d[job]
}

// delay returns how much later position k completes if it follows job, which ends at end.
func (t *Timeline) delay(k, job int, end int64) int64 {
	if k == len(t.jobs) {
		return 0
	}
	next := t.jobs[k]
	return end + t.in.SetupsAfter(job)[next] + t.p[next] - t.d[next] - t.lateness[k]
}

func (t *Timeline) shiftCost(from, to int, delay int64) (change int64) {
	lateness, weights := t.lateness[from:to], t.weights[from:to]
	for k, late := range lateness {
		change += weights[k] * (max(0, late+delay) - max(0, late))
	}
	return change
}

func (t *Timeline) shift(from, to int, delay int64) {
	lateness := t.lateness[from:to]
	for k := range lateness {
		lateness[k] += delay
	}
}

// Insertion is a priced move of one job.
type Insertion struct {
	// Change is the rise in the objective.
	Change                          int64
	from, to                        int
	lateness, middleDelay, endDelay int64
}

// PriceInsertion prices moving the job at position from to another position.
func (t *Timeline) PriceInsertion(from, to int, move *Insertion) {
	job := t.jobs[from]
	move.from, move.to = from, to
	var end int64
	if from < to {
		previous, start := t.before(from)
		move.middleDelay = t.delay(from+1, previous, start)
		last, lastEnd := t.before(to + 1)
		end = lastEnd + move.middleDelay + t.in.SetupsAfter(last)[job] + t.p[job]
		move.endDelay = t.delay(to+1, job, end)
		move.Change = t.shiftCost(from+1, to+1, move.middleDelay)
	} else {
		previous, start := t.before(to)
		end = start + t.in.SetupsAfter(previous)[job] + t.p[job]
		move.middleDelay = t.delay(to, job, end)
		last, lastEnd := t.before(from)
		move.endDelay = t.delay(from+1, last, lastEnd+move.middleDelay)
		move.Change = t.shiftCost(to, from, move.middleDelay)
	}
	move.lateness = end - t.d[job]
	move.Change += t.w[job]*max(0, move.lateness) - t.CostAt(from) + t.shiftCost(max(from, to)+1, len(t.jobs), move.endDelay)
}

// Insert makes a move that was priced for the present sequence.
func (t *Timeline) Insert(move *Insertion) {
	from, to, job := move.from, move.to, t.jobs[move.from]
	step := 1
	if to < from {
		step = -1
	}
	jobs, weights, lateness := t.jobs, t.weights, t.lateness
	for k := from; k != to; k += step {
		jobs[k], weights[k], lateness[k] = jobs[k+step], weights[k+step], lateness[k+step]+move.middleDelay
	}
	jobs[to], weights[to], lateness[to] = job, t.w[job], move.lateness
	t.shift(max(from, to)+1, len(jobs), move.endDelay)
	t.cost += move.Change
}

// PriceReorder returns the rise in the objective if the positions from first
// on held jobs, which are those positions' jobs in another order.
func (t *Timeline) PriceReorder(first int, jobs []int) (change int64) {
	last, end := t.before(first)
	for k, job := range jobs {
		end += t.in.SetupsAfter(last)[job] + t.p[job]
		change += t.w[job]*max(0, end-t.d[job]) - t.CostAt(first+k)
		last = job
	}
	rest := first + len(jobs)
	return change + t.shiftCost(rest, len(t.jobs), t.delay(rest, last, end))
}

// Reorder makes the change that PriceReorder priced.
func (t *Timeline) Reorder(first int, jobs []int, change int64) {
	t.layOut(first, jobs)
	rest := first + len(jobs)
	last, end := t.before(rest)
	t.shift(rest, len(t.jobs), t.delay(rest, last, end))
	t.cost += change
}

// Swapped fills buffer with the positions from a to b, the two ends exchanged,
// as the arguments of PriceReorder.
func (t *Timeline) Swapped(a, b int, buffer []int) (first int, jobs []int) {
	jobs = append(buffer[:0], t.jobs[min(a, b):max(a, b)+1]...)
	jobs[0], jobs[len(jobs)-1] = jobs[len(jobs)-1], jobs[0]
	return min(a, b), jobs
}

func (t *Timeline) layOut(first int, jobs []int) {
	last, end := t.before(first)
	for k, job := range jobs {
		end += t.in.SetupsAfter(last)[job] + t.p[job]
		t.jobs[first+k], t.weights[first+k], t.lateness[first+k] = job, t.w[job], end-t.d[job]
		last = job
	}
}
