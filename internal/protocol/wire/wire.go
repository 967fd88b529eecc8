// Package wire converts between the solvers' types and the protocol's, and
// cuts blobs into messages.
package wire

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	// MaxMessageBytes replaces gRPC's 4 MiB, which the largest experiments exceed.
	MaxMessageBytes = 128 << 20
	// ChunkBytes is the size of a blob's parts, and about that of a batch of results.
	ChunkBytes = 1 << 20
	// MaxBlobBytes is the size of the largest encoded instance or program file.
	MaxBlobBytes = 1 << 30
)

// Budget converts a budget from the protocol.
func Budget(b *pb.Budget) solver.Budget {
	return solver.Budget{Iterations: b.GetIterations(), Evaluations: b.GetEvaluations(), Time: time.Duration(b.GetCpuNanos())}
}

// FromBudget converts a budget to the protocol.
func FromBudget(b solver.Budget) *pb.Budget {
	return &pb.Budget{Iterations: b.Iterations, Evaluations: b.Evaluations, CpuNanos: int64(b.Time)}
}

// Text makes any bytes fit a protocol string, which must be UTF-8, keeping the end if there are too many.
func Text(text string) string {
	const most = 8 << 10
	if len(text) > most {
		text = "…" + text[len(text)-most:]
	}
	return strings.ToValidUTF8(text, "\ufffd")
}

// FromResult converts a result to the protocol.
func FromResult(r solver.Result) *pb.Result {
	result := &pb.Result{
		Sequence: make([]uint32, len(r.Sequence)), Objective: r.Objective, Bound: r.Bound, Iterations: r.Iterations,
		Evaluations: r.Evaluations, CpuNanos: int64(r.CPU), WallNanos: int64(r.Wall), Note: Text(r.Note),
	}
	for k, job := range r.Sequence {
		result.Sequence[k] = uint32(job)
	}
	for _, point := range r.Trace {
		result.TraceCpuNanos = append(result.TraceCpuNanos, int64(point.CPU))
		result.TraceIterations = append(result.TraceIterations, point.Iteration)
		result.TraceObjectives = append(result.TraceObjectives, point.Objective)
	}
	return result
}

// Check evaluates a result's sequence anew, and returns an error if its claims do not hold.
func Check(r *pb.Result, in *problem.Instance) error {
	claim := solver.Result{Sequence: make([]int, len(r.GetSequence())), Objective: r.GetObjective(), Bound: r.GetBound()}
	for k, job := range r.GetSequence() {
		claim.Sequence[k] = int(job)
	}
	if err := claim.Check(in); err != nil {
		return err
	}
	points := len(r.GetTraceObjectives())
	if len(r.GetTraceCpuNanos()) != points || len(r.GetTraceIterations()) != points ||
		points > 0 && r.GetTraceObjectives()[points-1] != r.GetObjective() {
		return errors.New("the improvement trace does not lead to the result")
	}
	if min(r.GetCpuNanos(), r.GetWallNanos(), r.GetIterations(), r.GetEvaluations()) < 0 {
		return errors.New("a time or a count is negative")
	}
	return nil
}

// Chunks cuts a blob into parts; there is always at least one.
func Chunks(blob []byte) iter.Seq[*pb.Chunk] {
	return func(yield func(*pb.Chunk) bool) {
		for len(blob) > ChunkBytes {
			if !yield(&pb.Chunk{Data: blob[:ChunkBytes]}) {
				return
			}
			blob = blob[ChunkBytes:]
		}
		yield(&pb.Chunk{Data: blob, Last: true})
	}
}

// Assembler joins chunks.
type Assembler struct{ parts []byte }

// Add takes the next chunk, and returns the blob if that completes it.
func (a *Assembler) Add(chunk *pb.Chunk) (blob []byte, complete bool, err error) {
	if len(a.parts)+len(chunk.GetData()) > MaxBlobBytes {
		return nil, false, fmt.Errorf("a file is larger than the limit of %d MiB", MaxBlobBytes>>20)
	}
	if a.parts = append(a.parts, chunk.GetData()...); chunk.GetLast() {
		blob, a.parts = a.parts, nil
	}
	return blob, chunk.GetLast(), nil
}
