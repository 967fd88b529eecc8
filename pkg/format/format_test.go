package format_test

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func Example() {
	instances, err := format.Parse("jobs.csv", []byte("Job;Duration;Deadline\nred;2,5;2\nblue;4;5\n"), format.Options{})
	if err != nil {
		panic(err)
	}
	if err := format.Write(os.Stdout, instances[0], format.CSV); err != nil {
		panic(err)
	}
	// Output:
	// job,processing,weight,due
	// red,2.5,1,2
	// blue,4,1,5
}

// These all hold the same two jobs.
const (
	twoJobs     = "[4 3] [2 1] [6 5] [1 2 0 4 7 0]"
	jobsCSV     = "job,processing,weight,due\nA,4,2,6\nB,3,1,5\n"
	matrixCSV   = "from,A,B\nstart,1,2\nA,0,4\nB,7,0\n"
	listCSV     = "from,to,setup\nstart,A,1\nstart,B,2\nA,B,4\nB,A,7\n"
	jobsJSON    = `{"jobs": [{"name": "A", "processing": 4, "weight": 2, "due": 6},` + "\n" + `{"name": "B", "processing": 3, "due": 5}],` + "\n"
	asBenchmark = "Problem Instance: 1\nProblem Size: 2\nBegin Problem Specification\nProcess Times:\n4\n3\nWeights:\n2\n1\nDuedates:\n6\n5\n" +
		"Setup Times:\n-1\t0\t1\n-1\t1\t2\n0\t1\t4\n1\t0\t7\nEnd Problem Specification\n"
)

func numbers(in *problem.Instance) string {
	d := in.Data()
	return fmt.Sprint(d.Processing, d.Weights, d.Due, d.Setups)
}

func parse(text string, options format.Options) (*problem.Instance, error) {
	instances, err := format.Parse("f", []byte(text), options)
	if err != nil {
		return nil, err
	}
	return instances[0], nil
}

func TestEveryLayoutAndSpellingGivesTheSameInstance(t *testing.T) {
	layouts := []string{
		asBenchmark, strings.NewReplacer("Duedates", "Due dates", "\t", "  ", "Weights:", "// a comment\n\nWeights:", "\n4\n", "\n4.0 # four\n").Replace(asBenchmark),
		jobsCSV + "\n" + matrixCSV, jobsCSV + listCSV, listCSV + "\n" + jobsCSV,
		"Week 12\n\n# by the planner\n" + jobsCSV + "Total,7,,\n,,,\nChangeovers\n" + strings.NewReplacer("from", "", "A,0", "a,-", "7,0", "7,").Replace(matrixCSV) + "\nprinted today\n",
		"sep=;\n" + strings.ReplaceAll(jobsCSV+matrixCSV, ",", ";"), strings.ReplaceAll(jobsCSV+listCSV, ",", "\t"), strings.ReplaceAll(jobsCSV+listCSV, ",", "   "),
		"Due Date, Job Name, Priority, Processing time (min), Customer\n6, A, 2, 4.0, X\n5, \"B\", 1, 3e0, Y\n" + listCSV,
		"job,processing,weight,due,A,B\nA,4,2,6,0,4\nB,3,1,5,7,0\n",
		"job,family,processing,weight,due\nA,red,4,2,6\nB,blue,3,1,5\n\nfrom/to,red,green,blue\nstart,1,9,2\nred,,9,4\ngreen,9,0,9\nblue,7,9,0\n",
		"// a comment\n" + jobsJSON + `"first_setups": [1, 2], "setups": [[0, 4], [7, null]]}`, jobsJSON + `"Setups": [[1, 2], [0, "4"], [7.0, 0]]}`,
		jobsJSON + `"setups": [{"from": "start", "to": "A", "setup": 1}, {"from": -1, "to": "B", "setup": 2}, {"to": "B", "from": "A", "setup": 4}, {"from": "B", "to": "A", "setup": 7}]}`,
	}
	spellings := map[string]func(string) string{
		"as is": strings.Clone, "upper case": func(s string) string {
			return strings.NewReplacer("NULL", "null", "SEP=", "sep=").Replace(strings.ToUpper(s))
		},
		"mark and CRLF": func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"CR":            func(s string) string { return strings.ReplaceAll(s, "\n", "\r") },
		"no last end":   strings.TrimSpace,
		"UTF-16": func(s string) string {
			return Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(s))(t)
		},
		"bare UTF-16": func(s string) string {
			return Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(s))(t)
		},
	}
	for i, layout := range layouts {
		want := twoJobs
		if strings.Contains(layout, "due,A,B") {
			want = strings.Replace(want, "[1 2 0", "[0 0 0", 1)
		}
		for name, respell := range spellings {
			if in, err := parse(respell(layout), format.Options{}); err != nil {
				t.Errorf("layout %d, %s: %v", i, name, err)
			} else {
				Equal(t, fmt.Sprintf("layout %d, %s", i, name), numbers(in), want)
			}
		}
	}
}

