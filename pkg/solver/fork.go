package solver

import (
	"cmp"
	"errors"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/wtgrid/wtgrid/pkg/random"
)

// Threads returns how many parts Fork makes.
func (r *Run) Threads() int { return r.threads }

// Fork calls work for each of the run's threads at once, and returns when all have.
//
// Each call gets a Run of its own. That knows the best so far, and has its own
// random source, the time that is left, and an equal share of the other limits.
// What the parts count, offer and prove becomes this run's, in the order of their
// numbers, so that without a time budget the outcome does not depend on their speeds.
func (r *Run) Fork(work func(thread int, part *Run)) {
	if r.Stopped() {
		return
	}
	parts := make([]*Run, r.threads)
	failures := make([]error, r.threads)
	var running sync.WaitGroup
	for thread := range parts {
		parts[thread] = r.newPart(thread)
		running.Go(func() { parts[thread].executePart(thread, work, &failures[thread]) })
	}
	running.Wait()
	for _, failure := range failures {
		if failure != nil {
			panic(partFailure{cause: failure})
		}
	}
	r.absorb(parts)
}

// partFailure carries a part's panic to the goroutine that Solve watches.
type partFailure struct{ cause error }

func (r *Run) newPart(thread int) *Run {
	part := &Run{
		instance:        r.instance,
		source:          random.New(r.source.Uint64()),
		params:          r.params,
		target:          r.target,
		certify:         r.certify,
		result:          Result{Sequence: slices.Clone(r.result.Sequence), Objective: r.Best(), Bound: r.result.Bound},
		iterationLimit:  math.MaxInt64,
		evaluationLimit: math.MaxInt64,
		stride:          1,
		signals:         r.signals,
		threads:         1,
	}
	share := func(left int64) int64 { return (left + int64(r.threads-1-thread)) / int64(r.threads) }
	if r.budget.Iterations > 0 {
		part.iterationLimit = share(r.iterationLimit - r.result.Iterations)
		part.budget.Iterations = part.iterationLimit
	}
	if r.budget.Evaluations > 0 {
		part.evaluationLimit = share(r.evaluationLimit - r.result.Evaluations)
		part.budget.Evaluations = part.evaluationLimit
	}
	if r.budget.Time > 0 {
		part.budget.Time = r.budget.Time - r.clock.cpu
	}
	return part
}

func (r *Run) executePart(thread int, work func(int, *Run), failure *error) {
	*failure = errExited
	runtime.LockOSThread()
	defer func() {
		if cause := recover(); cause != nil {
			*failure = panicError(cause)
		}
		r.clock.read()
		runtime.UnlockOSThread()
	}()
	r.clock.start()
	work(thread, r)
	*failure = nil

	// Under a limit that counts, the others must go on, or their speed would decide the outcome.
	if r.isSolved() && r.iterationLimit == math.MaxInt64 && r.evaluationLimit == math.MaxInt64 {
		r.signals.solved.Store(true)
	}
}

func (r *Run) absorb(parts []*Run) {
	forkedAt := Improvement{CPU: r.clock.cpu, Iteration: r.result.Iterations}
	var longest time.Duration
	best := parts[0]
	for _, part := range parts {
		r.result.Iterations += part.result.Iterations
		r.Spend(part.result.Evaluations)
		r.result.Bound = max(r.result.Bound, part.result.Bound)
		r.Justify(part.result.Certified, part.result.Reasons)
		r.otherCPU += part.clock.cpu
		longest = max(longest, part.clock.cpu)
		if part.result.Note != "" {
			r.result.Note = part.result.Note
		}
		if part.Best() < best.Best() {
			best = part
		}
	}
	r.otherCPU -= longest
	r.clock.add(longest)

	r.result.Sequence = best.result.Sequence
	r.result.Objective = best.result.Objective
	for _, improvement := range best.result.Trace {
		improvement.CPU += forkedAt.CPU
		improvement.Iteration += forkedAt.Iteration
		r.result.Trace.Add(improvement)
	}
	r.stopped = r.stopped || r.isSolved()
}

// onEachThread runs a solver that knows nothing of threads on each of them.
func onEachThread(solver Solver) Func {
	return func(run *Run) error {
		if run.Stopped() {
			return solver.Solve(run) // even a cancelled run has a sequence
		}
		errs := make([]error, run.Threads())
		run.Fork(func(thread int, part *Run) { errs[thread] = solver.Solve(part) })
		return cmp.Or(errs...)
	}
}

var errExited = errors.New("the solver exited its goroutine")
