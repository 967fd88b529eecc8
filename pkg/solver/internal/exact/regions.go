package exact

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/journal"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

// region is the sequences on one side of a split, within the region that was split.
type region struct {
	parent *lagrange.Snapshot
	split  lagrange.Split
	early  bool
	bound  int64
	// isRoot says that it is on no side of any split, but holds all sequences.
	isRoot bool
	notes  *journal.Region
}

// effort says how a region's work is shared out.
type effort struct {
	// firstWidth is the narrowest search. A search gets searchShare of the work that the region's prices have taken.
	firstWidth  int
	searchShare float64
	// A search that closes nearShare of the gap is followed by a wider one.
	nearShare float64
	// A region is refined until two steps have closed less than refineShare of the gap, and then split.
	refineShare  float64
	placesPerJob int
}

var usualEffort = effort{
	firstWidth:   200,
	searchShare:  0.1,
	nearShare:    0.6,
	refineShare:  0.07,
	placesPerJob: 50,
}

// regions proves one region after another, the one with the lowest bound first.
type regions struct {
	*prover
	effort
	search *forward
	// open are the regions to come, and current the one that the pricer is in.
	open    []region
	current region
	// memory is for the relaxation, the snapshots and the search together.
	memory int64
}

func newRegions(p *prover, e effort, memory int64) *regions {
	return &regions{prover: p, effort: e, search: newForward(p), current: region{isRoot: true}, memory: memory}
}

// settleAll returns when the proof is complete or has ended, or when memory does not suffice.
func (r *regions) settleAll(priced lagrange.Work) {
	for r.settle(priced) && len(r.open) > 0 {
		r.enterNext()
		priced = 0
	}
}

func (r *regions) enterNext() {
	next := len(r.open) - 1
	// The newest region needs no further snapshot to be kept for long.
	if r.snapshotBytes() < r.memory/4 {
		for i, open := range r.open {
			if open.bound < r.open[next].bound {
				next = i
			}
		}
	}
	r.current = r.open[next]
	r.open = slices.Delete(r.open, next, next+1)
	r.journal.Enter(r.current.notes)
	if r.current.bound < r.Cost() {
		r.pricer.Enter(r.current.parent, r.current.split, r.current.early)
	}
	r.current.parent = nil
}

func (r *regions) snapshotBytes() (bytes int64) {
	for i, open := range r.open {
		if i == 0 || open.parent != r.open[i-1].parent {
			bytes += open.parent.Bytes()
		}
	}
	return bytes
}

// raise records a bound for the current region, and reports whether that is still open.
func (r *regions) raise(bound int64) (isOpen bool) {
	r.current.bound = max(r.current.bound, bound)
	lowest := r.current.bound
	for _, open := range r.open {
		lowest = min(lowest, open.bound)
	}
	r.forwardBound = lowest
	r.claim(lowest)
	return r.current.bound < r.Cost() && r.goesOn()
}

// settle closes the current region or splits it, and reports whether it could. Its prices have taken some work.
func (r *regions) settle(priced lagrange.Work) bool {
	var searchedAt lagrange.Work
	misses := 0
	for step := 0; r.raise(0); step++ {
		before, began := r.pricer.Bound(), r.work
		if step > 0 || !r.current.isRoot {
			r.pricer.Tighten(func() { r.raise(r.pricer.Bound()) })
		}
		priced += r.work - began
		if !r.raise(r.pricer.Bound()) {
			break
		}
		// A bound of 0 hides how far the relaxation has come.
		if step > 0 && before > 0 && float64(r.pricer.Bound()-before) < r.refineShare*float64(r.Cost()-before) {
			misses++
		}
		pays := misses < 2
		if priced > 2*searchedAt || !pays {
			searchedAt = priced
			if !r.searchWhileNear(r.widthAfter(priced)) {
				break
			}
		}
		began = r.work
		if pays && r.pricer.Refine(r.placesPerJob*r.problem.N) {
			priced += r.work - began
			continue
		}
		return r.split() || r.searchToTheEnd()
	}
	return r.goesOn()
}

func (r *regions) widthAfter(priced lagrange.Work) int {
	return max(r.firstWidth, int(r.searchShare*float64(priced))/(r.problem.N*stateWork))
}

func (r *regions) widest() int {
	return widthFor(r.memory-r.pricer.Bytes()-r.snapshotBytes(), r.problem.N)
}

// searchOnce reports whether the region is still open.
func (r *regions) searchOnce(width int) (isOpen bool) {
	r.pricer.Freshen()
	if !r.raise(r.pricer.Bound()) {
		return false
	}
	if r.current.isRoot {
		r.helpRival()
	}
	widest := r.widest()
	bound := r.search.pass(min(width, widest))
	r.journal.Forward(bound, int64(len(r.search.trail)))
	if width > widest/8 {
		r.search = newForward(r.prover) // the relaxation may yet need the memory
	}
	return r.raise(bound)
}

// searchWhileNear reports whether the region is still open. The narrow passes are
// not wasted: each better sequence that they find makes all that follows smaller.
func (r *regions) searchWhileNear(width int) (isOpen bool) {
	for ; ; width *= 4 {
		if !r.searchOnce(width) {
			return false
		}
		base := r.pricer.Bound()
		isNear := float64(r.current.bound-base) >= r.nearShare*float64(r.Cost()-base)
		if width >= r.widest() || !isNear {
			return true
		}
	}
}

// searchToTheEnd reports whether the region is closed.
func (r *regions) searchToTheEnd() bool {
	for width := 4 * r.firstWidth; r.searchOnce(width); width *= 4 {
		if width >= r.widest() {
			return false
		}
	}
	return r.goesOn()
}

// split replaces the current region by two, if there is a choice and memory for it.
func (r *regions) split() bool {
	split, ok := r.pricer.ChooseSplit()
	if !ok || r.snapshotBytes()+r.pricer.SnapshotBytes() > (r.memory-r.pricer.Bytes())/4*3 {
		return false
	}
	r.divide(split)
	return true
}

func (r *regions) divide(split lagrange.Split) {
	late := region{parent: r.pricer.Snapshot(), split: split, bound: r.current.bound}
	early := late
	early.early = true
	early.notes, late.notes = r.journal.Split(split.Job, split.Block*lagrange.BlockTicks)
	r.open = append(r.open, late, early)
}
