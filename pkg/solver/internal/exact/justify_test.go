package exact

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/certificate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
)

// certify returns the result of a job whose certificate holds.
func certify(t *testing.T, job solver.Job) solver.Result {
	job.Certify = true
	result := Must(solver.Solve(t.Context(), job))(t)
	claim := certificate.Claim{Sequence: result.Sequence, Objective: result.Objective, Bound: result.Certified}
	var text bytes.Buffer
	Check(t, certificate.Write(&text, job.Instance, claim, result.Reasons))
	if _, err := certificate.Verify(t.Context(), job.Instance, &text, 1<<30); err != nil {
		t.Fatalf("%s: %v, for a bound of %d in\n%.2000s", job.Solver, err, claim.Bound, result.Reasons)
	}
	return result
}

func smallInstance(t *testing.T, seed uint64) *problem.Instance {
	source := random.New(seed)
	switch seed % 20 {
	case 0:
		return Generated(t, 8+source.IntN(4), 0.1+0.8*source.Float64(), source.Float64(), 2*source.Float64(), seed)
	case 1, 2, 3:
		return Awkward(t, source, 1+source.IntN(9))
	}
	return Tied(t, source, 3+source.IntN(6))
}

func checkCertificates(t *testing.T, seed uint64) {
	in := smallInstance(t, seed)
	optimum := Optimum(in)
	params := map[string]string{"memory": "32MiB"}
	whole := certify(t, solver.Job{Instance: in, Solver: "exact", Seed: seed, Params: params})
	Equal(t, "certified bound", whole.Certified, optimum)

	if seed%4 != 0 {
		params["optimum"] = strconv.FormatInt(optimum, 10)
	}
	for name := range methods {
		result := certify(t, solver.Job{Instance: in, Solver: name, Seed: seed, Params: params})
		if strings.HasPrefix(string(result.Reasons), "order") {
			Equal(t, name+"'s certified bound", result.Certified, optimum)
		}
	}
}

func TestTheCheckerFollowsEachMethodsProof(t *testing.T) { Trials(t, 600, checkCertificates) }

func TestWhereverARunEndsItsBoundIsCertified(t *testing.T) {
	Trials(t, 24, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Generated(t, 20+source.IntN(15), 0.3+0.6*source.Float64(), source.Float64(), source.Float64(), seed)
		job := solver.Job{Instance: in, Solver: []string{"exact", "auto"}[seed%2], Seed: seed}
		job.Threads = 1 + source.IntN(2)
		job.Budget.Iterations = 1 << (1 + seed/2)
		result := certify(t, job)
		Equal(t, "certified bound", result.Certified, result.Bound)
	})
}

func TestAProofThatCannotUseTheGraphIsCertified(t *testing.T) {
	data := Generated(t, 18, 0.6, 0.25, 0.75, 1).Data()
	little := map[string]string{"memory": "1MiB"}
	result := certify(t, solver.Job{Instance: Must(problem.New(data))(t), Solver: "exact", Params: little})
	Equal(t, "certified bound, in little memory", result.Certified, result.Bound)

	data.Processing, data.Setups = slices.Clone(data.Processing), slices.Clone(data.Setups)
	data.Processing[0], data.Setups[0] = 0, 0
	result = certify(t, solver.Job{Instance: Must(problem.New(data))(t), Solver: "exact"})
	Equal(t, "certified bound, with a job that takes no time", result.Certified, result.Objective)
}

func TestTheBoundForAnySizeIsCertified(t *testing.T) {
	Trials(t, 200, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		in := Awkward(t, source, 1+source.IntN(60))
		run := solver.Job{Instance: in, Solver: "any-size", Seed: seed}
		result := certify(t, run)
		Equal(t, "certified bound", result.Certified, result.Bound)
	})
}

func init() {
	solver.Register(solver.Definition{Name: "any-size", Solver: solver.Func(func(run *solver.Run) error {
		in := run.Instance()
		sequence := run.Rand().Perm(in.Size())
		run.Offer(sequence, in.Evaluate(sequence))
		a := newAttempt(run, exactShares, simd.Supported())
		a.boundAtOnce(fluid.Solve(in, 0, func(int) bool { return true }))
		a.resume()
		a.boundWithSetups(trialMemory)
		return nil
	})})
}
