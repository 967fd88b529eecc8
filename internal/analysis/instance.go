package analysis

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Instance holds one instance's results, with a Cell for each of Results.Algorithms.
type Instance struct {
	*pb.Instance
	Cells []Cell
	// Reference is what gaps are measured against. It draws on all algorithms, filtered or not.
	Reference int64
	Basis     Basis

	// lowest is the lowest objective of any run, or noObjective.
	lowest claim
	// bounds go by an algorithm's place in the matrix, and bound is the highest that can be trusted.
	bounds map[int]claim
	bound  int64
}

// Basis says where a reference comes from.
type Basis string

// The bases.
const (
	NoBasis          Basis = ""
	PublishedOptimum Basis = "published optimum"
	PublishedBest    Basis = "published best"
	ProvedByWtgrid   Basis = "proved by wtgrid"
	BestKnown        Basis = "best known"
	ProvedHere       Basis = "proved here"
	BestFound        Basis = "best found"
)

// IsOptimum reports whether a reference of this basis is known to be optimal.
func (b Basis) IsOptimum() bool {
	return b == PublishedOptimum || b == ProvedByWtgrid || b == ProvedHere
}

func (in *Instance) sortObjectives() {
	for _, cell := range in.Cells {
		slices.Sort(cell.Objectives)
	}
}

// chooseReference prefers a proof to a mere value, and then what is published to what was found here.
func (in *Instance) chooseReference() {
	published := in.GetReference()
	switch {
	case published.GetProven() && published.GetByWtgrid():
		in.Reference = published.Value
		in.Basis = ProvedByWtgrid
	case published.GetProven():
		in.Reference = published.Value
		in.Basis = PublishedOptimum
	case in.bound == in.lowest.value:
		in.Reference = in.lowest.value
		in.Basis = ProvedHere
	case published.GetByWtgrid():
		in.Reference = published.Value
		in.Basis = BestKnown
	case published != nil:
		in.Reference = published.Value
		in.Basis = PublishedBest
	case in.lowest.value != noObjective:
		in.Reference = in.lowest.value
		in.Basis = BestFound
	}
}

// InUnits returns an objective in the user's units.
func (in *Instance) InUnits(objective int64) decimal.Number {
	return decimal.Number{Units: objective, Places: int(in.Decimals)}
}

// Gap returns by how many percent an objective is above the reference, which must not be 0.
func (in *Instance) Gap(objective float64) float64 {
	return 100 * (objective - float64(in.Reference)) / float64(in.Reference)
}

// Bound returns the highest lower bound that a run proved, or that came with the reference.
func (in *Instance) Bound() int64 { return in.bound }

// VerifiedBound returns the benchmark's own lower bound, which no run changes, or 0.
func (in *Instance) VerifiedBound() int64 {
	published := in.GetReference()
	if published.GetProven() {
		return published.Value
	}
	return published.GetBound()
}

// BoundGap returns by how many percent an objective is above VerifiedBound, or NaN if there is none.
func (in *Instance) BoundGap(objective float64) float64 {
	bound := float64(in.VerifiedBound())
	return ratio(100*(objective-bound), bound)
}

// BeatsBestKnown reports whether Best is a new record, for a benchmark that takes them.
func (in *Instance) BeatsBestKnown() bool {
	known := in.GetReference()
	if known.GetName() == "" {
		return false
	}
	objective, column := in.Best()
	return column != noColumn && objective < known.Value
}

// Best returns the instance's lowest objective, and the column of the algorithm
// that reached it in the least CPU time, or -1 if there are no runs. A value without a sequence does not count.
func (in *Instance) Best() (objective int64, column int) {
	column = noColumn
	for i, cell := range in.Cells {
		if !cell.hasBestSequence() {
			continue
		}
		if column == noColumn || in.Cells[column].beatenBy(cell.best, cell.ToBest) {
			objective, column = cell.best, i
		}
	}
	return objective, column
}
