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
	content := []byte("Job;Duration;Deadline\nred;2,5;2\nblue;4;5\n")
	instances, err := format.Parse("jobs.csv", content, format.Options{})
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
	twoJobs   = "[4 3] [2 1] [6 5] [1 2 0 4 7 0]"
	jobsCSV   = "job,processing,weight,due\nA,4,2,6\nB,3,1,5\n"
	matrixCSV = "from,A,B\nstart,1,2\nA,0,4\nB,7,0\n"
	listCSV   = "from,to,setup\nstart,A,1\nstart,B,2\nA,B,4\nB,A,7\n"
	// jobsJSON leaves its object open for more keys.
	jobsJSON = `{"jobs": [{"name": "A", "processing": 4, "weight": 2, "due": 6},` + "\n" +
		`{"name": "B", "processing": 3, "due": 5}],` + "\n"
	asBenchmark = "Problem Instance: 1\nProblem Size: 2\nBegin Problem Specification\n" +
		"Process Times:\n4\n3\nWeights:\n2\n1\nDuedates:\n6\n5\n" +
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

// layouts returns the two jobs in many layouts, by name.
func layouts() map[string]string {
	editedBenchmark := strings.NewReplacer(
		"Duedates", "Due dates",
		"\t", "  ",
		"Weights:", "// a comment\n\nWeights:",
		"\n4\n", "\n4.0 # four\n",
	).Replace(asBenchmark)
	sparseMatrix := strings.NewReplacer("from", "", "A,0", "a,-", "7,0", "7,").Replace(matrixCSV)

	return map[string]string{
		"benchmark":        asBenchmark,
		"edited benchmark": editedBenchmark,
		"matrix":           jobsCSV + "\n" + matrixCSV,
		"list":             jobsCSV + listCSV,
		"list first":       listCSV + "\n" + jobsCSV,
		"semicolons":       "sep=;\n" + strings.ReplaceAll(jobsCSV+matrixCSV, ",", ";"),
		"tabs":             strings.ReplaceAll(jobsCSV+listCSV, ",", "\t"),
		"spaces":           strings.ReplaceAll(jobsCSV+listCSV, ",", "   "),
		"setups beside":    "job,processing,weight,due,A,B\nA,4,2,6,0,4\nB,3,1,5,7,0\n",

		"captions and totals": "Week 12\n\n# by the planner\n" + jobsCSV + "Total,7,,\n,,,\n" +
			"Changeovers\n" + sparseMatrix + "\nprinted today\n",
		"other headings": "Due Date, Job Name, Priority, Processing time (min), Customer\n" +
			"6, A, 2, 4.0, X\n5, \"B\", 1, 3e0, Y\n" + listCSV,
		"families": "job,family,processing,weight,due\nA,red,4,2,6\nB,blue,3,1,5\n\n" +
			"from/to,red,green,blue\nstart,1,9,2\nred,,9,4\ngreen,9,0,9\nblue,7,9,0\n",

		"JSON, start apart":  "// a comment\n" + jobsJSON + `"first_setups": [1, 2], "setups": [[0, 4], [7, null]]}`,
		"JSON, start within": jobsJSON + `"Setups": [[1, 2], [0, "4"], [7.0, 0]]}`,
		"JSON list": jobsJSON + `"setups": [{"from": "start", "to": "A", "setup": 1}, ` +
			`{"from": -1, "to": "B", "setup": 2}, {"to": "B", "from": "A", "setup": 4}, ` +
			`{"from": "B", "to": "A", "setup": 7}]}`,
	}
}

// spellings returns a text as various programs would save it, by name.
func spellings(t *testing.T, text string) map[string]string {
	t.Helper()
	return map[string]string{
		"as is":         text,
		"upper case":    strings.NewReplacer("NULL", "null", "SEP=", "sep=").Replace(strings.ToUpper(text)),
		"mark and CRLF": "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		"CR":            strings.ReplaceAll(text, "\n", "\r"),
		"no last end":   strings.TrimSpace(text),
		"UTF-16":        Must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text))(t),
		"bare UTF-16":   Must(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewEncoder().String(text))(t),
	}
}

