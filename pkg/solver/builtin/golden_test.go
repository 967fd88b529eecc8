package builtin_test

import (
	"fmt"
	"hash/crc32"
	"maps"
	"slices"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// Stores reuse results by revision, so a solver whose line changes here needs a
// new one. The same lines must come out on every architecture.
func TestResultsArePinnedByRevision(t *testing.T) {
	var lines strings.Builder
	extraIterations := map[string]int64{"sa": 20_000, "sa-h": 20_000, "sa-r": 20_000, "exact": 5000, "auto": 5000}
	pin := func(t *testing.T, job solver.Job) {
		job.Budget.Iterations = 50 + extraIterations[job.Solver]
		revision := Must(solver.Lookup(job.Solver))(t).Revision
		fmt.Fprintf(&lines, "%s %v revision %d: %s\n", job.Solver, job.Params, revision, fingerprint(solve(t, job)))
	}
	in := Generated(t, 28, 0.6, 0.25, 0.75, 5)
	eachSolver(t, in, pin)
	Golden(t, "testdata/results.txt", lines.String())

	lines.Reset()
	released := edited(t, in, func(d *problem.Data) {
		for job := range d.Due {
			d.Release = append(d.Release, int64(job*job*37%1500))
		}
	})
	eachSolver(t, released, func(t *testing.T, job solver.Job) {
		if job.Instance.HasReleases() {
			pin(t, job)
		}
	})
	Golden(t, "testdata/releases.txt", lines.String())
}

// The solvers above see one small instance, on which ils takes only one of its paths.
func TestEverySearchIsPinnedByRevision(t *testing.T) {
	var lines strings.Builder
	instances := oneOfEachSearch(t)
	revision := Must(solver.Lookup("ils"))(t).Revision
	for _, name := range slices.Sorted(maps.Keys(instances)) {
		for threads := 1; threads <= 2; threads++ {
			job := solver.Job{Instance: instances[name], Solver: "ils", Threads: threads}
			job.Budget.Iterations = 3000
			result := solve(t, job)
			fmt.Fprintf(&lines, "%s, %d threads, revision %d: %s\n", name, threads, revision, fingerprint(result))
		}
	}
	Golden(t, "testdata/searches.txt", lines.String())
}

func fingerprint(result solver.Result) string {
	sequence := crc32.ChecksumIEEE(fmt.Append(nil, result.Sequence))
	return fmt.Sprintf("objective %d, bound %d, %d iterations, %d evaluations, sequence %08x",
		result.Objective, result.Bound, result.Iterations, result.Evaluations, sequence)
}
