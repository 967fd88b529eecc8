package format_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// fuzzOptions are picked by a byte of the input.
var fuzzOptions = []options{
	{},
	{Start: "2026-03-02 06:00", Unit: "min"},
	{Start: "2026-03-02", Shifts: []string{"Mon-Fri 22:00-06:00"}, Closed: []string{"2026-03-04"}, Current: "x"},
	{Columns: "job,processing (h),weight,due", Hidden: "skip", Diagonal: "first"},
	{Columns: "processing,due,first", Rows: "to", Round: "1", Decimal: ","},
	{Columns: "weight=family,setup=A,-=B", Weights: "x=1,y=2", NoDue: "-1", SetupsUnit: "s"},
	{Jobs: 2, Current: "A"},
}

// checkAnyFile checks that whatever is read is read for good, and that every refusal names the file.
func checkAnyFile(t *testing.T, text string, pick uint8) {
	o, _, _ := listen(fuzzOptions[int(pick)%len(fuzzOptions)])
	in, err := parse(text, o)
	if err != nil {
		Equal(t, fmt.Sprintf("%q names the file", err), strings.HasPrefix(err.Error(), "f"), true)
		return
	}
	sequence := random.New(1).Perm(in.Size())
	Equal(t, "read again", writeAndRead(t, in, format.JSON).Evaluate(sequence), in.Evaluate(sequence))
}

func fuzz(f *testing.F, samples ...string) {
	for _, text := range samples {
		for pick := range fuzzOptions {
			f.Add(text, uint8(pick))
		}
	}
	f.Fuzz(checkAnyFile)
}

func FuzzBenchmark(f *testing.F) { fuzz(f, asBenchmark) }

func FuzzNumbers(f *testing.F) {
	fuzz(
		f,
		"1 2\n3 4\n5 6\n",
		"# p d w\n2\n4 6 2\n3 5 1\n0 4\n7 0",
		"2 0 0 x\n4 3\n6 5\n1 2\n0 4\n7 0",
		"1,4,2,6\n2,3,1,5",
	)
}

func FuzzJSON(f *testing.F) {
	fuzz(
		f,
		jobsJSON+`"generator": {"Tau": 0.3}, "setups": [{"from": "A", "to": "B", "setup": 4}, `+
			`{"from": "B", "to": "A", "setup": 7}]}`,
		jobsJSON+`"first_setups": [1, 2], "setups": [[0, 4], [7, 0]]}`,
		`{"n": 2, "unit": "h", "jobs": ["A", "B"], "p": [4, 3], "d": [6, null], "r": [0, 1], `+
			`"s": {"A": {"B": 4}, "B": {"A": 7}}}`,
		`{"jobs": [["A", 1, 2, 3]]}`,
	)
}

func FuzzCSV(f *testing.F) {
	fuzz(f,
		"Title (in min)\n"+jobsCSV+listCSV,
		"job;family;p (h);d (min)\nA;x;1,5;1.200\nB;y;2;3\nTotal;;3,5\n;x;y\nx;;1\ny;2;-\n",
		"job,p,d,A,B\nA,4,6,0,4\nB,3,5,7,0\n",
		"p,unit,priority,due,ready,setup\n1,h,High,3 Mar 2026 14:00,02/03/26,0:20\n1h30,,$2,46084,14:00,5 min\n",
		"job,A,B\np (min/pc),4,3\nqty,1,2\nd,6,5\n\nto\\from,start,A,B\nA,1,0,7\nB,2,4,0",
	)
}

// FuzzXLSX changes a workbook's XML and packs that, since nearly any change to a packed one only breaks a checksum.
func FuzzXLSX(f *testing.F) {
	jobs := sheetData("job|p (h)|due\nA|"+`<c r="B2" s="3"><f>1</f><v>0.5</v></c>|`+styled("46084")+"\n!"+
		`<c t="s"><v>0</v></c>|<c s="4"><v>2</v></c>`) + `<mergeCells><mergeCell ref="C2:C3"/></mergeCells>`
	b := book{
		sheets:  []string{"Jobs", "", jobs, "Setups", `state="hidden"`, sheetData("|A|B\nA|0|4\nB|7|0")},
		formats: []string{"d.m.", "[h]:mm", `0 "min"`}, texts: "<si><t>B</t></si>",
	}
	parts := b.parts()
	for pick := range fuzzOptions {
		f.Add(parts["xl/s0.xml"], parts["xl/s3.xml"], parts["xl/styles.xml"], parts["xl/workbook.xml"], uint8(pick))
	}
	f.Fuzz(func(t *testing.T, first, second, styles, list string, pick uint8) {
		parts := b.parts()
		parts["xl/s0.xml"], parts["xl/s3.xml"] = first, second
		parts["xl/styles.xml"], parts["xl/workbook.xml"] = styles, list
		checkAnyFile(t, pack(t, parts), pick)
	})
}

func FuzzArchive(f *testing.F) {
	var file bytes.Buffer
	Check(f, format.Write(&file, Must(parse(jobsCSV+matrixCSV, options{}))(f), format.XLSX))
	fuzz(f, file.String(), oneSheet(f, "p|d\n1|2"))
}
