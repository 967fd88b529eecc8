package format_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func TestBareNumbersAreReadInEachUsualLayout(t *testing.T) {
	const want, setups = "p 4 3 | w 2 1 | d 6 5", " | s 0 0 0 4 7 0"
	const weightFirst, dueFirst = "taken as processing,weight,due;", "taken as processing,due,weight;"
	checkReadings(t, []reading{
		{text: "4,2,6\n3,1,5", want: want, warning: weightFirst},
		{text: "2\n4 6 2\n3 5 1", want: want, warning: dueFirst},
		{text: "2\n4\t2  6 # the first\n3 1 5", want: want, warning: weightFirst},
		{text: "1;4;2;6\n2;3;1;5", want: want, warning: "taken as job,processing,weight,due"},
		{text: "4 6\n3 5", want: "p 4 3 | d 6 5", warning: "taken as processing,due;"},
		{text: "# due weight processing\n6 2 4\n5 1 3", want: want},
		{text: "6 2 9 4\n5 1 9 3", options: options{Columns: "due,weight,-,processing"}, want: want},
		{text: "4,2,6,1\n3,1,5,0", refusal: "say what the 4 columns are"},
		{text: "# p w d\n4 2 6\n3 1 5\n1 1 9", want: "p 4 3 1 | w 2 1 1 | d 6 5 9"},
		{
			text:    "1 2 3\n4 5 6\n7 8 9",
			options: options{Columns: "p,w,d"},
			want:    "p 1 2 3 | w 4 5 6 | d 7 8 9",
			warning: "if each is a job",
		},
		{text: "# processing (min) due (h)\n30 1\n45 2\n1 3\n2 4", want: "p 30 45 1 2 | d 60 120 180 240"},
		{text: "4 2 6\n3 1 5\n0 4\n7 0", want: want + setups, warning: weightFirst},
		{text: "4 6\n3 5\n\n0 4\n7 0", want: "p 4 3 | d 6 5" + setups, warning: "processing,due"},
		{
			text:    "1,5 2 10\n2,5 1 20",
			options: options{Decimal: ",", Columns: "p,w,d"},
			want:    "p 1.5 2.5 | w 2 1 | d 10 20",
		},
		{text: "4 3\n2 1\n6 5", want: want, warning: "3 lists of 2 numbers"},
		{text: "4 3\n6 5\n2 1", options: options{Columns: "processing,due,weight"}, want: want},

		{text: "2\n4 3\n6 5\n2 1\n0 4\n7 0", want: want + setups, warning: dueFirst},
		{text: "2 4 3 6 5 2 1 0 4 7 0", refusal: "--columns"},
		{text: "2\n4 3 2 1 6 5\n1 2\n0 4\n7 0", want: want + " | s 1 2 0 4 7 0", warning: weightFirst},
		{text: "2\n4 3\n6 5\n2 1\n0 1 2\n9 0 4\n9 7 0", want: want + " | s 1 2 0 4 7 0", warning: dueFirst},
		{text: "2\n4 6 2\n3 5 1\n0 4\n7 0", want: want + setups, warning: dueFirst},
		{text: "2\n4 3\n6 5\n2 1\n8 4\n7 9", want: want + setups, warning: "ignoring the diagonal"},
		{text: "2 0 0 PROB.txt L L N\n4 3\n-6 5\n1 2\n0\n4 7 0", want: "p 4 3 | d -6 5 | s 1 2 0 4 7 0"},
		{
			text:    "2\n4 3\n6 5\n1 2\n0 4\n7 0",
			options: options{Columns: "processing,due"},
			want:    "p 4 3 | d 6 5 | s 1 2 0 4 7 0",
		},

		{text: "4\n4 6 2\n3 5 1", refusal: "do not make the 4 jobs that the first announces"},
		{text: "2 0 0\n4 3\n6 5\n1 2\n0 4\n7", refusal: "Is the file cut off?"},
		{text: "4 3 6 5 2 1", options: options{Jobs: 2, Columns: "processing,due,weight"}, want: want},
	})
}

