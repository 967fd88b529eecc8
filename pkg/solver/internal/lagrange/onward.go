package lagrange

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// Position is where a beginning of a sequence stands in the relaxation.
type Position struct {
	Time  Tick
	Place Place
}

// Start returns the position before the first job.
func (r *Relaxation) Start() Position { return Position{Place: barePlace(r.n)} }

// Prices returns those of the last survey. The next one changes them.
func (r *Relaxation) Prices() *Prices { return r.prices }

// Onward bounds the endings of sequences by the last survey's labels. The next survey makes it stale.
type Onward struct {
	r *Relaxation
	// nodes holds, by block and job, the live graph's node + 1.
	nodes []int32
	// Deadlines holds a time after which each job cannot complete.
	Deadlines []Tick
}

// Onward indexes the live graph.
func (r *Relaxation) Onward() *Onward {
	o := &Onward{r: r, nodes: make([]int32, r.blocks*(r.n+1)), Deadlines: make([]Tick, r.n+1)}
	for block := range r.blocks {
		for i, node := range r.live.block(block) {
			o.nodes[block*(r.n+1)+int(node.Job)] = int32(r.live.start(block)+i) + 1
			o.Deadlines[node.Job] = Tick(block+1)*BlockTicks - 1
		}
	}
	return o
}

// Step is a job that may come next.
type Step struct {
	Job int32
	// Rest bounds the cost, less prices, of the job and all that follow it.
	Rest Value
}

// Steps overwrites steps with those from a position to jobs that are
// not done, whose Rest is at most room. They go by rising job.
func (o *Onward) Steps(steps []Step, at Position, done jobset.Wide, room Value) []Step {
	r := o.r
	node := o.nodes[int(at.Time)/BlockTicks*(r.n+1)+r.places.jobs[at.Place]]
	if node == 0 {
		return steps[:0]
	}
	arcs := r.live.arcsOf(r.live.nodes[node-1])
	steps = slices.Grow(steps[:0], len(arcs))[:len(arcs)]

	// These loops do not branch on what they read, so that many labels can be on their way from memory at once.
	count, lane := 0, uint(at.Time)%BlockTicks
	for _, arc := range arcs {
		steps[count].Job = int32(arc.Job)
		count += int(uint64(arc.Lanes>>lane) &^ (done[arc.Job/64] >> (arc.Job % 64)) & 1)
	}
	if count > 0 && int(steps[count-1].Job) == r.n {
		count--
	}
	targets, labels := r.sweep.Targets[int(at.Place)*(r.n+1):], r.onward[at.Time:]
	ceiling := int64(min(room, Unreached-1)) + 1
	kept := 0
	for _, step := range steps[:count] {
		step.Rest = labels[targets[step.Job]]
		steps[kept] = step
		kept += int(uint64(int64(step.Rest)-ceiling) >> 63)
	}
	return steps[:kept]
}

// After returns the position after a step from one that a job has reached.
func (o *Onward) After(at Position, job, next int) Position {
	r := o.r
	return Position{Time: r.after(job, at.Time, next), Place: r.places.after(at.Place, next)}
}
