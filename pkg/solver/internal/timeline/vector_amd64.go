//go:build !purego

package timeline

import (
	"math"
	"slices"
	"sync"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func priceAVX2(frame *Frame) int32
func priceAVX512(frame *Frame) int32
func applyAVX2(frame *Frame)
func applyAVX512(frame *Frame)
func applyTableAVX512(frame *Frame)
func sumAVX2(frame *Frame)
func sumAVX512(frame *Frame)

//go:noescape
func sweepAVX2(frame *Frame, sweeps []Sweep)

//go:noescape
func sweepAVX512(frame *Frame, sweeps []Sweep)

//go:noescape
func sweepTableAVX512(frame *Frame, sweeps []Sweep)

// vectorLine is the Line in 32-bit lanes.
type vectorLine struct {
	frame        *Frame
	wide, tabled bool
	rows         []int32
	p, w, d      []int64
	cost         int64
	jobs, places []int
	// listed counts the leading positions for which jobs and places are up to date.
	listed int
	summed bool
}

// frames spares short runs the making of half a megabyte.
var frames = sync.Pool{New: func() any { return new(Frame) }}

func (v *vectorLine) Release() {
	frame := v.frame
	v.frame, frame.Rows, frame.Columns = nil, nil, nil
	clear(frame.ShortRows[:min(len(v.jobs), TableJobs)+1])
	clear(frame.ShortColumns[:min(len(v.jobs), TableJobs)+1])
	frames.Put(frame)
}

// Fastest returns the fastest Line at a level. It is the plain one if any sum
// of weighted lateness could overflow a lane.
func Fastest(in *problem.Instance, sequence []int, level simd.Level) Line {
	totalWeight := int64(1)
	for _, weight := range in.Weights() {
		totalWeight += weight
	}
	if level == simd.Scalar || in.Horizon()-min(0, slices.Min(in.Due())) >= math.MaxInt32/totalWeight || totalWeight > math.MaxInt32 {
		return New(in, sequence)
	}
	n := in.Size()
	v := &vectorLine{
		frame: frames.Get().(*Frame), wide: level == simd.AVX512, tabled: level == simd.AVX512 && n <= TableJobs,
		p: in.Processing(), w: in.Weights(), d: reachableDue(in), jobs: make([]int, n), places: make([]int, n),
	}
	v.frame.Jobs = int32(n)
	v.loadSetups(in)
	for i := range v.frame.Orders {
		for k := range Lead + n + 2*Lead {
			v.frame.Orders[i].Job[k], v.frame.Orders[i].Weight[k] = int32(n), 0
		}
	}
	v.frame.Current, v.frame.Spare = &v.frame.Orders[0], &v.frame.Orders[1]
	v.Reset(sequence)
	return v
}

func (v *vectorLine) loadSetups(in *problem.Instance) {
	n := in.Size()
	v.rows = make([]int32, (n+1)*(n+1))
	columns := make([]int32, len(v.rows))
	for job := problem.Start; job < n && in.HasSetups(); job++ {
		from := (job + n + 1) % (n + 1)
		for to, setup := range in.SetupsAfter(job) {
			v.rows[from*(n+1)+to], columns[to*(n+1)+from] = int32(setup), int32(setup)
			if v.tabled = v.tabled && setup <= math.MaxUint16; v.tabled {
				v.frame.ShortRows[from][to], v.frame.ShortColumns[to][from] = uint16(setup), uint16(setup)
			}
		}
	}
	v.frame.Rows, v.frame.Columns = &v.rows[0], &columns[0]
}

func (v *vectorLine) Reset(sequence []int) {
	order, n := v.frame.Current, len(v.jobs)
	last, end, cost := n, int64(0), int64(0)
	for k, job := range sequence {
		start := end + int64(v.rows[last*(n+1)+job])
		end = start + v.p[job]
		late := end - v.d[job]
		k += Lead
		order.Job[k], order.Start[k], order.End[k] = int32(job), int32(start), int32(end)
		order.Lateness[k], order.Weight[k] = int32(late), int32(v.w[job])
		cost += v.w[job] * max(0, late)
		last = job
	}
	v.cost, v.listed, v.summed = cost, 0, false
}

func (v *vectorLine) Cost() int64 { return v.cost }

func (v *vectorLine) Jobs() []int {
	jobs, places := v.jobs, v.places
	for k := v.listed; k < len(jobs); k++ {
		job := int(v.frame.Current.Job[Lead+k])
		jobs[k], places[job] = job, k
	}
	v.listed = len(jobs)
	return jobs
}

func (v *vectorLine) Positions() []int {
	v.Jobs()
	return v.places
}

func (v *vectorLine) Price(e Exchange) int64 {
	v.frame.Cuts[CutA], v.frame.Cuts[CutB], v.frame.Cuts[CutC] = int32(e.A), int32(e.B), int32(e.C)
	if v.wide {
		return int64(priceAVX512(v.frame))
	}
	return int64(priceAVX2(v.frame))
}

func (v *vectorLine) Apply(e Exchange, change int64) {
	v.frame.Cuts[CutA], v.frame.Cuts[CutB], v.frame.Cuts[CutC] = int32(e.A), int32(e.B), int32(e.C)
	switch {
	case v.tabled:
		applyTableAVX512(v.frame)
	case v.wide:
		applyAVX512(v.frame)
	default:
		applyAVX2(v.frame)
	}
	v.frame.Current, v.frame.Spare = v.frame.Spare, v.frame.Current
	v.cost, v.listed, v.summed = v.cost+change, min(v.listed, e.A), false
}

func (v *vectorLine) Best(sweeps []Sweep) (Exchange, int64) {
	frame := v.frame
	switch {
	case v.summed:
	case v.wide:
		sumAVX512(frame)
	default:
		sumAVX2(frame)
	}
	v.summed, frame.BestChange, frame.BestCuts = true, 0, [3]int32{}
	switch {
	case v.tabled:
		sweepTableAVX512(frame, sweeps)
	case v.wide:
		sweepAVX512(frame, sweeps)
	default:
		sweepAVX2(frame, sweeps)
	}
	return Exchange{int(frame.BestCuts[CutA]), int(frame.BestCuts[CutB]), int(frame.BestCuts[CutC])}, int64(frame.BestChange)
}
