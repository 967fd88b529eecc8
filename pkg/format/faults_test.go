package format_test

import (
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
)

// fault is a file, and part of the error for it, which names the line and the cause.
type fault struct{ text, want string }

func checkFaults(t *testing.T, faults []fault) {
	t.Helper()
	for _, f := range faults {
		_, err := parse(f.text, format.Options{})
		Fails(t, err, f.want)
	}
}

func edit(text, old, replacement string) string { return strings.Replace(text, old, replacement, 1) }

func TestFaultsOfAnyFile(t *testing.T) {
	checkFaults(t, []fault{
		{text: "", want: "f: the file is empty"},
		{text: "\x00\x01\x02", want: "f: this is not a text file"},
		{text: "Dear reader,\nhi", want: "f: this is no instance file"},
		{text: "1 2 3\n4 5\n", want: "f:2: 5 numbers on 2 lines without a header"},
	})
}

func TestFaultsOfTheBenchmarksFormat(t *testing.T) {
	checkFaults(t, []fault{
		{text: asBenchmark[:len(asBenchmark)-30], want: "f:17: the file is cut off"},
		{
			text: edit(asBenchmark, "Size: 2", "Size: 1000000000"),
			want: "f:2: 1000000000 jobs are more than the limit of 8000",
		},
		{
			text: edit(asBenchmark, "Size: 2", "Size: 3"),
			want: "f:7: 2 processing times end here, but the problem size is 3",
		},
		{text: edit(asBenchmark, "\n3\n", "\n-3\n"), want: "f:6: the processing time -3 is negative"},
		{text: edit(asBenchmark, "0\t1\t4\n", ""), want: "f:17: the setup from 0 to 1 is missing"},
		{text: edit(asBenchmark, "0\t1\t4\n", "0\t1\t4\n0 1 5\n"), want: "f:17: the setup from 0 to 1 is given twice"},
		{text: edit(asBenchmark, "0\t1\t4", "0\t2\t4"), want: "f:16: there is no setup from 0 to 2"},
		{text: edit(asBenchmark, "\n6\n", "\n6x\n"), want: `f:11: "6x" is not a number`},
		{text: edit(asBenchmark, "\n4\n", "\n4000000000000000000\n"), want: "could overflow 64 bits"},
		{text: asBenchmark + asBenchmark, want: "f:19: there is more data"},
	})
}

func TestFaultsOfTables(t *testing.T) {
	checkFaults(t, []fault{
		{text: "job,processing\nA,1\n", want: `f:1: no column holds the due date; name one "due"`},
		{text: edit(jobsCSV, "weight", "wieght"), want: `f:1: unknown column "wieght"; did you mean "weight"?`},
		{text: edit(jobsCSV, "B,3", "A,3"), want: `f:3: job "A" is listed twice`},
		{text: edit(jobsCSV, "3,1,5", "3,,5"), want: "f:3: job B: the weight is missing"},
		{text: edit(jobsCSV, "3,1,5", "3,5,1,5"), want: "f:3: the row has 5 values"},
		{text: jobsCSV + "C", want: "f:4: job C: the processing time is missing"},
		{text: edit(jobsCSV, ",6", ",2026-01-05"), want: `f:2: job A: due date: "2026-01-05" is a calendar date`},
		{
			text: edit(jobsCSV, ",4,", ",0.33333333333,"),
			want: "f:2: job A: processing time: 0.33333333333 has more than 9 decimal places",
		},
		{
			text: "job,family,p,d\nA,x,1,1\nB,X,1,1\n\nfrom,to,setup\nstarrt,x,1\n",
			want: `f:6: unknown family "starrt"; did you mean "start"?`,
		},
		{text: "p;d\n1;1,200\n", want: `f:2: job 0: due date: "1,200" could be a fraction or thousands`},
		{text: jobsCSV + edit(listCSV, "A,B,4\n", ""), want: "f:4: the setup from A to B is missing"},
		{text: jobsCSV + edit(listCSV, "start,B,2\n", ""), want: "f:4: the setup from the start to B is missing"},
		{text: jobsCSV + listCSV + "A,B,5\n", want: "f:9: the setup from A to B is given twice"},
		{text: jobsCSV + edit(listCSV, "B,A,7", "B,AA,7"), want: `f:8: unknown job "AA"; did you mean "A"?`},
		{text: jobsCSV + edit(matrixCSV, "A,0,4", "A,0,-4"), want: "f:6: the setup from A to B is negative"},
		{text: jobsCSV + edit(matrixCSV, "A,0,4", "A,0"), want: "f:6: the setup from A to B is missing"},
		{text: "one,other,gap\nA,B,4\nB,A,7\n\n" + jobsCSV, want: "f:2: this row is in no table"},
		{text: "p,d\n" + strings.Repeat("1,1\n", 9000), want: "f:8002: there are more jobs than the limit"},
	})
}

func TestFaultsOfJSON(t *testing.T) {
	checkFaults(t, []fault{
		{text: jobsJSON + `"setups": [[0, 4], [7]]}`, want: "f:3: each row of setups must be a list of 2 numbers"},
		{text: jobsJSON + `"setusp": [[0, 4], [7, 0]]}`, want: `f:3: unknown key "setusp"; did you mean "setups"?`},
		{text: jobsJSON, want: "f:2: invalid JSON"},
		{
			text: edit(jobsJSON, `"due": 5`, `"due": 5, "due": 6`) + `"name": "x"}`,
			want: `f:2: key "due" is given twice`,
		},
		{text: "{\"jobs\":" + strings.Repeat("[", 100_000), want: "exceeded max depth"},
		{text: `[{"processing": 1, "due": 2},` + "\n{}]", want: "f:2: job 1: the processing time is missing"},
	})
}
