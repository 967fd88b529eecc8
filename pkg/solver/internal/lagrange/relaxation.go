// Package lagrange bounds the objective from below, after Tanaka and Araki (2013).
//
// A schedule is a path through nodes (job, completion time). The relaxation
// lets a path visit a job any number of times, though never as i → j → i, and
// pays it a price for each visit. The cheapest path plus the sum of the prices
// is a lower bound, whatever the prices. All of that is integer arithmetic:
// floating point only proposes prices, so it cannot make a bound wrong.
//
// Jobs of weight 0 have no price and need not be visited, since they can follow
// the rest for free. Nodes and arcs that lie on no path cheaper than the best
// known sequence are dropped for good.
package lagrange

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// MaxJobs leaves two job numbers free: n, for the start and the end, and JobMask.
const MaxJobs = JobMask - 1

// Relaxation holds the graph, the prices and the labels.
type Relaxation struct {
	in *problem.Instance
	n  int
	// Times are in units of tick. If that does not divide every duration, they are
	// rounded down, which keeps the bound valid but weakens it.
	tick    int64
	rounded bool
	// durations[from*n+to] is setup plus processing; from = n is the start.
	durations []int32
	// A path may end from earliestEnd to horizon.
	earliestEnd, horizon int
	// width is how many consecutive times no arc can join, at most Lanes.
	width int
	// Tables have a row of stride entries per job, with time 0 at index pad.
	stride, pad int
	*Scale

	kernels           kernels
	forward, backward Pass
	// live holds every arc that a better sequence could use; see sift for working.
	live, working graph
	successors    graph
	priceSum      int64
	bytes         int64
}

// New lays out the graph for sequences cheaper than incumbent, or says why the instance does not fit.
func New(in *problem.Instance, incumbent []int, memory int64, level simd.Level) (*Relaxation, error) {
	priceSum := 0.0
	for _, price := range firstPrices(in, incumbent) {
		priceSum += price
	}
	r := &Relaxation{in: in, n: in.Size(), Scale: NewScale(in.Evaluate(incumbent), priceSum), kernels: kernelsAt[simd.Scalar]}
	if vector, ok := kernelsAt[level]; ok {
		r.kernels = vector
	}
	if err := r.measure(memory); err != nil {
		return nil, err
	}
	r.allocate()
	r.live = r.fullGraph()
	return r, nil
}

// Bytes returns the most memory that the relaxation uses.
func (r *Relaxation) Bytes() int64 { return r.bytes }

func (r *Relaxation) duration(from, to int) int64 {
	return jobset.SetupsAfter(r.in, from)[to] + r.in.Processing()[to]
}

// mostSteps is the horizon beyond which a finer tick costs more time than it saves.
const mostSteps = 1 << 16

// measure chooses the tick and the tables' shape.
func (r *Relaxation) measure(memory int64) error {
	shortest, longest, earliestEnd, horizon := int64(math.MaxInt64), int64(0), int64(0), int64(0)
	for to := range r.n {
		least := int64(math.MaxInt64)
		for from := range r.n + 1 {
			if duration := r.duration(from, to); from != to {
				least, longest, r.tick = min(least, duration), max(longest, duration), gcd(r.tick, duration)
			}
		}
		if shortest = min(shortest, least); r.in.Weights()[to] > 0 {
			earliestEnd, horizon = earliestEnd+least, max(horizon, r.latest(to))
		}
	}
	if shortest == 0 {
		return errors.New("a job can take no time, which the relaxation does not allow")
	}
	span := max(horizon, longest)
	if span/r.tick > mostSteps {
		r.tick, r.rounded = span/mostSteps+1, true
	}
	for ; r.tick <= shortest; r.tick, r.rounded = r.tick+r.tick/2+1, true {
		r.horizon, r.width = int(horizon/r.tick), int(min(shortest/r.tick, Lanes))
		r.pad = (int(longest/r.tick) + 2*Lanes - 1) / Lanes * Lanes
		r.stride = (r.horizon+2*r.pad+Lanes)/Lanes*Lanes | Lanes // an odd number of cache lines spreads rows over the cache's sets
		// Seven tables; and per node six graphs, then two programs and Through with up to n arcs each.
		entries, nodes := int64(r.n+1)*int64(r.stride), int64(r.n)*int64(r.horizon/r.width+1)
		if r.bytes = 7*4*entries + nodes*int64(6*16+3*4*(r.n+HeaderWords)); r.bytes <= memory && entries < 1<<(32-JobBits) {
			r.setDurations(earliestEnd)
			return nil
		}
	}
	return fmt.Errorf("the time horizon, %d times the shortest job, is too long for its tables", span/shortest)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

func (r *Relaxation) setDurations(earliestEnd int64) {
	if earliestEnd /= r.tick; r.rounded {
		earliestEnd -= int64(r.n)
	}
	r.earliestEnd = int(max(0, min(earliestEnd, int64(r.horizon)+1)))
	r.durations = make([]int32, (r.n+1)*r.n)
	for i := range r.durations {
		if from, to := i/r.n, i%r.n; from != to {
			r.durations[i] = int32(r.duration(from, to) / r.tick)
		}
	}
}

// latest returns the last time at which a job can complete in a sequence cheaper than upper.
func (r *Relaxation) latest(job int) int64 {
	weight := r.in.Weights()[job]
	if weight == 0 {
		return r.in.Horizon()
	}
	return min(r.in.Horizon(), max(0, min(r.in.Due()[job], r.in.Horizon())+(r.upper-1)/weight))
}

func (r *Relaxation) index(job, time int) int { return job*r.stride + r.pad + time }

func (r *Relaxation) allocate() {
	size := (r.n + 1) * r.stride
	costs, prices := slices.Repeat([]int32{dead}, size), make([]int32, r.n)
	for job := range r.n {
		for time := range min(int64(r.horizon), r.latest(job)/r.tick) + 1 {
			if cost := r.in.Weights()[job] * max(0, time*r.tick-r.in.Due()[job]); cost < r.upper {
				costs[r.index(job, int(time))] = int32(r.Scaled(cost)) << JobBits
			}
		}
	}
	for _, pass := range []*Pass{&r.forward, &r.backward} {
		*pass = Pass{Best: make([]int32, size), Second: make([]int32, size), Costs: costs, Prices: prices}
	}
	r.forward.OppositeBest, r.forward.OppositeSecond = r.backward.Best, r.backward.Second
	// A narrow block sits at the end of the vector that its pass reaches first,
	// so the unused lanes overwrite only labels that are yet to be computed.
	for lane := r.width; lane < Lanes; lane++ {
		r.forward.LeastCosts[lane], r.backward.LeastCosts[Lanes-1-lane] = dead, dead
	}
}

// firstPrices returns for each job about what a sequence would save without it.
func firstPrices(in *problem.Instance, sequence []int) []float64 {
	prices, steps := make([]float64, in.Size()), in.Schedule(sequence)
	var meanSetup, tardyWeight float64
	weighted := 0.0
	for _, step := range steps {
		if in.Weights()[step.Job] > 0 {
			weighted++
			meanSetup += (float64(step.Setup) - meanSetup) / weighted
		}
	}
	for _, step := range slices.Backward(steps) {
		if weight := in.Weights()[step.Job]; weight > 0 {
			prices[step.Job] = float64(step.Cost) + float64(tardyWeight*(float64(in.Processing()[step.Job])+meanSetup))
			if step.Tardiness > 0 {
				tardyWeight += float64(weight)
			}
		}
	}
	return prices
}
