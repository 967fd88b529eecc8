package waiting

import (
	"cmp"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// beam builds sequences from the front, and keeps those that seem best when each job that is left may take
// its cheapest time at a fluid schedule's prices. That settles which jobs are to be late,
// which annealing finds hardest.
type beam struct {
	line *Line
	n    int
	// The tables have a row for each multiple of interval: what each job costs and
	// pays at least from then on, and the price of all time until then.
	interval float64
	rests    [][]float32
	paid     []float64
	// kinds are equal for jobs with the same setups after them.
	keys, kinds []uint64
}

func newBeam(line *Line, in *problem.Instance, prices *fluid.Solution, setup float64) *beam {
	n := in.Size()
	points := min(4*n, 1000)
	b := &beam{line: line, n: n, interval: max(1, 1.1*prices.Horizon/float64(points))}
	for point := range points + 1 {
		b.paid = append(b.paid, prices.CostUntil(float64(point)*b.interval))
		b.rests = append(b.rests, make([]float32, n))
	}
	source := random.New(0)
	for number, j := range line.jobs {
		b.keys = append(b.keys, source.Uint64())
		var kind uint64
		for _, setup := range in.SetupsAfter(number) {
			kind = (kind + uint64(setup)) * 0x9e3779b97f4a7c15
		}
		b.kinds = append(b.kinds, kind)

		duration, least := float64(j.processing)+setup, math.Inf(1)
		for point := points; point >= 0; point-- {
			end := max(float64(float64(point)*b.interval)+duration, float64(j.release+j.processing))
			cost := float64(float64(j.weight) * max(0, end-float64(j.due)))
			least = min(least, cost+prices.CostUntil(end)-prices.CostUntil(end-duration))
			b.rests[point][number] = float32(least)
		}
	}
	return b
}

// beginning is a sequence's first jobs.
type beginning struct {
	estimate  float64
	end, cost int64
	key       uint64
	step
}

// step is a beginning's last job, and its parent's place in the layer before.
type step struct{ parent, job int32 }

// run returns the best sequence at some width, or nil if goesOn, which is told of work done, ends it.
func (b *beam) run(width int, goesOn func(work int) bool) []int {
	layer := []beginning{{step: step{job: problem.Start}}}
	done, nextDone := jobset.NewTable(1, b.n), jobset.NewTable(0, b.n)
	all := jobset.NewWide(b.n)
	for job := range b.n {
		all.Add(job)
	}
	next := newBeamLayer(width)
	var trail [][]step
	var left []int
	for range b.n {
		for i := range layer {
			left = slices.AppendSeq(left[:0], all.MissingFrom(done.At(i)))
			b.expand(&layer[i], i, left, next)
		}
		if !goesOn(len(layer) * (150 + 12*len(left))) {
			return nil
		}
		layer = next.take(layer)
		nextDone.Reset(len(layer))
		steps := make([]step, len(layer))
		for i, s := range layer {
			nextDone.Append(done.At(int(s.parent))).Add(int(s.job))
			steps[i] = s.step
		}
		done, nextDone, trail = nextDone, done, append(trail, steps)
	}

	sequence := make([]int, b.n)
	at := slices.MinFunc(layer, func(x, y beginning) int { return cmp.Compare(x.cost, y.cost) }).step
	for depth := b.n - 1; depth > 0; depth-- {
		sequence[depth], at = int(at.job), trail[depth-1][at.parent]
	}
	sequence[0] = int(at.job)
	return sequence
}

// expand adds a beginning's children to the next layer, but for those whose job waits while another could be done.
func (b *beam) expand(parent *beginning, place int, left []int, next *beamLayer) {
	endOf := func(number int) int64 {
		j := &b.line.jobs[number]
		return max(parent.end+b.line.setup(int(parent.job), number), j.release) + j.processing
	}
	firstEnd := int64(math.MaxInt64)
	for _, number := range left {
		firstEnd = min(firstEnd, endOf(number))
	}

	ahead := outlook{beam: b, left: left, first: int(min(float64(parent.end)/b.interval, float64(len(b.rests))))}
	for _, number := range left {
		j := &b.line.jobs[number]
		if j.release > firstEnd {
			continue
		}
		child := beginning{end: endOf(number), key: parent.key ^ b.keys[number]}
		child.step = step{parent: int32(place), job: int32(number)}
		child.cost = parent.cost + j.cost(child.end)
		child.estimate = float64(child.cost) + ahead.without(number, child.end)
		if child.estimate < next.cutoff {
			next.add(child, child.key^b.kinds[number])
		}
	}
}

// outlook is what the jobs that are left cost and pay at least from some time on, with the price of time until then.
type outlook struct {
	*beam
	left []int
	// sums holds that for the rows from first on, as far as they are known.
	first, known int
	sums         [16]float64
}

// without leaves out one of the jobs.
func (o *outlook) without(job int, time int64) float64 {
	place := float64(time) / o.interval
	point := int(min(place, float64(len(o.rests))))
	before, after := o.at(point, job), o.at(point+1, job)
	return before + float64((after-before)*min(1, place-float64(point)))
}

func (o *outlook) at(point, without int) float64 {
	own := float64(o.rests[min(point, len(o.rests)-1)][without])
	index := point - o.first
	if index < 0 || index >= len(o.sums) {
		return o.sum(point) - own
	}
	for ; o.known <= index; o.known++ {
		o.sums[o.known] = o.sum(o.first + o.known)
	}
	return o.sums[index] - own
}

func (o *outlook) sum(point int) float64 {
	point = min(point, len(o.rests)-1)
	row, sum := o.rests[point], o.paid[point]
	for _, job := range o.left {
		sum += float64(row[job])
	}
	return sum
}
