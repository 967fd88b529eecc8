package waiting

// move lets the jobs from place a until b, and those from c until d, change places. Those between may be none.
type move struct{ a, b, c, d int }

// passing is a job and when it ends, as the stretches of a move are put one after another.
type passing struct {
	job int
	// end and change are never above the true ones.
	end, change int64
}

// pass puts the jobs from one place until another next.
func (l *Line) pass(p passing, from, to int) passing {
	first, last := &l.places[from], &l.places[to-1]
	j := &l.jobs[first.job]
	start := max(p.end+l.setup(p.job, first.job), j.release)
	delay := start - first.start
	// The first job is priced as it is, and those after it up to a wait by their slope.
	moved := l.places[min(to, first.nextWait)-1].lateWeight - first.lateWeight
	change := j.cost(first.end+delay) - j.cost(first.end) + delay*moved

	end := first.end + delay + last.busy - first.busy
	if first.nextWait < to {
		end = max(end, last.end)
	}
	return passing{job: last.job, end: end, change: p.change + change}
}

// leastChangeFrom bounds the change in the cost from some place on, if that comes after a job that ends at some time.
func (l *Line) leastChangeFrom(from, job int, end int64) int64 {
	p := passing{job: job, end: end}
	if from < len(l.places) {
		p = l.pass(p, from, len(l.places))
	}
	return p.change + l.after.cost(l, p.job, p.end) - l.tailCost
}

// leastChange bounds a move's change in the cost from below.
func (l *Line) leastChange(m move) int64 {
	before := &l.places[m.a-1]
	p := l.pass(passing{job: before.job, end: before.end}, m.c, m.d)
	if m.b < m.c {
		p = l.pass(p, m.b, m.c)
	}
	p = l.pass(p, m.a, m.b)
	return p.change + l.leastChangeFrom(m.d, p.job, p.end)
}

// link returns the setup from one place's job to another's. That may be the first after the stretch, or none.
func (l *Line) link(from, to int) int64 {
	next := l.after.first
	if to < len(l.places) {
		next = l.places[to].job
	}
	if next < 0 {
		return 0
	}
	return l.setup(l.places[from].job, next)
}

// setupChange returns a move's change in the sum of the setups.
func (l *Line) setupChange(m move) int64 {
	change := l.link(m.a-1, m.c) + l.link(m.b-1, m.d) - l.link(m.a-1, m.a) - l.link(m.c-1, m.c) - l.link(m.d-1, m.d)
	if m.b == m.c {
		return change + l.link(m.d-1, m.a)
	}
	return change + l.link(m.d-1, m.b) + l.link(m.c-1, m.a) - l.link(m.b-1, m.b)
}

// jobsAfter appends the jobs from a until d, in their new order.
func (l *Line) jobsAfter(jobs []int, m move) []int {
	return l.AppendJobs(l.AppendJobs(l.AppendJobs(jobs, m.c, m.d), m.b, m.c), m.a, m.b)
}
