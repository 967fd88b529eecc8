package format_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

var formats = []format.Format{format.Benchmark, format.ORLibrary, format.JSON, format.CSV, format.XLSX}

var awkwardNames = []string{
	"=1+1", "<b>x", "a_b & 5%", "a|b", "a,b", "a;b", `say "x"`, "start", "from", "-1", "#12", "# 1", "'quoted", "'=2", "007", "7", "1.50", "total", "Ünï 日本", "a", "A", "due", "to",
}

func TestEveryFormatRoundTrips(t *testing.T) {
	source := random.New(1)
	for trial := range 300 {
		n := 1 + source.IntN(8)
		data := Awkward(t, source, n).Data()
		// A last digit of 1 keeps the decimal places from being fewer than stated.
		data.TimeDecimals, data.WeightDecimals = source.IntN(4), source.IntN(3)
		data.Processing[0], data.Weights[0] = data.Processing[0]/10*10+1, data.Weights[0]/10*10+1
		for _, as := range formats {
			kept := data
			if as == format.ORLibrary {
				kept.Setups = nil
			}
			if as == format.Benchmark || as == format.JSON {
				kept.Header = problem.Header{problem.Tau: source.Float64(), problem.MeanSetup: 25}
			}
			for _, pick := range source.Perm(len(awkwardNames))[:n] {
				if as != format.Benchmark && as != format.ORLibrary && trial%3 > 0 {
					kept.JobNames = append(kept.JobNames, awkwardNames[pick])
				}
			}
			in, file := Must(problem.New(kept))(t), new(bytes.Buffer)
			Check(t, format.Write(file, in, as))
			if read, err := parse(file.String(), format.Options{}); err != nil || !bytes.Equal(read.Encode(), in.Encode()) {
				t.Fatalf("trial %d, %s: %v\n%+v\n%+v", trial, as, err, in.Data(), read)
			}
		}
	}
}

// fuzz checks that whatever is read is read for good, and that every refusal names the file.
func fuzz(f *testing.F, as format.Format, samples ...string) {
	sample := Must(parse(jobsCSV+matrixCSV, format.Options{}))(f)
	if file := new(bytes.Buffer); format.Write(file, sample, as) == nil {
		f.Add(file.String())
	}
	for _, text := range samples {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		in, err := parse(text, format.Options{})
		if err != nil {
			Equal(t, fmt.Sprintf("%q names the file", err), strings.HasPrefix(err.Error(), "f"), true)
			return
		}
		var file bytes.Buffer
		Check(t, format.Write(&file, in, format.Benchmark))
		Equal(t, "read again", Must(parse(file.String(), format.Options{}))(t).Evaluate(random.New(1).Perm(in.Size())), in.Evaluate(random.New(1).Perm(in.Size())))
	})
}

func FuzzBenchmark(f *testing.F) { fuzz(f, format.Benchmark, asBenchmark, "1 2\n3 4\n5 6\n") }
func FuzzXLSX(f *testing.F)      { fuzz(f, format.XLSX) }

func FuzzJSON(f *testing.F) {
	fuzz(f, format.JSON, jobsJSON+`"generator": {"Tau": 0.3}, "setups": [{"from": "A", "to": "B", "setup": 4}, {"from": "B", "to": "A", "setup": 7}]}`)
}

func FuzzCSV(f *testing.F) {
	fuzz(f, format.CSV, "Title\n"+jobsCSV+listCSV, "job;family;p (h);d (min)\nA;x;1,5;1.200\nB;y;2;3\nTotal;;3,5\n;x;y\nx;;1\ny;2;-\n", "job,p,d,A,B\nA,4,6,0,4\nB,3,5,7,0\n")
}
