package exact

import (
	"cmp"
	"math"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
)

var memoryParam = solver.SizeParam("memory", 2<<30, 1<<20, "the most that the proof may use")

const firstKicksPerJob = 2

// Definitions returns exact and auto.
func Definitions() []solver.Definition {
	const iteration = "one step of ils, or about 0.1 ms of the proof, counted in work"
	kicks := solver.IntParam("kicks", firstKicksPerJob, 0, 1_000_000, "kicks of ils per job before the proof starts")
	return []solver.Definition{{
		Name:          "exact",
		Summary:       "Lagrangian bound and tree search; ends with a proof, or with a lower bound",
		Iteration:     iteration,
		Revision:      4,
		Parallel:      true,
		Releases:      true,
		Params:        []solver.Param{memoryParam, kicks},
		DefaultBudget: solver.Budget{Time: 10 * time.Minute},
		Solver:        ils.WithSearch(exact),
	}, {
		Name:          "auto",
		Summary:       "the best use of any budget: ils and exact in turns; ends early on a proof",
		Iteration:     iteration,
		Revision:      4,
		Parallel:      true,
		Releases:      true,
		Params:        []solver.Param{memoryParam},
		DefaultBudget: solver.Budget{Time: 10 * time.Second},
		Solver:        solver.Func(autoOnAllThreads),
	}}
}

// The search's shares in auto are at most three times those in exact,
// so auto proves what exact does in a third of the budget.
var (
	exactShares = sharing{eager: 0.5, idle: 0.1, allowance: 1}
	autoShares  = sharing{eager: 1, idle: 0.3, allowance: 0.1}
)

func exact(run *solver.Run, search *ils.Search, level simd.Level) {
	n := run.Instance().Size()
	obstacle := newAttempt(run, exactShares, level).carryOut(search, run.Int("kicks")*n)
	// If the proof has given up, a better sequence is the one way left to narrow the gap.
	// At 1,000 jobs this takes about a minute.
	search.Improve(4 * n * n)
	explain(run, obstacle)
}

func auto(run *solver.Run, search *ils.Search, level simd.Level) {
	obstacle := newAttempt(run, autoShares, level).carryOut(search, firstKicksPerJob*run.Instance().Size())
	search.Improve(math.MaxInt)
	explain(run, obstacle)
}

// autoOnAllThreads keeps the other threads searching while the first tries the proof. Under a budget
// that counts, a proof could not end their shares early, so there the search and the proof take turns.
func autoOnAllThreads(run *solver.Run) error {
	counts := run.Budget().Iterations > 0 || run.Budget().Evaluations > 0
	if run.Threads() == 1 || counts || run.Instance().Size() > smallJobs || run.Stopped() {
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
	if run.Optimal() {
		run.Note("")
	}
	return cmp.Or(errs...)
}

// explain says why there is no proof. An obstacle of "" means that the proof went on as long as the run.
func explain(run *solver.Run, obstacle string) {
	switch {
	case run.Optimal():
	case obstacle != "":
		run.Note("no proof: " + obstacle)
	case run.Progress() >= 1:
		run.Note("no proof: the budget ended")
	default:
		run.Note("no proof: the run was stopped")
	}
}
