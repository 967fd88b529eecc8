//go:build slow

package builtin_test

import (
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func TestSlowTwoDiscrepanciesEqualTheReference(t *testing.T) {
	eachPublished(t, sampleStep(29), func(t *testing.T, in *problem.Instance, reference references) {
		Equal(t, "lds", solve(t, solver.Job{Instance: in, Solver: "lds"}).Objective, reference("lds2"))
	})
}

func renumbered(t testing.TB, in *problem.Instance, order []int) *problem.Instance {
	return edited(t, in, func(d *problem.Data) {
		d.Header = nil
		for job, old := range order {
			d.Processing[job] = in.Processing()[old]
			d.Weights[job] = in.Weights()[old]
			d.Due[job] = in.Due()[old]
			d.Setups[job] = in.SetupsAfter(problem.Start)[old]
			for next, oldNext := range order {
				d.Setups[(job+1)*len(order)+next] = in.SetupsAfter(old)[oldNext]
			}
		}
	})
}

func TestSlowExactProvesThePublishedOptimaWithJobsRenumbered(t *testing.T) {
	eachPublished(t, sampleStep(3), func(t *testing.T, in *problem.Instance, reference references) {
		in = renumbered(t, in, random.New(uint64(reference("instance"))).Perm(in.Size()))
		budget := solver.Budget{Iterations: 5_000_000}
		result := solve(t, solver.Job{Instance: in, Solver: "exact", Seed: 11, Budget: budget})
		Equal(t, "objective", result.Objective, reference("optimum"))
		Equal(t, "bound", result.Bound, reference("optimum"))
	})
}

// The catalogue's optima for these are wtgrid's own, so they are proved again here, with the jobs in another order.
func TestSlowExactProvesTheOptimaOfRubinAndGagne(t *testing.T) {
	entries := benchmark.RubinGagne.Entries()
	for i := 0; i < len(entries); i += sampleStep(7) {
		in := Published(t, "rubin-gagne/"+strings.ToUpper(entries[i].Name())+".TXT")[0]
		in = renumbered(t, in, random.New(1).Perm(in.Size()))
		result := solve(
			t,
			solver.Job{Instance: in, Solver: "exact", Seed: 11, Budget: solver.Budget{Iterations: 5_000_000}},
		)
		Equal(
			t,
			entries[i].Name(),
			[2]int64{result.Objective, result.Bound},
			[2]int64{entries[i].Value, entries[i].Value},
		)
	}
}
