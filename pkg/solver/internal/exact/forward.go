package exact

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/hugepage"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// forward is dynamic programming over (jobs done, last job's family) from the start
// of the sequence. Limited in width it is a beam search; a pass that the width never limited is a proof.
type forward struct {
	*prover
	scale *lagrange.Scale
	// onward bounds the jobs left; plain does when there is no relaxation.
	onward *lagrange.Onward
	plain  *plainBound

	weighted jobset.Wide
	// predecessors holds the jobs that must come before each (C4), and oncePast those once
	// the last release date is past. overdue holds, for each block of times, those
	// that cannot complete in it or later (D3).
	predecessors, oncePast, overdue jobset.Table
	jobKeys, familyKeys             []uint64

	// done holds the jobs of each current state.
	current         []state
	done, spareDone jobset.Table
	next            layer
	// trail holds each layer's links, from which a sequence is read back.
	trail       []link
	trailStarts []int
	// child is kept here because it would escape from the stack.
	child state
	steps []lagrange.Step
}

func newForward(p *prover) *forward {
	n := p.problem.N
	f := &forward{
		prover:       p,
		weighted:     jobset.NewWide(n),
		predecessors: jobset.NewTable(n, n),
		oncePast:     jobset.NewTable(n, n),
		done:         jobset.NewTable(0, n),
		spareDone:    jobset.NewTable(0, n),
	}
	f.next.rules = f
	source := random.New(0)
	for job := range n {
		f.jobKeys = append(f.jobKeys, source.Uint64())
		f.familyKeys = append(f.familyKeys, source.Uint64())
		if p.problem.Weights[job] > 0 {
			f.weighted.Add(job)
		}
		for other := 0; other < job && p.journal == nil; other++ {
			if p.problem.Precedes(other, job, 0) {
				f.predecessors.At(job).Add(other)
			}
			if p.problem.Precedes(other, job, p.problem.LastRelease) {
				f.oncePast.At(job).Add(other)
			}
		}
	}
	if p.pricer != nil {
		f.scale = p.pricer.Scale
	} else {
		f.scale, f.plain = lagrange.NewScale(p.Cost(), 0), newPlainBound(p.problem)
	}
	return f
}

// widthFor returns the widest pass that fits some memory: two layers with their
// room to spare, one being regrown, the table, the sets, and the trail with its own room.
func widthFor(memory int64, jobs int) int {
	const slotBytes = 32
	perState := 5*stateBytes + slotBytes + 3*8*jobset.Words(jobs) + 2*linkBytes*jobs
	return int(max(1, min(maxWidth, memory/int64(perState))))
}

// pass searches with some width and offers what it finds. It returns a lower
// bound, which is 0 if the run ended first. The relaxation's labels must be fresh.
func (f *forward) pass(width int) (bound int64) {
	f.begin()
	f.next.width, f.next.leastCut = width, dominated
	for len(f.current) > 0 {
		f.trailStarts = append(f.trailStarts, len(f.trail))
		f.trail = hugepage.Grow(f.trail, len(f.current))
		f.scale.Improved(f.Cost())
		f.next.reset(f.scale.Limit(), len(f.current))
		for i := range f.current {
			f.trail = append(f.trail, f.current[i].link)
			if !f.spend(f.expand(i)) {
				return 0
			}
		}
		f.advance()
	}
	f.scale.Improved(f.Cost())
	return f.scale.Unscaled(f.next.leastCut)
}

// begin makes the empty sequence the only state.
func (f *forward) begin() {
	n := f.problem.N
	root := state{link: link{job: int32(n)}}
	if f.plain == nil {
		root.at = f.pricer.Start()
		root.pricesLeft = f.pricer.Prices().Sum
		f.onward = f.pricer.Onward()
		f.findOverdue()
	}
	f.current = append(f.current[:0], root)
	f.done.Reset(1)
	f.done.Append(jobset.NewWide(n))
	f.trail, f.trailStarts = f.trail[:0], f.trailStarts[:0]
}

func (f *forward) findOverdue() {
	blocks := int(f.pricer.Horizon())/lagrange.BlockTicks + 1
	f.overdue = jobset.NewTable(blocks, f.problem.N)
	for job, weight := range f.problem.Weights {
		if weight == 0 {
			continue
		}
		for block := int(f.onward.Deadlines[job])/lagrange.BlockTicks + 1; block < blocks; block++ {
			f.overdue.At(block).Add(job)
		}
	}
}

// advance makes the next layer the current one.
func (f *forward) advance() {
	f.next.cut()
	f.spareDone.Reset(len(f.next.states))
	for i := range f.next.states {
		s := &f.next.states[i]
		f.spareDone.Append(f.done.At(int(s.parent))).Add(int(s.job))
	}
	f.done, f.spareDone = f.spareDone, f.done
	f.current, f.next.states = f.next.states, f.current
}

// What expanding a state takes, and each step from it.
const stateWork, stepWork = 250, 60

// expand adds a state's children to the next layer, and returns the work done.
func (f *forward) expand(i int) lagrange.Work {
	parent, done := &f.current[i], f.done.At(i)
	upper := f.Cost()
	if parent.cost >= upper {
		return 0
	}
	if done.Contains(f.weighted) {
		f.offerPath(parent.link)
		return 0
	}
	base := f.scale.Scaled(parent.cost) + parent.pricesLeft
	if f.plain == nil {
		f.steps = f.onward.Steps(f.steps[:0], parent.at, done, f.next.cutoff-base)
	} else {
		f.steps = f.plain.steps(f.steps[:0], done)
	}

	child := &f.child
	durations := f.problem.Durations(int(parent.job))
	predecessors := &f.oncePast
	if parent.time < f.problem.LastRelease {
		predecessors = &f.predecessors
	}
	for _, step := range f.steps {
		job := int(step.Job)
		if !done.Contains(predecessors.At(job)) {
			continue
		}
		*child = state{
			time: max(parent.time+durations[job], f.problem.Earliest(job)),
			key:  parent.key ^ f.jobKeys[job],
			link: link{parent: int32(i), job: int32(job)},
		}
		child.cost = parent.cost + f.problem.Cost(job, child.time)
		if child.cost >= upper {
			continue
		}
		if f.plain == nil {
			child.at = f.onward.After(parent.at, int(parent.job), job)
			child.bound = base + step.Rest
			child.pricesLeft = parent.pricesLeft - f.pricer.Prices().OfJob[job]
			if !done.Contains(f.overdue.At(int(child.at.Time) / lagrange.BlockTicks)) {
				continue
			}
		} else {
			child.bound = f.scale.Scaled(min(upper, child.cost+f.plain.of(done, job, child.time)))
		}
		if child.bound <= f.next.cutoff {
			f.next.add(child)
		}
	}
	return lagrange.Work(stateWork + stepWork*len(f.steps))
}

// offerPath reads back the path of a current state.
func (f *forward) offerPath(last link) {
	var path []int
	for depth := len(f.trailStarts) - 2; depth >= 0; depth-- {
		path = append(path, int(last.job))
		last = f.trail[f.trailStarts[depth]+int(last.parent)]
	}
	slices.Reverse(path)
	f.Offer(path)
}