func TestALinePerJobIsNotTakenForOneOfORLibrarysFiles(t *testing.T) {
	Equal(t, "jobs", Must(parse(strings.Repeat("5 2 90\n", 5000), options{}))(t).Size(), 5000)
}

func TestASecondFileMayHoldABareMatrix(t *testing.T) {
	const jobs = "p 4 3 | w 2 1 | d 6 5"
	var readings []reading
	for text, r := range map[string]reading{
		"0,4\n7,0":      {want: jobs + " | s 0 0 0 4 7 0"},
		"1 2\n0 4\n7 0": {want: jobs + " | s 1 2 0 4 7 0"},
		"0,1\n0,4\n7,0": {want: jobs + " | s 0 0 0 4 7 0", warning: "taken as a header"},
		"0,4,1\n7,0,1":  {refusal: "found no setups"},
	} {
		r.text, r.options.Setups = jobsCSV, filepath.Join(t.TempDir(), "setups.csv")
		Check(t, os.WriteFile(r.options.Setups, []byte(text), 0o600))
		readings = append(readings, r)
	}
	checkReadings(t, readings)
}

func TestJSONIsReadByObjectsColumnsOrRows(t *testing.T) {
	const want, setups = "p 4 3 | w 2 1 | d 6 5", " | s 0 0 0 4 7 0"
	const columns = `"processing_times": [4, 3], "weights": [2, 1], "due_dates": [6, 5]`
	checkReadings(t, []reading{
		{text: `{"n": 2, ` + columns + `, "setup_times": [[0, 4], [7, 0]]}`, want: want + setups},
		{text: `{"jobs": {` + columns + `}}`, want: want},
		{text: `{"jobs": ["A", "B"], ` + columns + `, "setups": {"A": {"B": 4}, "B": {"A": 7}}}`, want: want + setups},
		{text: `{"p": {"0": 4, "1": 3}, "w": {"0": 2, "1": 1}, "d": {"0": 6, "1": 5}}`, want: want},
		{
			text:    `{"jobs": {"A": {"p": 4, "w": 2, "d": 6}, "B": {"p": 3, "d": 5}}}`,
			want:    want,
			warning: "1 job without a weight",
		},
		{text: `{"jobs": [[4, 2, 6], [3, 1, 5]]}`, options: options{Columns: "processing,weight,due"}, want: want},
		{text: `{"jobs": [[4, 2, 6], [3, 1, 5]]}`, refusal: "--columns"},
		{text: `{"time_unit": "hours", ` + columns + `, "setups_min": [[0, 240], [420, 0]]}`, want: want + setups},
		{text: `{"p": [1.234], "d": ["1.234"]}`, options: options{Decimal: ","}, want: "p 1.234 | d 1234"},
		{text: `{"jobs": [{"p": 4, "d": 6}, {"p": 3, "d": 5}], "weights": [2, 1]}`, want: want},
		{text: `{"note": "p in minutes, d in hours", "p": [30], "d": [1]}`, want: "p 30 | d 60"},
		{
			text: `{"time_unit": "h", "setup_unit": "min", "p": [1, 1], "d": [2, 2], "s": [[0, 30], [6, 0]]}`,
			want: "p 1 1 | d 2 2 | s 0 0 0 0.5 0.1 0",
		},
		{text: `[{"p": 4, "d": 6, "setups": {"1": 4}}, {"p": 3, "d": 5}]`, refusal: "is not a number"},
		{text: `{"n": 3, ` + columns + `}`, refusal: `"n" is 3, but there are 2 jobs`},
		{text: `{"p": [4, 3], "d": [6]}`, refusal: `"d" has 1 value, but there are 2 jobs`},
		{text: `{` + columns + `, "gaps": [[0, 4], [7, 0]]}`, refusal: `--columns "-=gaps"`},
		{text: `{` + columns + `, "gaps": [[0, 4], [7, 0]]}`, options: options{Columns: "-=gaps"}, want: want},
		{
			text:    `{` + columns + `, "gaps": [[0, 4], [7, 0]]}`,
			options: options{Columns: "setup=gaps"},
			want:    want + setups,
		},
	})
}
