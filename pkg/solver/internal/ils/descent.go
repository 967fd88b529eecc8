package ils

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeline"
)

// descent makes improving exchanges until none is left. It looks only at the
// cuts that have changed since it last found nothing there.
type descent struct {
	run  *solver.Run
	line timeline.Line
	near *neighbourhood
	// awake queues the jobs whose cut, just before them, is to be looked at. Job n is the end.
	awake   []int
	isAwake []bool
	sweeps  []timeline.Sweep
	moves   int64
	// reach is the furthest that a segment moves.
	reach int
}

// blockLength is the longest segment that is moved whatever its setups.
const blockLength = 3

func newDescent(run *solver.Run, line timeline.Line) descent {
	n := run.Instance().Size()
	// On a large instance, more and shorter looks do better.
	reach := 32
	if n <= 128 {
		reach = n
	}
	return descent{reach: reach, run: run, line: line, near: newNeighbourhood(run.Instance()), isAwake: make([]bool, n+1)}
}

func (d *descent) wake(job int) {
	if !d.isAwake[job] {
		d.isAwake[job], d.awake = true, append(d.awake, job)
	}
}

func (d *descent) wakeAll() {
	d.wake(len(d.isAwake) - 1)
	for _, job := range d.line.Jobs() {
		d.wake(job)
	}
}

func (d *descent) apply(e timeline.Exchange, change int64) {
	jobs := d.line.Jobs()
	d.wake(jobs[e.A])
	d.wake(jobs[e.B])
	if e.C < len(jobs) {
		d.wake(jobs[e.C])
	} else {
		d.wake(len(jobs))
	}
	d.line.Apply(e, change)
}

func (d *descent) descend() {
	for step := 1; len(d.awake) > 0; step++ {
		job := d.awake[0]
		d.awake, d.isAwake[job] = slices.Delete(d.awake, 0, 1), false
		positions := d.line.Positions()
		cut := len(positions)
		if job < cut {
			cut = positions[job]
		}
		d.gather(cut, d.line.Jobs(), positions)
		if !d.run.Spend(d.moves) || step%64 == 0 && d.run.Stopped() {
			return
		}
		if e, change := d.line.Best(d.sweeps); change < 0 {
			d.apply(e, change)
		}
	}
}

// gather lists the exchanges that use a cut: those that move a short block
// beside it, and those that give the jobs at it a cheap new setup.
func (d *descent) gather(cut int, jobs, positions []int) {
	n := len(jobs)
	d.sweeps, d.moves = d.sweeps[:0], 0
	for length := 1; length <= blockLength; length++ {
		if cut+length <= n {
			d.addSegment(cut, cut+length, n)
		}
		if cut >= length {
			d.addSegment(cut-length, cut, n)
		}
	}
	for _, job := range d.near.after(jobBefore(jobs, cut)) {
		d.addJoin(cut, positions[job], n)
	}
	if cut < n {
		for _, job := range d.near.before(jobs[cut]) {
			d.addJoin(positions[job]+1, cut, n)
		}
	}
}

// jobBefore returns n for the start.
func jobBefore(jobs []int, cut int) int {
	if cut == 0 {
		return len(jobs)
	}
	return jobs[cut-1]
}

// addJoin adds the exchanges that put the job after cut to just behind the job before cut from.
func (d *descent) addJoin(from, to, n int) {
	switch {
	case to > from+blockLength:
		d.addSegment(from, to, n)
	case to < from-1 && from-to <= 2*d.reach:
		d.add(timeline.CutB, to, from, to+1, from)
	}
}

// addSegment adds the exchanges that move the segment between two cuts either way.
func (d *descent) addSegment(low, high, n int) {
	d.add(timeline.CutA, low, high, max(0, low-d.reach), low)
	d.add(timeline.CutC, low, high, high+1, min(n, high+d.reach)+1)
}

func (d *descent) add(free timeline.Cut, low, high, from, to int) {
	if from < to {
		d.sweeps = append(d.sweeps, timeline.Sweep{Free: free, Low: int32(low), High: int32(high), From: int32(from), To: int32(to)})
		d.moves += int64(to - from)
	}
}
