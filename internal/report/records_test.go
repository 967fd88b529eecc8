package report

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/wtgrid/wtgrid/internal/analysis/analysistest"
	"github.com/wtgrid/wtgrid/internal/report/table"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// withBounds has an instance with a best known value of 100 and a bound of 80, one with the optimum 50,
// and one of no benchmark. Its one algorithm reaches an objective on the first.
func withBounds(t *testing.T, objective int64) *analysistest.Source {
	e := &pb.Experiment{
		Name:       "x",
		SeedCount:  1,
		Algorithms: []*pb.Algorithm{{Name: `=<a>, "b"`, Solver: "a"}},
		Instances: []*pb.Instance{
			{Name: "renamed", Jobs: 3, Reference: &pb.Reference{Value: 100, Bound: 80, ByWtgrid: true, Name: "open"}},
			{Name: "proved", Jobs: 3, Reference: &pb.Reference{Value: 50, Bound: 50, ByWtgrid: true, Proven: true}},
			{Name: "own", Jobs: 3},
		},
	}
	source := analysistest.New(t, e, []int64{objective, 55, 7})
	source.Stored[0].Result.Sequence = []uint32{2, 0, 1}
	return source
}

func TestTablesShowGapsToTheBestKnownValueAndToTheBound(t *testing.T) {
	source := withBounds(t, 120)
	source.Stored[0].Result.Bound = 90
	r := source.Load(t)

	// The gaps are 20, 10 and 0. Those to the bound are 50 and 10, whatever bound a run claims.
	Contains(t, asText(t, r, "summary"), "gap sum_gap bound_gap", " 3 3 10.00 15.92 30.00 ", "best known for 1")
	Contains(t, asText(t, r, "classes"), " 3 3 10.00 15.92 30.00 ")
	Contains(t, asText(t, r, "instances"), " 20.00 100 50.00 80 best known ", " 10.00 50 10.00 50 proved by wtgrid ")
	Contains(t, asText(t, r, "runs"), " 20.00 50.00 80 best known ", " 0.00 - - best found ")
	Contains(t, asText(t, r, "best"), " 100 20.00 80 50.00 |")
	Contains(t, asText(t, r, "by-class"), "\nbound gap (%) 30.00 |")
	Contains(t, asText(t, r, "by-instance"), "\nrenamed 100 80 120 |", "\nown 7 - 7 |")
	Equal(t, "a record is noted", strings.Contains(asText(t, r, "summary"), "beaten"), false)

	for _, name := range TableNames {
		text := asText(t, analysistest.Small(t).Load(t), name)
		Equal(t, name+" has a bound's gap without any", regexp.MustCompile("bound.gap").MatchString(text), false)
	}
	last := Tables(r, "best", table.CSV)[0].Columns
	Equal(t, "the last column of best", last[len(last)-1].Name, "bound_gap")
}

func TestARunAtTheVerifiedBoundIsAnOptimum(t *testing.T) {
	Contains(t, asText(t, withBounds(t, 80).Load(t), "instances"), " 0.00 80 0.00 80 proved here ")
}

func TestTheReportGivesTheLineToContribute(t *testing.T) {
	dir := t.TempDir()
	read := func(path string) string { return string(Must(os.ReadFile(filepath.Join(dir, path)))(t)) }
	blob := func([]byte) ([]byte, error) { return Generated(t, 3, 0.3, 0.25, 0.25, 1).Encode(), nil }
	const header = "instance,objective,found_by,sequence\n"

	Check(t, Options{}.Write(dir, withBounds(t, 99).Load(t), blob))
	Equal(t, "records", read("tables/records.csv"), header+`open,99,"'=<a>, ""b""",2 0 1`+"\n")
	Contains(t, read("index.html"), "Better than the best known", "beaten on 1 instance.",
		"open,99,&#34;&#39;=&lt;a&gt;, &#34;&#34;b&#34;&#34;&#34;,2 0 1</pre>")
	Equal(t, "it is called published", strings.Contains(read("index.html"), "Better than the published"), false)

	Check(t, Options{}.Write(dir, withBounds(t, 100).Load(t), blob))
	Equal(t, "records after a tie", read("tables/records.csv"), header)
	Contains(t, read("index.html"), "No run is better")
}
