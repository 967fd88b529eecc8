// Package exact proves sequences optimal, and holds the two solvers that do:
// exact, which spends its budget on the proof, and auto, which shares it with
// local search.
package exact

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
)

var memoryParam = solver.SizeParam("memory", 2<<30, 1<<20, "the most that the proof may use")

// Definitions returns exact and auto.
func Definitions() []solver.Definition {
	const iteration = "one step of ils, one pass of the relaxation, or about 1,000 states of the proof"
	kicks := solver.IntParam("kicks", 50, 0, 1_000_000, "kicks of ils per job before the proof starts")
	return []solver.Definition{{
		Name:          "exact",
		Summary:       "Lagrangian bound and tree search; ends with a proof, or with a lower bound",
		Iteration:     iteration,
		Revision:      2,
		Parallel:      true,
		Params:        []solver.Param{memoryParam, kicks},
		DefaultBudget: solver.Budget{Time: 10 * time.Minute},
		Solver:        ils.WithSearch(exact),
	}, {
		Name:          "auto",
		Summary:       "the best use of any budget: ils and exact in turns; ends early on a proof",
		Iteration:     iteration,
		Revision:      2,
		Parallel:      true,
		Params:        []solver.Param{memoryParam},
		DefaultBudget: solver.Budget{Time: 10 * time.Second},
		Solver:        solver.Func(autoOnAllThreads),
	}}
}

// autoOnAllThreads keeps the other threads searching while the first tries the proof. Under a budget
// that counts, a proof could not end their shares early, so there the search and the proof take turns.
func autoOnAllThreads(run *solver.Run) error {
	counts := run.Budget().Iterations > 0 || run.Budget().Evaluations > 0
	if run.Threads() == 1 || counts || run.Instance().Size() > lagrange.MaxJobs || run.Stopped() {
		return ils.WithSearch(auto)(run)
	}
	errs := make([]error, run.Threads())
	run.Fork(func(thread int, part *solver.Run) {
		if thread == 0 {
			errs[thread] = ils.WithSearch(auto)(part)
		} else {
			errs[thread] = ils.Definition().Solver.Solve(part)
		}
	})
	return cmp.Or(errs...)
}

func exact(run *solver.Run, search *ils.Search, level simd.Level) {
	if !search.Improve(run.Int("kicks") * run.Instance().Size()) {
		return
	}
	if obstacle := newProver(run, nil).prove(level); obstacle != "" {
		run.Note("no proof: " + obstacle)
	}
}

// auto gives the proof a try only if the budget could see it through its first
// bound, and keeps local search going beside it in case it is out of reach.
func auto(run *solver.Run, search *ils.Search, level simd.Level) {
	in := run.Instance()
	n := in.Size()
	// The relaxation's work grows with the arcs that it has: n² for each block of times, of which short jobs allow fewer.
	narrowing := int(16 / max(1, min(16, slices.Min(in.Processing()))))
	firstKicks := 100 + min(n, 200)*min(n, 200)*min(n, 200)*narrowing/50
	if !search.Improve(firstKicks) {
		return
	}
	if run.Progress() < 0.1 {
		turns := 0
		newProver(run, func() bool {
			// Most proofs are short. The longer this one lasts, the more goes to local search, up to about half.
			turns++
			return search.Improve(min(turns/400, 30))
		}).prove(level)
	}
	search.Improve(math.MaxInt)
}
