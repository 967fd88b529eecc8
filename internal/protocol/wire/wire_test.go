package wire_test

import (
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// twoJobs costs 12 in the order 0 1, and 3 in the order 1 0.
func twoJobs(t *testing.T) *problem.Instance {
	data := problem.Data{Processing: []int64{4, 2}, Weights: []int64{3, 3}, Due: []int64{5, 2}}
	return Must(problem.New(data))(t)
}

func rightResult() *pb.Result {
	return &pb.Result{
		Sequence:        []uint32{1, 0},
		Objective:       3,
		Bound:           2,
		Iterations:      40,
		Evaluations:     50,
		CpuNanos:        600,
		WallNanos:       700,
		TraceCpuNanos:   []int64{100, 200},
		TraceIterations: []int64{1, 9},
		TraceObjectives: []int64{12, 3},
		Note:            "bad \ufffd",
	}
}

func TestBudgetsConvertBothWays(t *testing.T) {
	budget := solver.Budget{Iterations: 1, Evaluations: 2, Time: 3 * time.Microsecond}
	sent := &pb.Budget{Iterations: 1, Evaluations: 2, CpuNanos: 3000}
	Equal(t, "sent", proto.Equal(wire.FromBudget(budget), sent), true)
	Equal(t, "received", wire.Budget(sent), budget)
	Equal(t, "none", wire.Budget(nil), solver.Budget{})
}

func TestAResultKeepsEveryField(t *testing.T) {
	got := wire.FromResult(solver.Result{
		Sequence:    []int{1, 0},
		Objective:   3,
		Bound:       2,
		Iterations:  40,
		Evaluations: 50,
		CPU:         600,
		Wall:        700,
		Trace: []solver.Improvement{
			{CPU: 100, Iteration: 1, Objective: 12},
			{CPU: 200, Iteration: 9, Objective: 3},
		},
		Note: "bad \xff",
	})
	if want := rightResult(); !proto.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestCheckRefusesEachFalseClaim(t *testing.T) {
	in := twoJobs(t)
	Check(t, wire.Check(rightResult(), in))
	Check(t, wire.Check(&pb.Result{Sequence: []uint32{0, 1}, Objective: 12}, in))

	faults := []struct {
		want  string
		spoil func(*pb.Result)
	}{
		{want: "invalid sequence", spoil: func(r *pb.Result) { r.Sequence = []uint32{1, 1} }},
		{want: "the sequence costs 12", spoil: func(r *pb.Result) { r.Sequence = []uint32{0, 1} }},
		{want: "wrong lower bound", spoil: func(r *pb.Result) { r.Bound = 4 }},
		{want: "trace", spoil: func(r *pb.Result) { r.TraceObjectives = []int64{12, 2} }},
		{want: "trace", spoil: func(r *pb.Result) { r.TraceCpuNanos = nil }},
		{want: "trace", spoil: func(r *pb.Result) { r.TraceIterations = nil }},
		{want: "negative", spoil: func(r *pb.Result) { r.CpuNanos = -1 }},
		{want: "negative", spoil: func(r *pb.Result) { r.WallNanos = -1 }},
		{want: "negative", spoil: func(r *pb.Result) { r.Iterations = -1 }},
		{want: "negative", spoil: func(r *pb.Result) { r.Evaluations = -1 }},
	}
	for _, fault := range faults {
		result := rightResult()
		fault.spoil(result)
		Fails(t, wire.Check(result, in), fault.want)
	}
}

func TestTextKeepsItsEndAndStaysValid(t *testing.T) {
	end := strings.Repeat("x", 8191)
	Equal(t, "at the limit", wire.Text("a"+end), "a"+end)
	Equal(t, "past it", wire.Text("ab"+end), "…b"+end)
	Equal(t, "cut within a letter", wire.Text("é"+end), "…\ufffd"+end)
}
