package builtin_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

// references gives an instance's value in a column of the table of reference values.
type references func(column string) int64

// eachPublished runs a test on every step-th instance of the 120.
func eachPublished(t *testing.T, step int, test func(*testing.T, *problem.Instance, references)) {
	table := Must(os.ReadFile(Data(t, "wtsds-reference.csv")))(t)
	rows := Must(csv.NewReader(bytes.NewReader(table)).ReadAll())(t)
	Equal(t, "rows", len(rows), 121)
	for id := 1; id <= 120; id += step {
		t.Run(strconv.Itoa(id), func(t *testing.T) {
			t.Parallel()
			test(t, Published(t, fmt.Sprintf("wtsds/wt_sds_%d.instance", id))[0], func(column string) int64 {
				for i, name := range rows[0] {
					if name == column {
						return Must(strconv.ParseInt(rows[id][i], 10, 64))(t)
					}
				}
				t.Fatal("no column " + column)
				return 0
			})
		})
	}
}

// sampleStep lets make test-long cover all 120 where the usual tests take a sample.
func sampleStep(usual int) int {
	if os.Getenv("WTGRID_TEST_LONG") != "" {
		return 1
	}
	return usual
}

func TestATCSAndOneDiscrepancyEqualTheReference(t *testing.T) {
	eachPublished(t, 1, func(t *testing.T, in *problem.Instance, reference references) {
		Equal(t, "atcs", solve(t, solver.Job{Instance: in, Solver: "atcs"}).Objective, reference("atcs"))
		lds := solver.Job{Instance: in, Solver: "lds", Params: map[string]string{"discrepancies": "1"}}
		Equal(t, "lds", solve(t, lds).Objective, reference("lds1"))
		entry, _ := benchmark.Lookup(in)
		Equal(t, "embedded optimum", entry.Value, reference("optimum"))
		Equal(t, "embedded 2009 value", entry.Best2009, reference("best_2009"))
	})
}

func TestORLibraryValuesAreReached(t *testing.T) {
	for _, set := range []benchmark.Set{benchmark.WT40, benchmark.WT50, benchmark.WT100} {
		instances := Published(t, "orlib/"+string(set)+".txt")
		for _, name := range []string{"dynasearch", "ils"} {
			t.Run(string(set)+"/"+name, func(t *testing.T) {
				t.Parallel()
				for i, entry := range set.Entries() {
					if i%sampleStep(4) == 0 {
						job := solver.Job{Instance: instances[i], Solver: name, Seed: 1, Target: entry.Value}
						job.Budget.Iterations = 500_000
						Equal(t, entry.Name(), solve(t, job).Objective, entry.Value)
					}
				}
			})
		}
	}
}