func TestEveryLayoutAndSpellingGivesTheSameInstance(t *testing.T) {
	for name, layout := range layouts() {
		want := twoJobs
		if name == "setups beside" {
			want = edit(want, "[1 2 0", "[0 0 0") // it has no row for the start
		}
		for spelling, text := range spellings(t, layout) {
			t.Run(name+"/"+spelling, func(t *testing.T) {
				Equal(t, "instance", numbers(Must(parse(text, format.Options{}))(t)), want)
			})
		}
	}
}

func TestUnitsAreKeptExactly(t *testing.T) {
	for _, c := range []struct {
		text    string
		options format.Options
		want    string
	}{
		{text: "p,w,d\n0.1,0.5,1\n0.25,2,-3\n", want: "[10 25] [5 20] [100 -300] [] 2 1"},
		{text: "p;d\n1,5;1.200\n", want: "[15] [1] [12000] [] 1 0"},
		{text: "p;d\n1;1.200\n", options: format.Options{Decimal: "."}, want: "[10] [1] [12] [] 1 0"},
		{text: "p,d\n1.200,\"1,234.5\"\n", want: "[12] [1] [12345] [] 1 0"},
		{text: "p;d\n1;1 200\n", want: "[1] [1] [1200] [] 0 0"},
		{text: "duration (min),due (h)\n30,1.5\n", want: "[30] [1] [90] [] 0 0"},
		{
			text:    "p,due\n2,2026-01-06 09:30\n",
			options: format.Options{Unit: "h", Start: "2026-01-05 08:00"},
			want:    "[20] [1] [255] [] 1 0",
		},
		{text: "1 2\n3 4\n5 6\n", want: "[1 2] [3 4] [5 6] [] 0 0"},
		{text: "1 2 3\n4 5 6\n", options: format.Options{Jobs: 2}, want: "[1 2] [3 4] [5 6] [] 0 0"},
	} {
		in := Must(parse(c.text, c.options))(t)
		got := fmt.Sprintf("%s %d %d", numbers(in), in.Data().TimeDecimals, in.Data().WeightDecimals)
		Equal(t, c.text, got, c.want)
	}
}

func TestJobsBelowARowOfTotalsAreKept(t *testing.T) {
	for _, total := range []string{"Total", "Total,4"} {
		jobs := edit(jobsCSV, "B,", total+"\nB,")
		Equal(t, total, numbers(Must(parse(jobs+listCSV, format.Options{}))(t)), twoJobs)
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
	setNumberFormat := func(from, to string, numberFormat int) {
		style := Must(book.NewStyle(&excelize.Style{NumFmt: numberFormat}))(t)
		Check(t, book.SetCellStyle("Sheet1", from, to, style))
	}
	const withoutDecimals, asDate = 1, 14

	tenth := 0.1 // a variable, so that the sum below has a spreadsheet's noise
	Check(t, book.SetSheetRow("Sheet1", "B3", &[]string{"job", "processing", "due"}))
	Check(t, book.SetSheetRow("Sheet1", "B4", &[]float64{7, tenth + 0.2, 2.5}))
	setNumberFormat("C4", "D4", withoutDecimals)
	rounded := Must(book.WriteToBuffer())(t).String()
	Equal(t, "instance", numbers(Must(parse(rounded, format.Options{}))(t)), "[3] [1] [25] []")

	setNumberFormat("D4", "D4", asDate)
	Check(t, book.SetCellValue("Sheet1", "D4", time.Date(2026, 1, 7, 0, 0, 0, 0, time.UTC)))
	dated := Must(book.WriteToBuffer())(t).String()
	_, err := parse(dated, format.Options{})
	Fails(t, err, "f[Sheet1]:4:", "is a calendar date")

	inDays := format.Options{Unit: "d", Start: "2026-01-05"}
	Equal(t, "in days", numbers(Must(parse(dated, inDays))(t)), "[3] [1] [20] []")
}

func TestAZipThatExpandsWithoutEndIsRefused(t *testing.T) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	Must(Must(archive.Create("xl/workbook.xml"))(t).Write(slices.Repeat([]byte{' '}, 30<<20)))(t)
	Check(t, archive.Close())
	_, err := parse(packed.String(), format.Options{})
	Fails(t, err, "it expands to more than")
}
