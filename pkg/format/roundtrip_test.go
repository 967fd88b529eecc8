package format_test

import (
	"bytes"
	"fmt"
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
	if as == format.ORLibrary || as == format.Benchmark {
		data.Release = nil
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
		data := withDecimals(SometimesReleased(t, source, Awkward(t, source, 1+source.IntN(8))).Data(), source)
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
