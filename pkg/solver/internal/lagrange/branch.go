package lagrange

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// Split divides the sequences by whether a job completes before a time. The
// bound is weak because the relaxation blends paths that disagree on such things.
type Split struct {
	job, block int
}

// visits holds, for each job, the times at which the last round's paths completed it.
type visits [][]int32

func (p *Pricer) recordVisits() {
	time, last := int32(0), p.n
	for _, job := range slices.Backward(p.path) {
		time += p.durations[last*p.n+job]
		p.visits[job], last = append(p.visits[job], time), job
	}
}

// ChooseSplit picks the job on whose completion the last round's paths disagreed the most.
func (p *Pricer) ChooseSplit() (split Split, ok bool) {
	highest := 0.0
	for job, times := range p.visits {
		var mean, spread float64
		for _, time := range times {
			mean += float64(time) / float64(len(times))
		}
		due := float64(p.in.Due()[job] / p.tick)
		for _, time := range times {
			// Disagreement about how late it is counts for more than about how early.
			spread += math.Abs(float64(time)-mean) + float64(3*math.Abs(max(due, float64(time))-max(due, mean)))
		}
		spread /= float64(max(1, len(times)))
		if score := spread * float64(p.in.Weights()[job]); score > highest && spread > float64(p.width) {
			split, highest = Split{job: job, block: int(mean)/p.width + 1}, score
		}
	}
	return split, highest > 0
}

// Snapshot is what a Pricer needs to return from one side of a split to the other.
type Snapshot struct {
	live, working graph
	costs         []int32
	best          []float64
	bound         int64
}

// SnapshotBytes returns the memory that a Snapshot takes.
func (r *Relaxation) SnapshotBytes() int64 { return int64(2*16*len(r.live) + 4*len(r.forward.Costs)) }

// Snapshot copies the present state.
func (p *Pricer) Snapshot() *Snapshot {
	return &Snapshot{slices.Clone(p.live), slices.Clone(p.working), slices.Clone(p.forward.Costs), slices.Clone(p.best), p.bound}
}

// Enter returns to a snapshot and keeps one side of a split. Bound then speaks of that side alone.
func (p *Pricer) Enter(from *Snapshot, split Split, early bool) {
	copy(p.live, from.live)
	copy(p.working, from.working)
	copy(p.forward.Costs, from.costs)
	copy(p.best, from.best)
	for node := split.job; node < len(p.live); node += p.n {
		if node/p.n < split.block != early {
			p.live[node] = jobset.Set{}
		}
	}
	p.bound, p.inBranch = from.bound, true
	p.restart(slices.Clone(p.best), branchStep)
}