func TestUnitsAreKeptExactly(t *testing.T) {
	for _, c := range []struct {
		text    string
		options format.Options
		want    string
	}{
		{"p,w,d\n0.1,0.5,1\n0.25,2,-3\n", format.Options{}, "[10 25] [5 20] [100 -300] [] 2 1"},
		{"p;d\n1,5;1.200\n", format.Options{}, "[15] [1] [12000] [] 1 0"},
		{"p;d\n1;1.200\n", format.Options{Decimal: "."}, "[10] [1] [12] [] 1 0"},
		{"p,d\n1.200,\"1,234.5\"\n", format.Options{}, "[12] [1] [12345] [] 1 0"},
		{"p;d\n1;1 200\n", format.Options{}, "[1] [1] [1200] [] 0 0"},
		{"duration (min),due (h)\n30,1.5\n", format.Options{}, "[30] [1] [90] [] 0 0"},
		{"p,due\n2,2026-01-06 09:30\n", format.Options{Unit: "h", Start: "2026-01-05 08:00"}, "[20] [1] [255] [] 1 0"},
		{"1 2\n3 4\n5 6\n", format.Options{}, "[1 2] [3 4] [5 6] [] 0 0"},
		{"1 2 3\n4 5 6\n", format.Options{Jobs: 2}, "[1 2] [3 4] [5 6] [] 0 0"},
	} {
		in := Must(parse(c.text, c.options))(t)
		Equal(t, c.text, fmt.Sprintf("%s %d %d", numbers(in), in.Data().TimeDecimals, in.Data().WeightDecimals), c.want)
	}
}

func TestFaultsNameTheLineAndTheCause(t *testing.T) {
	edit := func(text, old, replacement string) string { return strings.Replace(text, old, replacement, 1) }
	for text, want := range map[string]string{
		"":                 "f: the file is empty",
		"\x00\x01\x02":     "f: this is not a text file",
		"Dear reader,\nhi": "f: this is no instance file",
		"1 2 3\n4 5\n":     "f:2: 5 numbers without a header",

		asBenchmark[:len(asBenchmark)-30]:                     "f:17: the file is cut off",
		edit(asBenchmark, "Size: 2", "Size: 1000000000"):      "f:2: 1000000000 jobs are more than the limit of 8000",
		edit(asBenchmark, "Size: 2", "Size: 3"):               "f:7: 2 processing times end here, but the problem size is 3",
		edit(asBenchmark, "\n3\n", "\n-3\n"):                  "f:6: the processing time -3 is negative",
		edit(asBenchmark, "0\t1\t4\n", ""):                    "f:17: the setup from 0 to 1 is missing",
		edit(asBenchmark, "0\t1\t4\n", "0\t1\t4\n0 1 5\n"):    "f:17: the setup from 0 to 1 is given twice",
		edit(asBenchmark, "0\t1\t4", "0\t2\t4"):               "f:16: there is no setup from 0 to 2",
		edit(asBenchmark, "\n6\n", "\n6x\n"):                  `f:11: "6x" is not a number`,
		edit(asBenchmark, "\n4\n", "\n4000000000000000000\n"): "could overflow 64 bits",
		asBenchmark + asBenchmark:                             "f:19: there is more data",

		"job,processing\nA,1\n":                                           `f:1: no column holds the due date; name one "due"`,
		edit(jobsCSV, "weight", "wieght"):                                 `f:1: unknown column "wieght"; did you mean "weight"?`,
		edit(jobsCSV, "weight", "deadline"):                               "f:1: both",
		edit(jobsCSV, "weight", "setup time"):                             "f:1: column \"setup time\": setups go in a table of their own",
		edit(jobsCSV, "weight", "release"):                                "f:2: job A has a release date",
		edit(jobsCSV, "B,3", "A,3"):                                       `f:3: job "A" is listed twice`,
		edit(jobsCSV, "3,1,5", "3,,5"):                                    "f:3: job B: the weight is missing",
		edit(jobsCSV, "3,1,5", "3,5,1,5"):                                 "f:3: the row has 5 values",
		jobsCSV + "C":                                                     "f:4: job C: the processing time is missing",
		edit(jobsCSV, ",6", ",2026-01-05"):                                `f:2: job A: due date: "2026-01-05" is a calendar date`,
		edit(jobsCSV, ",4,", ",0.33333333333,"):                           "f:2: job A: 0.33333333333 has more than 9 decimal places",
		"job,family,p,d\nA,x,1,1\nB,X,1,1\n\nfrom,to,setup\nstarrt,x,1\n": `f:6: unknown family "starrt"; did you mean "start"?`,
		"p;d\n1;1,200\n":                                                  `f:2: job 0: due date: "1,200" could be a fraction or thousands`,
		jobsCSV + edit(listCSV, "A,B,4\n", ""):                            "f:4: the setup from A to B is missing",
		jobsCSV + edit(listCSV, "start,B,2\n", ""):                        "f:4: the setup from the start to B is missing",
		jobsCSV + listCSV + "A,B,5\n":                                     "f:9: the setup from A to B is given twice",
		jobsCSV + edit(listCSV, "B,A,7", "B,AA,7"):                        `f:8: unknown job "AA"; did you mean "A"?`,
		jobsCSV + edit(matrixCSV, "A,0,4", "A,0,-4"):                      "f:6: the setup from A to B is negative",
		jobsCSV + edit(matrixCSV, "A,0,4", "A,0"):                         "f:6: the setup from A to B is missing",
		"one,other,gap\nA,B,4\nB,A,7\n\n" + jobsCSV:                       "f:2: this row is in no table",
		jobsJSON + `"setups": [[0, 4], [7]]}`:                             "f:3: each row of setups must be a list of 2 numbers",
		jobsJSON + `"setup": [[0, 4], [7, 0]]}`:                           `f:3: unknown key "setup"; did you mean "setups"?`,
		jobsJSON:                                                          "f:2: invalid JSON",
		edit(jobsJSON, `"due": 5`, `"due": 5, "due": 6`) + `"name": "x"}`: `f:2: key "due" is given twice`,
		"{\"jobs\":" + strings.Repeat("[", 100_000):                       "exceeded max depth",
		"p,d\n" + strings.Repeat("1,1\n", 9000):                           "f:8002: job 8000: there are more jobs than the limit",
	} {
		_, err := parse(text, format.Options{})
		Fails(t, err, want)
	}
}

