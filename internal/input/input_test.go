package input

import (
	"errors"
	"fmt"
	"os"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/blame"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func write(t *testing.T, path, content string) { Check(t, os.WriteFile(path, []byte(content), 0o600)) }

func TestSequencesAreNumbersOrElseNames(t *testing.T) {
	named := func(names ...string) *problem.Instance {
		zeros := make([]int64, 3)
		return Must(problem.New(problem.Data{Processing: zeros, Weights: zeros, Due: zeros, JobNames: names}))(t)
	}
	for _, c := range []struct {
		in         *problem.Instance
		text, want string
		first      int
	}{
		{in: named(), text: "[2; 0\n1]", want: "[2 0 1]"},
		{in: named(), text: "2 0 x", want: `"x" is not a job's number`},
		{in: named("a b", "c", "d"), text: "d, a b ,c", want: "[2 0 1]"},
		{in: named("a b", "c", "d"), text: "d, ab, c", want: `unknown job "ab"`},
		{in: named("a", "c", "d"), text: "d d c", want: "job d appears twice"},
		{in: named("a", "c", "d"), text: "1 2 3", want: "from 0 to 2; give --numbered-from 1"},
		{in: named(), text: "3 1 2", first: 1, want: "[2 0 1]"},
		{in: named(), text: "2 0 1", first: 1, want: "there is no job 0"},
		{in: named(), text: "2 4 1", first: 1, want: "there is no job 4: jobs go from 1 to 3"},
		{in: named(), text: "3 3 1", first: 1, want: "job 3 appears twice"},
		{in: named(), text: "3 1", first: 1, want: "the sequence has 2 jobs"},
		{in: named("a", "c", "d"), text: "d a c", first: 1, want: "[2 0 1]"},
		{in: named("1", "2", "3"), text: "3 1 2", want: "[2 0 1]"},
		{in: named("2", "1", "0"), text: "2 0 1", want: "[2 0 1]"},
	} {
		sequence, err := Sequence(c.in, c.text, c.first)
		Contains(t, fmt.Sprint(sequence, err), c.want)
	}
}

func TestAFileComesBeforeANameAndIndexPicksWithinIt(t *testing.T) {
	t.Chdir(t.TempDir())
	const name = "gen_n8_t0.6_r0.25_e0.75_s1_2"
	Equal(t, "jobs by name", Must(Reader{}.Instance(t.Context(), name))(t).Size(), 8)

	write(t, name, "1 2\n1 1\n0 0\n3 4\n1 1\n0 0\n")
	reader := Reader{Options: format.Options{Jobs: 2}}
	_, err := reader.Instance(t.Context(), name)
	Fails(t, err, "holds 2 instances; choose one with --index")
	Equal(t, "the user's fault", errors.Is(err, blame.ErrInput), true)
	reader.Index = 2
	Equal(t, "the second", Must(reader.Instance(t.Context(), name))(t).Processing()[0], 3)
}

func TestAMisspeltGeneratedNameIsShownThePattern(t *testing.T) {
	_, err := Reader{}.Instance(t.Context(), "gen_n20_t0.50_r0.5_s1_1")
	Fails(t, err, "names like gen_n60_t0.6_r0.25_e0.25_s1_1")
}

func TestClaimsAreFoundByTheirHeadings(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "jobs.csv", "p,w,d\n2.5,1,1\n1,4,2\n")
	write(t, "claims.csv", "My results\nCost;File;Solution\n7.50;jobs;0 1\n\n2;jobs.csv;1 0\n0;jobs;1 1\n")
	var got string
	for _, claim := range Must(Reader{}.CheckClaims(t.Context(), "claims.csv", ""))(t) {
		got += fmt.Sprintln(claim.Line, claim.Holds(), claim.Actual, claim.Invalid)
	}
	Equal(t, "claims", got, "3 true 7.5 <nil>\n5 false 2.5 <nil>\n6 false 0 job 1 appears twice\n")

	for content, want := range map[string]string{
		"instance,sequence,objective\n": "claims.csv: there are no claims",
		"jobs,0 1,7.5\njobs,0 1\n":      "claims.csv:2: expected an instance, a sequence and its objective",
		"jobs,0 1,much\n":               `claims.csv:1: objective: "much" is not a number`,
		"gone,0 1,1\n":                  "claims.csv:1: gone: no such file",
	} {
		write(t, "claims.csv", content)
		_, err := Reader{}.CheckClaims(t.Context(), "claims.csv", "")
		Fails(t, err, want)
		Equal(t, "the user's fault", errors.Is(err, blame.ErrInput), true)
	}
}
