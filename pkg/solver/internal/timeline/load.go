package timeline

import (
	"math"
	"slices"
	"sync"

	"github.com/wtgrid/wtgrid/internal/base/simd"
)

// The pools spare short runs the making of a megabyte.
var (
	narrowLines = sync.Pool{New: func() any { return newLine[int32]() }}
	wideLines   = sync.Pool{New: func() any { return newLine[int64]() }}
)

func newLine[T Lane]() *line[T] { return &line[T]{frame: new(Frame[T])} }

// Open lays a window out for the kernels of a level.
func Open(w Window, level simd.Level) Line {
	if k, ok := narrowKernels(level, len(w.Jobs)+len(w.tail)); ok {
		narrow := narrowLines.Get().(*line[int32])
		narrow.pool = &narrowLines
		if narrow.load(&w, k, math.MaxInt32) {
			return narrow
		}
		narrow.Release()
	}
	wide := wideLines.Get().(*line[int64])
	wide.pool = &wideLines
	wide.load(&w, wideKernels(level), math.MaxInt64)
	return wide
}

func (l *line[T]) Release() { l.pool.Put(l) }

// load reports false if some sum of weighted lateness could pass the most that a lane holds.
func (l *line[T]) load(w *Window, k kernels[T], most int64) bool {
	n := len(w.Jobs)
	totalWeight := w.totalWeight()
	var horizon int64
	for _, job := range w.Jobs {
		horizon += w.in.Processing()[job]
	}
	if horizon >= most/totalWeight {
		return false
	}
	horizon += l.loadSetups(w)
	if horizon >= most/totalWeight {
		return false
	}

	l.size = n
	l.kernels = k
	l.offset = 0
	l.frame.Length = int64(n + len(w.tail))
	l.loadJobs(w, horizon)
	l.loadTail(w, horizon)
	l.loadView()
	l.agreeing = 0
	l.summed = 0
	l.transposed = false
	l.sum()
	l.cost = int64(l.frame.Cost[Lead+l.frame.Length])
	return true
}

// loadSetups returns the most time that setups can take in all.
func (l *line[T]) loadSetups(w *Window) (most int64) {
	n := len(w.Jobs)
	l.frame.Chunks = 0
	if !w.in.HasSetups() {
		l.stride = 0
		l.rows = resized(l.rows, n+1)
		clear(l.rows)
	} else {
		l.stride = n + 1
		l.rows = resized(l.rows, l.stride*l.stride)
		row := make([]int64, l.stride)
		longest := make([]int64, l.stride)
		for from := range l.stride {
			w.setupsAfter(from, row)
			stored := l.rows[from*l.stride:][:len(row)]
			for to, setup := range row {
				stored[to] = T(setup)
				longest[to] = max(longest[to], setup)
			}
		}
		for _, setup := range longest {
			most += setup
		}
		l.longestSetup = slices.Max(longest)
	}
	l.frame.Rows = l.rows
	l.frame.Stride = int64(l.stride)
	return most
}

// loadJobs counts time from the window's start. It moves each due date into the
// window's horizon, which changes the job's cost by a constant.
func (l *line[T]) loadJobs(w *Window, horizon int64) {
	frame := l.frame
	frame.Current, frame.Spare = &frame.Orders[0], &frame.Orders[1]
	for i := range frame.Orders {
		order := &frame.Orders[i]
		for k := range Lead + int(frame.Length) + 2*Lead {
			order.Job[k] = T(l.size)
			order.Weight[k] = 0
		}
	}

	order := frame.Current
	last := l.size
	end := int64(0)
	for k, job := range w.Jobs {
		weight := w.in.Weights()[job]
		due := w.in.Due()[job] - w.start
		l.offset += weight * max(0, -due)
		start := end + l.Setup(last, k)
		end = start + w.in.Processing()[job]
		order.set(k, placed{job: k, weight: weight, start: start, end: end, due: min(max(due, 0), horizon)})
		last = k
	}
}

// loadTail puts the tail's groups after the jobs, where every move delays them.
func (l *line[T]) loadTail(w *Window, horizon int64) {
	order := l.frame.Current
	start := int64(order.End[Lead+l.size-1]) + l.Setup(l.size-1, l.size)
	for k, group := range w.tail {
		due := min(max(start-group.lateness, 0), horizon)
		order.set(l.size+k, placed{job: l.size, weight: group.weight, start: start, end: start, due: due})
	}
}

func (l *line[T]) loadView() {
	view := &l.view
	view.padded = resized(view.padded, l.size+2)
	view.Positions = resized(view.Positions, l.size+1)
	view.Setups = resized(view.Setups, l.size+1)
	view.padded[0] = l.size
	view.padded[l.size+1] = l.size
	view.Positions[l.size] = l.size
	view.Setups[l.size] = 0
	l.unlisted = span{from: 0, to: l.size}
	l.unsaved = span{from: 0, to: l.size}
}

// transpose makes what sweeps need to look up the setups before a job.
func (l *line[T]) transpose() {
	l.transposed = true
	if l.stride == 0 {
		return
	}
	const mostChunks = 8 // beyond this, a gather is quicker
	chunks := (l.stride + ChunkSetups - 1) / ChunkSetups
	if l.kernels.hasShortLookups && chunks <= mostChunks && l.longestSetup <= math.MaxUint16 {
		width := chunks * ChunkSetups
		l.short = resized(l.short, 2*l.stride*width)
		rows, columns := l.short[:l.stride*width], l.short[l.stride*width:]
		for from := range l.stride {
			for to, setup := range l.rows[from*l.stride:][:l.stride] {
				rows[from*width+to] = uint16(setup)
				columns[to*width+from] = uint16(setup)
			}
		}
		l.frame.ShortRows = rows
		l.frame.ShortColumns = columns
		l.frame.Chunks = int64(chunks)
		return
	}
	l.columns = resized(l.columns, len(l.rows))
	for from := range l.stride {
		for to, setup := range l.rows[from*l.stride:][:l.stride] {
			l.columns[to*l.stride+from] = setup
		}
	}
	l.frame.Columns = l.columns
}

// resized reuses a slice's memory, and leaves its values undefined.
func resized[T Lane | int | uint16](values []T, length int) []T {
	if cap(values) < length {
		return make([]T, length)
	}
	return values[:length]
}

// placed is one position's values.
type placed struct {
	job                     int
	weight, start, end, due int64
}

func (o *Order[T]) set(position int, p placed) {
	k := Lead + position
	o.Job[k] = T(p.job)
	o.Weight[k] = T(p.weight)
	o.Start[k] = T(p.start)
	o.End[k] = T(p.end)
	o.Lateness[k] = T(p.end - p.due)
}

func (o *Order[T]) get(position int) placed {
	k := Lead + position
	return placed{
		job:    int(o.Job[k]),
		weight: int64(o.Weight[k]),
		start:  int64(o.Start[k]),
		end:    int64(o.End[k]),
		due:    int64(o.End[k] - o.Lateness[k]),
	}
}
