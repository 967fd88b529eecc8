// Package timeline prices changes to a sequence without evaluating it anew.
//
// Every move cuts the sequence into segments and puts them in another order.
// That alters a setup at each cut, and shifts each segment in time as a whole.
// A segment's cost is convex in its shift, so prefix sums bound a move's cost in
// constant time, and only the few moves that the bound lets through are priced.
//
// A Line does this in vector kernels, for a window of a sequence. A Timeline is
// the plain way for a whole sequence, and needs no copy of the setups.
package timeline

// Line is a Window's jobs in an order that can change. Job k is the one that
// was at the window's position k, and job Size stands for both its neighbours.
//
// Every level of vector instructions gives the same results.
type Line interface {
	// Size returns the number of jobs.
	Size() int
	// Cost returns the objective, if the window is a whole sequence, and otherwise that less some constant.
	Cost() int64
	// View returns the present order, valid until the next change.
	View() *View
	// Setup returns the setup between two jobs.
	Setup(from, to int) int64
	// Setups fills a slice with those between a job and each of the first jobs, on one side of it.
	Setups(job int, side Side, setups []int64)
	// TardyWeightFrom returns the weight of the late jobs from a position on, and after the window.
	TardyWeightFrom(position int) int64

	// Price returns the rise in the objective that an exchange would bring.
	Price(e Exchange) int64
	// ApplyPriced makes the exchange for which Price has just returned change.
	ApplyPriced(change int64)
	// Best returns the first of the cheapest moves in sweeps, and its price,
	// if that is negative. Otherwise the price is 0.
	Best(sweeps []Sweep) (Swap, int64)
	// Swap makes a swap.
	Swap(s Swap)

	// TryExchange makes an exchange, with setups that may be below the true ones,
	// if that raises the objective by at most limit.
	TryExchange(e Exchange, joins Joins, limit int64) bool
	// RestoreSetup puts the true setup back before a position.
	RestoreSetup(position int)
	// TryReversal reverses the positions between two cuts if that raises the objective by at most limit.
	TryReversal(from, to int, limit int64) bool
	// MovingCost bounds what it would cost to move the job at a position to a cut, if no setup changed.
	MovingCost(position, cut int) int64

	// Save remembers the order, and Restore goes back to it.
	Save()
	Restore()
	// Release lets another Line reuse this one's memory.
	Release()
}

// Side is where other jobs stand to one.
type Side int

// The sides.
const (
	Successors Side = iota
	Predecessors
)

// View is a Line's order, in the forms that a search looks things up in.
type View struct {
	// padded has job Size at both ends of the jobs.
	padded []int
	// Positions holds each job's position, and Size for job Size.
	Positions []int
	// Setups holds the setup before each position, and last the one after the window.
	Setups []int64
}

// Jobs returns the jobs in order.
func (v *View) Jobs() []int { return v.padded[1 : len(v.padded)-1] }

// Translate fills sequence with the jobs in order, under the numbers that they have in the window's Jobs.
func (v *View) Translate(sequence, windowJobs []int) {
	for k, job := range v.Jobs() {
		sequence[k] = windowJobs[job]
	}
}

// Before returns the job before a cut.
func (v *View) Before(cut int) int { return v.padded[cut] }

// After returns the job after a cut.
func (v *View) After(cut int) int { return v.padded[cut+1] }
