package timeline

import "github.com/wtgrid/wtgrid/pkg/problem"

// Timeline is a whole sequence in plain Go. It prices exchanges, and any reordering of a range.
type Timeline struct {
	in                *problem.Instance
	p, w, d           []int64
	jobs, spare       []int
	weights, lateness []int64
	cost              int64
}

// New lays out a copy of sequence.
func New(in *problem.Instance, sequence []int) *Timeline {
	n := in.Size()
	t := &Timeline{
		in:       in,
		p:        in.Processing(),
		w:        in.Weights(),
		d:        reachableDue(in),
		jobs:     make([]int, n),
		spare:    make([]int, n),
		weights:  make([]int64, n),
		lateness: make([]int64, n),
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

// reachableDue caps due dates at the horizon, which changes no cost and keeps sums of lateness in range.
func reachableDue(in *problem.Instance) []int64 {
	due := make([]int64, in.Size())
	for job, d := range in.Due() {
		due[job] = min(d, in.Horizon())
	}
	return due
}

// Jobs returns the sequence, valid until the next change.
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
	lateness := t.lateness[from:to]
	weights := t.weights[from:to]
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

// delays returns how much later an exchange's first segment, its second, and the rest complete.
func (t *Timeline) delays(e Exchange) (first, second, rest int64) {
	job, end := t.before(e.A)
	second = t.delay(e.B, job, end)
	job, end = t.before(e.C)
	first = t.delay(e.A, job, end+second)
	job, end = t.before(e.B)
	return first, second, t.delay(e.C, job, end+first)
}

// Price returns the rise in the objective that an exchange would bring.
func (t *Timeline) Price(e Exchange) int64 {
	first, second, rest := t.delays(e)
	return t.shiftCost(e.A, e.B, first) + t.shiftCost(e.B, e.C, second) + t.shiftCost(e.C, len(t.jobs), rest)
}

// Apply makes an exchange whose price is change.
func (t *Timeline) Apply(e Exchange, change int64) {
	t.spare = append(append(t.spare[:0], t.jobs[e.B:e.C]...), t.jobs[e.A:e.B]...)
	t.Reorder(e.A, t.spare, change)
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
		t.jobs[first+k] = job
		t.weights[first+k] = t.w[job]
		t.lateness[first+k] = end - t.d[job]
		last = job
	}
}
