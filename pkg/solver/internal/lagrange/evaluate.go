package lagrange

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// setPrices rounds prices, in units of cost, to the labels' units.
func (r *Relaxation) setPrices(prices []float64) {
	r.priceSum = 0
	for job, price := range prices {
		scaled := math.Round(price * float64(r.up) / float64(r.down))
		if r.in.Weights()[job] == 0 || math.IsNaN(scaled) {
			scaled = 0
		}
		scaled = max(-largestValue, min(largestValue, scaled))
		r.forward.Prices[job] = int32(scaled) << JobBits
		r.priceSum += int64(scaled)
	}
}

// cheapestPath runs the forward pass, and returns the bound and the path, last
// job first. It is not sound if the prices made a label too low for 32 bits.
func (r *Relaxation) cheapestPath(path []int) (bound int64, _ []int, sound bool) {
	sound = r.kernels.relax(&r.forward) >= lowestLabel
	best, end := int32(Unreached), 0
	for program := r.forward.Program; len(program) > 0; program = program[HeaderWords+program[3]:] {
		at, time := int(program[0]), int(program[1])-Lanes
		if time+r.width <= r.earliestEnd || r.in.Weights()[program[2]] == 0 {
			continue
		}
		for lane := max(0, r.earliestEnd-time); lane < r.width; lane++ {
			if label := r.forward.Best[at+lane]; label < best {
				best, end = label, at+lane
			}
		}
	}
	path = path[:0]
	job, time, next := end/r.stride, end%r.stride-r.pad, r.n+1
	for best < Unreached && job < r.n && time > 0 {
		path = append(path, job)
		previous := int(avoiding(int32(next), r.forward.Best[r.index(job, time)], r.forward.Second[r.index(job, time)]) & JobMask)
		if previous < r.n {
			time -= int(r.durations[previous*r.n+job])
		}
		job, next = previous, job
	}
	return int64(best>>JobBits) + r.priceSum, path, sound
}

// survey computes both directions' labels on the live graph at some prices,
// drops what they rule out, and returns the bound. It leaves each arc's
// cheapest path in Through. On a large graph each step is long, so it gives up
// between them once stopped says so.
func (r *Relaxation) survey(prices []float64, stopped func() bool) (bound int64, sound bool) {
	r.setPrices(prices)
	sound = true
	for _, step := range []func(){
		func() { r.load(&r.forward, r.live) },
		func() { bound, _, sound = r.cheapestPath(nil) },
		func() { r.successors = r.reverse(r.live) },
		func() { r.load(&r.backward, r.successors) },
		func() { sound = r.kernels.relax(&r.backward) >= lowestLabel },
		func() {
			arcs := r.live.arcs()
			r.forward.Through = slices.Grow(r.forward.Through[:0], arcs)[:arcs]
			r.kernels.through(&r.forward)
		},
		func() {
			r.live = r.keep(r.Limit())
			r.killNodes()
		},
	} {
		if stopped() {
			return 0, false
		}
		if step(); !sound {
			return 0, false
		}
	}
	return bound, true
}

// Tick returns the unit of the times that Successors and Onward take.
func (r *Relaxation) Tick() int64 { return r.tick }

// Rounded reports whether times in ticks can be below the true ones.
func (r *Relaxation) Rounded() bool { return r.rounded }

// Horizon returns, in ticks, the latest that a better sequence's weighted jobs can end.
func (r *Relaxation) Horizon() int32 { return int32(r.horizon) }

// Durations returns, in ticks, each job's setup and processing after a job, or after n for the start.
func (r *Relaxation) Durations(from int) []int32 { return r.durations[from*r.n : (from+1)*r.n] }

// Price returns a job's scaled price at the last survey.
func (r *Relaxation) Price(job int) int32 { return r.forward.Prices[job] >> JobBits }

// Successors holds every job that can follow one that completes at time in a better sequence.
func (r *Relaxation) Successors(job int, time int32) jobset.Set {
	return r.successors[r.node(job, int(time))].Without(r.n)
}

// Onward bounds the scaled cost, less prices, of a job that completes at time
// and of all that follow it, given that those are not among done.
func (r *Relaxation) Onward(job int, time int32, done jobset.Set) int32 {
	return r.backward.valueAvoiding(r.index(job, int(time)), done)
}

// Beginnings is a copy of the forward labels, which later surveys leave alone.
type Beginnings struct {
	labels      Pass
	stride, pad int
}

// Beginnings copies the last survey's forward labels and prices.
func (r *Relaxation) Beginnings() *Beginnings {
	f := &r.forward
	return &Beginnings{Pass{Best: slices.Clone(f.Best), Second: slices.Clone(f.Second), Prices: slices.Clone(f.Prices)}, r.stride, r.pad}
}

// Price returns a job's scaled price.
func (b *Beginnings) Price(job int) int32 { return b.labels.Prices[job] >> JobBits }

// Before is Onward's mirror: it bounds a job and all that precede it, given that those are not among later.
func (b *Beginnings) Before(job int, time int32, later jobset.Set) int32 {
	return b.labels.valueAvoiding(job*b.stride+b.pad+int(time), later)
}

func (p *Pass) valueAvoiding(at int, jobs jobset.Set) int32 {
	if label := p.Best[at]; !jobs.Has(int(label & JobMask)) {
		return label >> JobBits
	}
	return p.Second[at] >> JobBits
}
