package timeline

import "github.com/wtgrid/wtgrid/pkg/problem"

//go:generate go run -tags purego ../asmgen -kernels timeline -out vector_amd64.s

// The kernels address everything by constant offsets from one pointer, so the
// arrays have a fixed size. asmgen takes the offsets from these types.
const (
	// Lead is the index of position 0; the index before it holds the machine's start.
	Lead = 16
	// capacity leaves room to read past the last job, and keeps the arrays from sharing cache sets.
	capacity = problem.MaxJobs + 80
	// TableJobs is the most jobs whose row of setups fits two registers.
	TableJobs = 63
)

// Order is a sequence by position. Job number n, of weight 0, pads both ends.
type Order struct {
	Job, Start, End, Lateness, Weight [capacity]int32
}

// Frame is the kernels' whole memory. The fields before the arrays fill one
// cache line, which keeps those aligned.
type Frame struct {
	// Rows is the (n+1)² matrix of setups, and Columns its transpose.
	Rows, Columns *int32
	// An exchange reads Current and writes Spare.
	Current, Spare *Order
	Jobs           int32
	// Cuts is the exchange at hand, and BestCuts the cheapest so far, at BestChange.
	Cuts, BestCuts [3]int32
	BestChange     int32

	// Cost, TardyWeight, Lateness and Weight hold, for each cut, sums over the
	// positions before it. They flank Orders because an exchange loads, and then
	// discards, up to n values beyond either end of an array.
	Cost, TardyWeight [capacity]int32
	Orders            [2]Order
	Lateness, Weight  [capacity]int32
	// ShortRows and ShortColumns are Rows and Columns in 16 bits, for small instances.
	ShortRows, ShortColumns [TableJobs + 1][TableJobs + 1]uint16
}
