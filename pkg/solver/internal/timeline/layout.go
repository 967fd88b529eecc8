package timeline

import "github.com/wtgrid/wtgrid/pkg/problem"

//go:generate go run -tags purego ../asmgen -kernels timeline -out kernels_amd64.s

// The kernels address everything by constant offsets from one pointer, so the
// arrays have a fixed size. asmgen takes the offsets from these types.
const (
	// Lead is the index of position 0; the index before it stands for the job before the window.
	Lead = 16
	// capacity leaves room to read past the last job, and keeps the arrays from sharing cache sets.
	capacity = problem.MaxJobs + 80
	// RegisterPositions is the most positions whose values fit four registers.
	RegisterPositions = 64
	// ChunkSetups is how many 16-bit setups fit two registers, in which one instruction can look them up.
	ChunkSetups = 64
)

// Lane is what one lane of a vector holds. The narrow one is twice as fast, where the sums fit it.
type Lane interface{ int32 | int64 }

// Order is a window's sequence by position. Job number Size, of weight 0, pads both ends.
type Order[T Lane] struct {
	Job, Start, End, Lateness, Weight [capacity]T
}

// Frame is the kernels' whole memory. The fields before the arrays fill four
// cache lines, which keeps those aligned.
type Frame[T Lane] struct {
	// Rows is the matrix of setups, and Columns its transpose. Stride is the length of a row: 0 if
	// there are no setups. Where Chunks is above 0, ShortRows and ShortColumns, whose rows have that
	// many chunks, serve in place of Columns.
	Rows, Columns           []T
	ShortRows, ShortColumns []uint16
	Stride, Chunks          int64
	// An exchange reads Current and writes Spare.
	Current, Spare *Order[T]
	// Length counts the positions, the tail's included. First is where apply and sum may begin.
	Length, First int64
	// Cuts is the move at hand. Delays are those of an exchange's segments and the rest, in their new order.
	Cuts   [4]int64
	Delays [3]int64
	// The cheapest move so far is at BestStep of the sweep that has BestLeft more after it.
	BestLeft, BestStep, BestChange int64
	_                              [4]int64

	// Cost, TardyWeight, Lateness and Weight hold, for each cut, sums over the
	// positions before it. They flank Orders because an exchange loads, and then
	// discards, up to Length values beyond either end of an array.
	Cost, TardyWeight [capacity]T
	Orders            [2]Order[T]
	Lateness, Weight  [capacity]T
}
