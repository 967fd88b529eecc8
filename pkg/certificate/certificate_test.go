package certificate_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/certificate"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	_ "github.com/wtgrid/wtgrid/pkg/solver/builtin"
)

const testMemory = 16 << 20

// threeJobs cost 14 in the order 0 1 2, and more in any other.
func threeJobs(t testing.TB) *problem.Instance {
	return Must(problem.New(problem.Data{
		Processing: []int64{2, 3, 4},
		Weights:    []int64{3, 2, 1},
		Due:        []int64{2, 4, 5},
		Setups:     []int64{0, 1, 1, 0, 1, 2, 3, 0, 5, 2, 2, 0},
	}))(t)
}

func write(t testing.TB, in *problem.Instance, claim certificate.Claim, reasons string) string {
	var text strings.Builder
	Check(t, certificate.Write(&text, in, claim, []byte(reasons)))
	return text.String()
}

func verify(t testing.TB, in *problem.Instance, text string) error {
	_, err := certificate.Verify(t.Context(), in, strings.NewReader(text), testMemory)
	return err
}

func solved(t testing.TB, in *problem.Instance, iterations int64) (certificate.Claim, string) {
	job := solver.Job{Instance: in, Solver: "exact", Certify: true, Budget: solver.Budget{Iterations: iterations}}
	result := Must(solver.Solve(t.Context(), job))(t)
	claim := certificate.Claim{Sequence: result.Sequence, Objective: result.Objective, Bound: result.Certified}
	return claim, string(result.Reasons)
}

func TestACertificateGivesItsClaim(t *testing.T) {
	in := Generated(t, 20, 0.6, 0.25, 0.75, 1)
	want, reasons := solved(t, in, 0)
	for _, lineEnd := range []string{"\n", "\r\n"} {
		text := strings.ReplaceAll(write(t, in, want, reasons), "\n", lineEnd)
		claim := Must(certificate.Verify(t.Context(), in, strings.NewReader(text), 1<<30))(t)
		Equal(t, "optimal", claim.Optimal(), true)
		Equal(t, "objective", claim.Objective, in.Evaluate(claim.Sequence))
		Equal(t, "bound", claim.Bound, want.Objective)
	}
}

func TestEveryChangedByteAndEveryCutIsRefused(t *testing.T) {
	in := threeJobs(t)
	claim, reasons := solved(t, in, 0)
	text := write(t, in, claim, reasons)
	Check(t, verify(t, in, text))
	for i := range len(text) {
		changed := []byte(text)
		changed[i] ^= 1
		Fails(t, verify(t, in, string(changed)))
		Fails(t, verify(t, in, text[:i]))
	}
	Fails(t, verify(t, in, text+"closed\n"), "altered or cut off")
}

func TestAnotherInstanceIsRefused(t *testing.T) {
	in := threeJobs(t)
	text := write(t, in, certificate.Claim{Sequence: []int{0, 1, 2}, Objective: 14}, "")
	Check(t, verify(t, in, text))

	data := in.Data()
	data.Due = []int64{2, 4, 6}
	Fails(t, verify(t, Must(problem.New(data))(t), text), "another instance")
	data.Release = []int64{0, 0, 1}
	Fails(t, verify(t, Must(problem.New(data))(t), text), "release dates")
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestAnEndlessFileIsRefused(t *testing.T) {
	_, err := certificate.Verify(t.Context(), threeJobs(t), endless{}, testMemory)
	Fails(t, err, "no certificate")
	started := io.MultiReader(strings.NewReader("wtgrid certificate 1\n"), endless{})
	_, err = certificate.Verify(t.Context(), threeJobs(t), started, testMemory)
	Fails(t, err, "larger than the limit")
}

func TestAWrongLineIsNamed(t *testing.T) {
	in := threeJobs(t)
	const paths = "order 0 1 2\nunits 1 1\n"
	const graph = paths + "grid 1 0 0 0\nscale 1 1\n"
	for reasons, want := range map[string]string{
		"":                                    "line 5: nothing justifies",
		"order 0 1\n":                         "line 6: job 2 may not be left out",
		"order 0 1 1\n":                       "line 6: job 1 is there twice",
		"order 0 1 3\n":                       "line 6: order takes whole numbers from 0 to 2",
		"order 0 1 2\nunits 2 1\n":            "line 7: the units do not divide",
		paths + "forward 1\n":                 "line 8: the search has more states",
		paths + "forward 99\nclosed\n":        "the proof has ended",
		paths + "grid 3 0 0 0\n":              "line 8: each job must take at least one tick",
		paths + "grid 1 0 0\n":                "line 8: grid takes 4 numbers, not 3",
		paths + "grid 1 0 0 0\nscale 1e3 1\n": `line 9: scale takes whole numbers`,
		paths + "grid 2 0 0 0\nscale 1 1\nbackward 99\n": "line 10: a backward search needs",
		graph:                                       `line 10: expected "closed"`,
		graph + "prices 0 0 0\nclosed\n":            "line 11: the prices do not show",
		graph + "remember 1\n":                      "line 10: remember takes",
		graph + "split 3 1\n":                       "line 10: a split needs one of the 3 jobs",
		graph + "split 0 5\nforward 99\n":           `line 12: expected "closed"`,
		graph + strings.Repeat("split 0 1\n", 1001): "at most 1000 deep",
		"tariff 1 1 4\nrates 1 2\n":                 "line 7: the rates must not rise",
		"tariff 1 1 4\nrates 2 1\n":                 "line 7: the tariff does not show",
		"tariff 4000000000000000000 1 4\n":          "line 6: the tariff's weights are too large",
	} {
		claim := certificate.Claim{Sequence: []int{0, 1, 2}, Objective: 14, Bound: 14}
		Fails(t, verify(t, in, write(t, in, claim, reasons)), want)
	}

	for want, claim := range map[string]certificate.Claim{
		"line 3:":                               {Sequence: []int{0, 1, 1}, Objective: 14},
		"line 4: the sequence costs 14, not 13": {Sequence: []int{0, 1, 2}, Objective: 13},
		"line 5: bound takes":                   {Sequence: []int{0, 1, 2}, Objective: 14, Bound: 15},
	} {
		Fails(t, verify(t, in, write(t, in, claim, "")), want)
	}
}

func TestACheckEndsWithItsMemoryOrItsContext(t *testing.T) {
	in := Generated(t, 20, 0.6, 0.25, 0.75, 1)
	claim, reasons := solved(t, in, 0)
	text := []byte(write(t, in, claim, reasons))
	_, err := certificate.Verify(t.Context(), in, bytes.NewReader(text), 100_000)
	Equal(t, "out of memory", errors.Is(err, certificate.ErrMemory), true)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = certificate.Verify(ended, in, bytes.NewReader(text), 1<<30)
	Equal(t, "cancelled", errors.Is(err, context.Canceled), true)
}
