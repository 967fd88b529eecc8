package timeline

import (
	"math"
	"sync"
)

// kernels are the routines that loop over a Frame. plain.go says what each computes.
type kernels[T Lane] struct {
	price           func(*Frame[T]) int64
	apply, sum      func(*Frame[T])
	sweep           func(*Frame[T], []Sweep)
	hasShortLookups bool
}

// span is the positions from one cut up to another.
type span struct{ from, to int }

var noSpan = span{from: math.MaxInt}

func (s *span) include(from, to int) {
	s.from = min(s.from, from)
	s.to = max(s.to, to)
}

// line is the Line for one width of lanes. What follows from the order, the
// sums and the view, is brought up to date only when it is needed.
type line[T Lane] struct {
	frame   *Frame[T]
	kernels kernels[T]
	pool    *sync.Pool
	size    int
	// The objective is cost + offset.
	cost, offset int64

	rows, columns []T
	short         []uint16
	stride        int
	longestSetup  int64
	transposed    bool

	// agreeing counts the leading positions that are the same in both orders, and summed those in the sums.
	agreeing, summed int
	view             View
	unlisted         span

	saved     Order[T]
	savedCost int64
	// unsaved is where the jobs may differ from the saved ones; times may differ from there on.
	unsaved span
}

func (l *line[T]) Size() int { return l.size }

func (l *line[T]) Cost() int64 { return l.cost + l.offset }

func (l *line[T]) Setup(from, to int) int64 { return int64(l.rows[from*l.stride+to]) }

func (l *line[T]) Setups(job int, side Side, setups []int64) {
	if !l.transposed {
		l.transpose()
	}
	frame := l.frame
	switch {
	case side == Successors || l.stride == 0:
		widen(setups, l.rows[job*l.stride:])
	case frame.Chunks > 0:
		widen(setups, frame.ShortColumns[job*int(frame.Chunks)*ChunkSetups:])
	default:
		widen(setups, frame.Columns[job*l.stride:])
	}
}

func widen[T Lane | uint16](to []int64, from []T) {
	for i, value := range from[:len(to)] {
		to[i] = int64(value)
	}
}

// changed notes that some positions have other jobs, and that all from there on may have other times.
func (l *line[T]) changed(from, to int) {
	l.summed = min(l.summed, from)
	l.agreeing = min(l.agreeing, from)
	l.unlisted.include(from, to)
	l.unsaved.include(from, to)
}

// blockOf rounds a position down so that on small windows the kernels' loops
// have a constant length, which makes their branches predictable.
func blockOf(position int) int64 { return int64(position &^ (RegisterPositions - 1)) }

func (l *line[T]) sum() {
	if l.summed < int(l.frame.Length) {
		l.frame.First = blockOf(l.summed)
		l.kernels.sum(l.frame)
		l.summed = int(l.frame.Length)
	}
}

func (l *line[T]) TardyWeightFrom(position int) int64 {
	l.sum()
	weights := &l.frame.TardyWeight
	return int64(weights[Lead+l.frame.Length] - weights[Lead+position])
}

func (l *line[T]) View() *View {
	if l.unlisted.from <= l.unlisted.to {
		l.list()
	}
	return &l.view
}

func (l *line[T]) list() {
	order := l.frame.Current
	from, to := l.unlisted.from, l.unlisted.to
	jobs := order.Job[Lead+from : Lead+to]
	starts := order.Start[Lead+from:][:len(jobs)]
	ends := order.End[Lead+from-1:][:len(jobs)]
	listed := l.view.padded[from+1:][:len(jobs)]
	setups := l.view.Setups[from:][:len(jobs)]
	positions := l.view.Positions
	for k, job := range jobs {
		listed[k] = int(job)
		positions[job] = from + k
		setups[k] = int64(starts[k] - ends[k])
	}
	if to < int(l.frame.Length) {
		l.view.Setups[to] = int64(order.Start[Lead+to] - order.End[Lead+to-1])
	}
	l.unlisted = noSpan
}

func (l *line[T]) Save() {
	if l.unsaved == noSpan {
		return
	}
	copyOrder(&l.saved, l.frame.Current, l.unsaved, int(l.frame.Length))
	l.savedCost = l.cost
	l.unsaved = noSpan
}

func (l *line[T]) Restore() {
	if l.unsaved == noSpan {
		return
	}
	copyOrder(l.frame.Current, &l.saved, l.unsaved, int(l.frame.Length))
	l.cost = l.savedCost
	l.changed(l.unsaved.from, l.unsaved.to)
	l.unsaved = noSpan
}

func copyOrder[T Lane](to, from *Order[T], jobs span, length int) {
	first, last := Lead+jobs.from, Lead+length
	copy(to.Job[first:last], from.Job[first:last])
	copy(to.Weight[first:last], from.Weight[first:last])
	copy(to.Start[first:last], from.Start[first:last])
	copy(to.End[first:last], from.End[first:last])
	copy(to.Lateness[first:last], from.Lateness[first:last])
}