func TestWhatIsAssumedIsSaid(t *testing.T) {
	var warnings []string
	legacy := Must(charmap.Windows1252.NewEncoder().String("job,p,d,Größe\nMüller,1,2,3\n"))(t)
	in := Must(parse(legacy, format.Options{Warn: func(warning string) { warnings = append(warnings, warning) }}))(t)
	Equal(t, "name", in.JobName(0), "Müller")
	Contains(t, strings.Join(warnings, "\n"), "f: not Unicode, so read as windows-1252", `f:1: ignoring "Größe"`)
	cyrillic := Must(charmap.Windows1251.NewEncoder().String("job,p,d\nЗаказ,1,2\n"))(t)
	Equal(t, "name", Must(parse(cyrillic, format.Options{Encoding: "windows-1251"}))(t).JobName(0), "Заказ")
}

func TestSetupsInASecondFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "setups.csv")
	Check(t, os.WriteFile(path, []byte(matrixCSV), 0o600))
	Equal(t, "instance", numbers(Must(parse(jobsCSV, format.Options{Setups: path}))(t)), twoJobs)
}

func TestWorkbooksGiveStoredValuesAndNoticeDates(t *testing.T) {
	book := excelize.NewFile()
	defer book.Close()
	tenth := 0.1
	Check(t, book.SetSheetRow("Sheet1", "B3", &[]string{"job", "processing", "due"}))
	Check(t, book.SetSheetRow("Sheet1", "B4", &[]float64{7, tenth + 0.2, 2.5}))
	Check(t, book.SetCellStyle("Sheet1", "C4", "D4", Must(book.NewStyle(&excelize.Style{NumFmt: 1}))(t))) // shown without decimals
	Equal(t, "instance", numbers(Must(parse(Must(book.WriteToBuffer())(t).String(), format.Options{}))(t)), "[3] [1] [25] []")

	Check(t, book.SetCellStyle("Sheet1", "D4", "D4", Must(book.NewStyle(&excelize.Style{NumFmt: 14}))(t)))
	Check(t, book.SetCellValue("Sheet1", "D4", time.Date(2026, 1, 7, 0, 0, 0, 0, time.UTC)))
	dated := Must(book.WriteToBuffer())(t).String()
	_, err := parse(dated, format.Options{})
	Fails(t, err, "f[Sheet1]:4:", "is a calendar date")
	Equal(t, "in days", numbers(Must(parse(dated, format.Options{Unit: "d", Start: "2026-01-05"}))(t)), "[3] [1] [20] []")
}

func TestAZipThatExpandsWithoutEndIsRefused(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	Must(Must(archive.Create("xl/workbook.xml"))(t).Write(slices.Repeat([]byte{' '}, 30<<20)))(t)
	Check(t, archive.Close())
	_, err := parse(bomb.String(), format.Options{})
	Fails(t, err, "the archive expands to more than")
}
