package timeline

import (
	"math/bits"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// FitsALine reports whether a Line of the whole instance, with its copy of the setups, is of modest size.
func FitsALine(in *problem.Instance) bool {
	const mostWithSetups = 2048
	return !in.HasSetups() || in.Size() <= mostWithSetups
}

// Window is some consecutive jobs of a sequence, with what surrounds them.
type Window struct {
	in *problem.Instance
	// Jobs are the instance's numbers for the window's.
	Jobs []int
	// previous ends at start. next is the job after the window, if there is a tail.
	previous, next int
	start          int64
	// tail sums up the jobs after the window.
	tail []tailGroup
}

// tailGroup stands for the jobs after a window that are about equally late, or early.
type tailGroup struct{ weight, lateness int64 }

// tailScales is how many groups of late jobs a tail has, and how many of early ones.
const tailScales = 7

// Whole returns the window that is all of a sequence.
func Whole(in *problem.Instance, sequence []int) Window {
	return Window{in: in, Jobs: sequence, previous: problem.Start}
}

// Part returns the window from one cut of a schedule up to another.
func Part(in *problem.Instance, schedule []problem.Step, from, to int) Window {
	w := Window{in: in, previous: problem.Start}
	for _, step := range schedule[from:to] {
		w.Jobs = append(w.Jobs, step.Job)
	}
	if from > 0 {
		w.previous = schedule[from-1].Job
		w.start = schedule[from-1].Completion
	}
	// Without setups, the window ends at the same time in any order.
	if to < len(schedule) && in.HasSetups() {
		w.next = schedule[to].Job
		w.tail = groupTail(in, schedule[to:])
	}
	return w
}

// groupTail is exact for shifts that make no job cross its due date, and close for others.
// The groups double in width away from the due date, from a quarter of a job's mean duration.
func groupTail(in *problem.Instance, steps []problem.Step) (tail []tailGroup) {
	narrowest := (steps[len(steps)-1].Completion-steps[0].Start)/int64(4*len(steps)) + 1
	var sums [2 * tailScales]tailGroup
	for _, step := range steps {
		lateness := step.Completion - min(in.Due()[step.Job], in.Horizon())
		group := min(bits.Len64(uint64(max(lateness, -lateness)/narrowest)), tailScales-1)
		if lateness > 0 {
			group += tailScales
		}
		weight := in.Weights()[step.Job]
		sums[group].weight += weight
		sums[group].lateness += weight * lateness
	}
	for _, sum := range sums {
		if sum.weight > 0 {
			tail = append(tail, tailGroup{weight: sum.weight, lateness: sum.lateness / sum.weight})
		}
	}
	return tail
}

// setupsAfter fills row with the setups from one of the window's jobs, or from
// the job before it, to each of them and to the job after it.
func (w *Window) setupsAfter(job int, row []int64) {
	from := w.previous
	if job < len(w.Jobs) {
		from = w.Jobs[job]
	}
	setups := w.in.SetupsAfter(from)
	for k, to := range w.Jobs {
		row[k] = setups[to]
	}
	row[len(w.Jobs)] = 0
	if w.tail != nil {
		row[len(w.Jobs)] = setups[w.next]
	}
}

// totalWeight is at least 1.
func (w *Window) totalWeight() int64 {
	total := int64(1)
	for _, job := range w.Jobs {
		total += w.in.Weights()[job]
	}
	for _, group := range w.tail {
		total += group.weight
	}
	return total
}
