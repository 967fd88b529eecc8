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
	"=1+1", "<b>x", "a_b & 5%", "a|b", "a,b", "a;b", `say "x"`, "start", "from", "-1", "#12", "# 1",
	"'quoted", "'=2", "007", "7", "1.50", "total", "Ünï 日本", "a", "A", "due", "to",
}

// withDecimals gives data some decimal places, all of which it needs.
func withDecimals(data problem.Data, source *random.Source) problem.Data {
	data.TimeDecimals = source.IntN(4)
	data.WeightDecimals = source.IntN(3)
	data.Processing[0] = data.Processing[0]/10*10 + 1
	data.Weights[0] = data.Weights[0]/10*10 + 1
	return data
}

// fittedTo returns data with just the optional parts that a format can hold.
func fittedTo(as format.Format, data problem.Data, named bool, source *random.Source) problem.Data {
	if as == format.ORLibrary {
		data.Setups = nil
	}
	if as == format.Benchmark || as == format.JSON {
		data.Header = problem.Header{problem.Tau: source.Float64(), problem.MeanSetup: 25}
	}

	picks := source.Perm(len(awkwardNames))[:len(data.Processing)]
	if named && as != format.Benchmark && as != format.ORLibrary {
		for _, pick := range picks {
			data.JobNames = append(data.JobNames, awkwardNames[pick])
		}
	}
	return data
}

func writeAndRead(t *testing.T, in *problem.Instance, as format.Format) *problem.Instance {
	t.Helper()
	var file bytes.Buffer
	Check(t, format.Write(&file, in, as))
	return Must(parse(file.String(), format.Options{}))(t)
}

func TestEveryFormatRoundTrips(t *testing.T) {
	source := random.New(1)
	for trial := range 300 {
		data := withDecimals(Awkward(t, source, 1+source.IntN(8)).Data(), source)
		named := trial%3 > 0
		for _, as := range formats {
			in := Must(problem.New(fittedTo(as, data, named, source)))(t)
			t.Run(fmt.Sprint(as, trial), func(t *testing.T) {
				t.Parallel()
				if read := writeAndRead(t, in, as); !bytes.Equal(read.Encode(), in.Encode()) {
					t.Errorf("wrote %+v\nread %+v", in.Data(), read.Data())
				}
			})
		}
	}
}

// fuzz checks that whatever is read is read for good, and that every refusal names the file.
func fuzz(f *testing.F, as format.Format, samples ...string) {
	var file bytes.Buffer
	Check(f, format.Write(&file, Must(parse(jobsCSV+matrixCSV, format.Options{}))(f), as))
	f.Add(file.String())
	for _, text := range samples {
		f.Add(text)
	}

	f.Fuzz(func(t *testing.T, text string) {
		in, err := parse(text, format.Options{})
		if err != nil {
			Equal(t, fmt.Sprintf("%q names the file", err), strings.HasPrefix(err.Error(), "f"), true)
			return
		}
		sequence := random.New(1).Perm(in.Size())
		Equal(t, "read again", writeAndRead(t, in, format.Benchmark).Evaluate(sequence), in.Evaluate(sequence))
	})
}

func FuzzBenchmark(f *testing.F) { fuzz(f, format.Benchmark, asBenchmark, "1 2\n3 4\n5 6\n") }
func FuzzXLSX(f *testing.F)      { fuzz(f, format.XLSX) }

func FuzzJSON(f *testing.F) {
	const setups = `"setups": [{"from": "A", "to": "B", "setup": 4}, {"from": "B", "to": "A", "setup": 7}]}`
	fuzz(f, format.JSON, jobsJSON+`"generator": {"Tau": 0.3}, `+setups)
}

func FuzzCSV(f *testing.F) {
	fuzz(f, format.CSV,
		"Title\n"+jobsCSV+listCSV,
		"job;family;p (h);d (min)\nA;x;1,5;1.200\nB;y;2;3\nTotal;;3,5\n;x;y\nx;;1\ny;2;-\n",
		"job,p,d,A,B\nA,4,6,0,4\nB,3,5,7,0\n",
	)
}
