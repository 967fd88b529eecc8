// Package wire has what both ends of a stream must agree on: the conversions
// between the solvers' types and the protocol's, how blobs are cut into
// messages, and when a peer counts as silent.
package wire

import (
	"errors"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	// MaxMessageBytes replaces gRPC's 4 MiB, which the largest experiments exceed.
	MaxMessageBytes = 128 << 20
	maxTextBytes    = 8 << 10
)

// Budget converts a budget from the protocol.
func Budget(b *pb.Budget) solver.Budget {
	return solver.Budget{
		Iterations:  b.GetIterations(),
		Evaluations: b.GetEvaluations(),
		Time:        time.Duration(b.GetCpuNanos()),
	}
}

// FromBudget converts a budget to the protocol.
func FromBudget(b solver.Budget) *pb.Budget {
	return &pb.Budget{Iterations: b.Iterations, Evaluations: b.Evaluations, CpuNanos: int64(b.Time)}
}

// Text makes any bytes fit a protocol string, which must be UTF-8, keeping the end if there are too many.
func Text(text string) string {
	if len(text) > maxTextBytes {
		text = "…" + text[len(text)-maxTextBytes:]
	}
	return strings.ToValidUTF8(text, "\ufffd")
}

// FromResult converts a result to the protocol.
func FromResult(r solver.Result) *pb.Result {
	result := &pb.Result{
		Sequence:    convertJobs[uint32](r.Sequence),
		Objective:   r.Objective,
		Bound:       r.Bound,
		Iterations:  r.Iterations,
		Evaluations: r.Evaluations,
		CpuNanos:    int64(r.CPU),
		WallNanos:   int64(r.Wall),
		Note:        Text(r.Note),
	}
	for _, point := range r.Trace {
		result.TraceCpuNanos = append(result.TraceCpuNanos, int64(point.CPU))
		result.TraceIterations = append(result.TraceIterations, point.Iteration)
		result.TraceObjectives = append(result.TraceObjectives, point.Objective)
	}
	return result
}

func convertJobs[To, From int | uint32](sequence []From) []To {
	converted := make([]To, len(sequence))
	for k, job := range sequence {
		converted[k] = To(job)
	}
	return converted
}

// Check evaluates a result's sequence anew, and returns an error if its claims do not hold.
func Check(r *pb.Result, in *problem.Instance) error {
	claim := solver.Result{
		Sequence:  convertJobs[int](r.GetSequence()),
		Objective: r.GetObjective(),
		Bound:     r.GetBound(),
	}
	if err := claim.Check(in); err != nil {
		return err
	}
	if !traceLeadsToResult(r) {
		return errors.New("the improvement trace does not lead to the result")
	}
	if min(r.GetCpuNanos(), r.GetWallNanos(), r.GetIterations(), r.GetEvaluations()) < 0 {
		return errors.New("a time or a count is negative")
	}
	return nil
}

func traceLeadsToResult(r *pb.Result) bool {
	objectives := r.GetTraceObjectives()
	points := len(objectives)
	if len(r.GetTraceCpuNanos()) != points || len(r.GetTraceIterations()) != points {
		return false
	}
	return points == 0 || objectives[points-1] == r.GetObjective()
}
