// Package exact proves sequences optimal, and holds the two solvers that do:
// exact, which spends its budget on the proof, and auto, which shares it with
// local search.
package exact

import (
	"math"
	"time"

	"github.com/wtgrid/wtgrid/internal/simd"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/ils"
)

var memoryParam = solver.SizeParam("memory", 2<<30, 1<<20, "the most that the proof may use")

// Definitions returns exact and auto.
func Definitions() []solver.Definition {
	const iteration = "one kick and descent, one pass of the relaxation, or 1,024 states of the proof"
	return []solver.Definition{{
		Name: "exact", Summary: "Lagrangian bound and tree search; stops with a proof, or with a lower bound",
		Iteration: iteration, Revision: 1, DefaultBudget: solver.Budget{Time: 10 * time.Minute}, Solver: solver.Func(exact),
		Params: []solver.Param{
			memoryParam,
			solver.IntParam("kicks", 50, 0, 1_000_000, "kicks of local search per job before the proof starts"),
		},
	}, {
		Name: "auto", Summary: "the best use of any budget: ils and exact together; stops early on a proof",
		Iteration: iteration, Revision: 1, DefaultBudget: solver.Budget{Time: 10 * time.Second}, Solver: solver.Func(auto),
		Params: []solver.Param{memoryParam},
	}}
}

func exact(run *solver.Run) error {
	search, err := ils.New(run)
	if err != nil || !search.Improve(run.Int("kicks")*run.Instance().Size()) {
		return err
	}
	level, err := simd.Choose()
	if obstacle := newProver(run, search, 0).prove(level); obstacle != "" {
		run.Note("no proof: " + obstacle)
	}
	return err
}

func auto(run *solver.Run) error {
	search, err := ils.New(run)
	if err != nil || !search.Improve(100*run.Instance().Size()) {
		return err
	}
	level, err := simd.Choose()
	newProver(run, search, 10).prove(level)
	search.Improve(math.MaxInt)
	return err
}
