//go:build slow

package builtin_test

import (
	"bytes"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/certificate"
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
		budget := solver.Budget{Iterations: 5_000_000}
		result := solve(t, solver.Job{Instance: in, Solver: "exact", Seed: 11, Budget: budget})
		Equal(t, entries[i].Name()+"'s objective", result.Objective, entries[i].Value)
		Equal(t, entries[i].Name()+"'s bound", result.Bound, entries[i].Value)
	}
}

// verifiedBound returns that of exact's certificate.
func verifiedBound(t *testing.T, in *problem.Instance) int64 {
	budget := solver.Budget{Iterations: 5_000_000}
	result := solve(t, solver.Job{Instance: in, Solver: "exact", Seed: 2, Budget: budget, Certify: true})
	claim := certificate.Claim{Sequence: result.Sequence, Objective: result.Objective, Bound: result.Certified}
	var text bytes.Buffer
	Check(t, certificate.Write(&text, in, claim, result.Reasons))
	return Must(certificate.Verify(t.Context(), in, &text, 2<<30))(t).Bound
}

func TestSlowThePublishedOptimaHaveCertificates(t *testing.T) {
	eachPublished(t, sampleStep(13), func(t *testing.T, in *problem.Instance, reference references) {
		Equal(t, "bound", verifiedBound(t, in), reference("optimum"))
	})
}

func TestSlowTheOptimaOfRubinAndGagneHaveCertificates(t *testing.T) {
	entries := benchmark.RubinGagne.Entries()
	for i := 0; i < len(entries); i += sampleStep(13) {
		in := Published(t, "rubin-gagne/"+strings.ToUpper(entries[i].Name())+".TXT")[0]
		Equal(t, entries[i].Name(), verifiedBound(t, in), entries[i].Value)
	}
}
