package builtin_test

import (
	"fmt"
	"hash/crc32"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// Stores reuse results by revision, so a solver whose line changes here needs a
// new one. The same lines must come out on every architecture.
func TestResultsArePinnedByRevision(t *testing.T) {
	var lines strings.Builder
	eachSolver(t, Generated(t, 28, 0.6, 0.25, 0.75, 5), func(t *testing.T, job solver.Job) {
		job.Budget.Iterations = map[string]int64{"sa": 20_000, "sa-h": 20_000, "sa-r": 20_000, "exact": 5000, "auto": 5000}[job.Solver] + 50
		result := solve(t, job)
		fmt.Fprintf(&lines, "%s %v revision %d: objective %d, bound %d, %d iterations, %d evaluations, sequence %08x\n",
			job.Solver, job.Params, Must(solver.Lookup(job.Solver))(t).Revision, result.Objective, result.Bound, result.Iterations, result.Evaluations,
			crc32.ChecksumIEEE(fmt.Append(nil, result.Sequence)))
	})
	Golden(t, "testdata/results.txt", lines.String())
}
