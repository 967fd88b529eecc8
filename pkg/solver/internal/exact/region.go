package exact

import "math"

// region is the sequences on one side of each split so far.
type region struct {
	depth  int
	memory int64
	// elsewhere bounds the sequences of the regions that are still to be searched. The root has none.
	elsewhere int64
}

const (
	firstWidth = 500
	// Past splitWidth, splitting and pricing anew is cheaper than a wider pass.
	splitWidth = 32_000
	mostSplits = 24
)

// settle searches a region until nothing better than the run's best can be in
// it. It reports false if the run ended or memory did not suffice.
//
// The narrow passes are not wasted: each better sequence that they find makes
// the later ones much smaller.
func (f *forward) settle(r region) bool {
	widest, width := widthFor(r.memory, f.in.Size()), f.splitWidth
	if r.depth == 0 {
		width, r.elsewhere = f.firstWidth, math.MaxInt64
	}
	for ; f.goesOn(); width = min(4*width, widest) {
		before := f.run.Best()
		bound := f.pass(min(width, widest))
		if f.pricer != nil {
			bound = max(bound, f.pricer.Bound())
		}
		if f.run.Prove(min(bound, r.elsewhere)); bound >= f.run.Best() {
			return true
		}
		if f.run.Best() < before && f.pricer != nil && f.goesOn() {
			f.pricer.Survey()
		}
		if width >= min(f.splitWidth, widest) && f.pricer != nil && r.depth < f.mostSplits && f.pricer.SnapshotBytes() < r.memory/8 {
			if settled, tried := f.split(r, bound); tried {
				return settled
			}
		}
		if width >= widest && f.run.Best() == before {
			break
		}
	}
	return false
}

func (f *forward) split(r region, bound int64) (settled, tried bool) {
	split, ok := f.pricer.ChooseSplit()
	if !ok {
		return false, false
	}
	snapshot := f.pricer.Snapshot()
	for _, early := range []bool{true, false} {
		side := region{depth: r.depth + 1, memory: r.memory - f.pricer.SnapshotBytes(), elsewhere: r.elsewhere}
		if early {
			side.elsewhere = min(bound, r.elsewhere)
		}
		if !f.goesOn() {
			return false, true
		}
		f.pricer.Enter(snapshot, split, early)
		if f.pricer.Tighten(); f.pricer.Bound() < f.run.Best() && !f.settle(side) {
			return false, true
		}
	}
	f.run.Prove(min(f.run.Best(), r.elsewhere))
	return true, true
}
