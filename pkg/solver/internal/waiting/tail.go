package waiting

import (
	"cmp"
	"slices"
	"sort"
)

// tail is the cost of the jobs after a stretch, by when the first of them is ready to start.
// Each job's is constant until some time, and rises by its weight from there on.
type tail struct {
	// first is -1 if there are no jobs.
	first int
	least int64
	bends []bend
}

// bend has the tail's slope from a time on, and what its cost has risen by until then.
type bend struct{ time, slope, rise int64 }

func (t *tail) set(l *Line, jobs []int) {
	t.first, t.least, t.bends = -1, 0, t.bends[:0]
	// A job completes busy after the first is ready, but not before earliest.
	var busy, earliest int64
	for i, number := range jobs {
		j := &l.jobs[number]
		setup := int64(0)
		if i == 0 {
			t.first = number
		} else {
			setup = l.setup(jobs[i-1], number)
		}
		busy += setup + j.processing
		earliest = max(earliest+setup, j.release) + j.processing
		t.least += j.cost(earliest)
		t.bends = append(t.bends, bend{time: max(earliest, j.due) - busy, slope: j.weight})
	}

	slices.SortFunc(t.bends, func(a, b bend) int { return cmp.Compare(a.time, b.time) })
	for i := 1; i < len(t.bends); i++ {
		before, b := t.bends[i-1], &t.bends[i]
		b.slope += before.slope
		b.rise = before.rise + before.slope*(b.time-before.time)
	}
	l.work += 20 * int64(len(jobs))
}

// cost returns the tail's after a job that ends at some time.
func (t *tail) cost(l *Line, last int, end int64) int64 {
	if t.first < 0 {
		return 0
	}
	ready := end + l.setup(last, t.first)
	i := sort.Search(len(t.bends), func(i int) bool { return t.bends[i].time > ready })
	if i == 0 {
		return t.least
	}
	b := t.bends[i-1]
	return t.least + b.rise + b.slope*(ready-b.time)
}
