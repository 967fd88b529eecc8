package solver

import (
	"math"
	"sync/atomic"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Run is a solver's whole view of the world. Use it only on the goroutine that
// Solve was called on, whose CPU time is the budget's clock.
type Run struct {
	instance *problem.Instance
	source   *random.Source
	params   map[string]string
	budget   Budget
	target   int64
	certify  bool
	result   Result

	iterationLimit, evaluationLimit int64
	stopped                         bool
	// Next looks at the clock once in stride calls.
	stride, untilPoll int
	lastPoll          time.Duration
	clock             runClock

	signals *signals
	threads int
	// otherCPU is what threads have used beside the longest of each Fork, which the clock counts.
	otherCPU time.Duration
}

// signals pass between a run, its parts, and whoever watches them.
type signals struct {
	cancelled atomic.Bool
	// solved tells the parts of a run that one of them has ended it.
	solved atomic.Bool
	// checkedIn tells the watchdog that the solver still heeds its budget.
	checkedIn atomic.Bool
}

func newRun(job Job, params map[string]string, budget Budget) *Run {
	return &Run{
		instance:        job.Instance,
		source:          random.New(job.Seed),
		params:          params,
		budget:          budget,
		target:          job.Target,
		certify:         job.Certify && !job.Instance.HasReleases(),
		result:          Result{Objective: math.MaxInt64},
		iterationLimit:  orNoLimit(budget.Iterations),
		evaluationLimit: orNoLimit(budget.Evaluations),
		stride:          1,
		signals:         new(signals),
		threads:         max(job.Threads, 1),
	}
}

func orNoLimit(limit int64) int64 {
	if limit <= 0 {
		return math.MaxInt64
	}
	return limit
}

// Instance returns the problem to solve.
func (r *Run) Instance() *problem.Instance { return r.instance }

// Rand returns the run's only source of randomness.
func (r *Run) Rand() *random.Source { return r.source }

// Budget returns the run's limits.
func (r *Run) Budget() Budget { return r.budget }

// Next counts the start of an iteration, or reports that the run is over. It
// is cheap enough for the innermost loop.
func (r *Run) Next() bool {
	r.untilPoll--
	if r.untilPoll < 0 {
		r.poll()
	}
	if r.stopped || r.result.Iterations >= r.iterationLimit {
		return false
	}
	r.result.Iterations++
	return true
}

// Spend counts sequences evaluated, in full or in part, and reports whether the run goes on.
func (r *Run) Spend(evaluations int64) bool {
	r.result.Evaluations += evaluations
	if r.result.Evaluations >= r.evaluationLimit {
		r.result.Evaluations = r.evaluationLimit
		r.stopped = true
	}
	return !r.stopped
}

// Stopped reports whether the run must end even within an iteration. It reads
// the clock, which takes some tens of nanoseconds.
func (r *Run) Stopped() bool {
	if r.stopped {
		return true
	}
	if !r.signals.checkedIn.Load() {
		r.signals.checkedIn.Store(true)
	}
	r.clock.tick(r.budget.Time)
	outOfTime := r.budget.Time > 0 && r.clock.cpu >= r.budget.Time
	r.stopped = outOfTime || r.signals.cancelled.Load() || r.signals.solved.Load()
	return r.stopped
}

func (r *Run) poll() {
	if r.result.Iterations >= r.iterationLimit {
		return // asking again and again is no sign of heeding the answer
	}
	r.Stopped()
	const maxStride, pollEvery = 64, 20 * time.Microsecond
	if r.clock.wall-r.lastPoll < pollEvery {
		r.stride = min(2*r.stride, maxStride)
	} else {
		r.stride = 1
	}
	r.lastPoll = r.clock.wall
	r.untilPoll = r.stride - 1
}

// Progress returns the share of the budget that is used, from 0 to 1.
func (r *Run) Progress() float64 {
	var share float64
	if r.budget.Iterations > 0 {
		share = float64(r.result.Iterations) / float64(r.budget.Iterations)
	}
	if r.budget.Evaluations > 0 {
		share = max(share, float64(r.result.Evaluations)/float64(r.budget.Evaluations))
	}
	if r.budget.Time > 0 {
		share = max(share, min(1, float64(r.clock.cpu)/float64(r.budget.Time)))
	}
	return share
}

// Best returns the lowest objective offered so far, or math.MaxInt64.
func (r *Run) Best() int64 { return r.result.Objective }

// BestSequence returns the sequence of Best. The next Offer may overwrite it.
func (r *Run) BestSequence() []int { return r.result.Sequence }

// Offer keeps a copy of a sequence if its objective is the lowest so far.
func (r *Run) Offer(sequence []int, objective int64) {
	if objective >= r.result.Objective {
		return
	}
	r.result.Objective = objective
	r.result.Sequence = append(r.result.Sequence[:0], sequence...)
	r.clock.tick(r.budget.Time)
	r.result.Trace.Add(Improvement{CPU: r.clock.cpu, Iteration: r.result.Iterations, Objective: objective})
	r.stopped = r.stopped || r.isSolved()
}

func (r *Run) isSolved() bool { return r.result.Objective <= max(r.target, r.result.Bound) }

// Prove records that no sequence has an objective below bound. The run ends,
// as optimal, when the bound meets Best.
func (r *Run) Prove(bound int64) {
	r.result.Bound = max(r.result.Bound, bound)
	r.stopped = r.stopped || r.result.Bound >= r.result.Objective
}

// Certifying reports whether the run is asked to Justify its bound.
func (r *Run) Certifying() bool { return r.certify }

// Justify keeps the lines of a certificate that show some bound, if that is the highest so far.
func (r *Run) Justify(bound int64, reasons []byte) {
	if bound > r.result.Certified {
		r.result.Certified, r.result.Reasons = bound, reasons
	}
}

// Optimal reports whether the bound has met Best.
func (r *Run) Optimal() bool { return r.result.Optimal() }

// Note attaches a remark for the user to the result, replacing any earlier one.
func (r *Run) Note(remark string) { r.result.Note = remark }
