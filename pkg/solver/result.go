package solver

import (
	"fmt"
	"time"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Result is the outcome of a run.
type Result struct {
	Sequence  []int
	Objective int64
	// Bound is a proven lower bound on every sequence's objective.
	Bound                   int64
	Iterations, Evaluations int64
	CPU, Wall               time.Duration
	Trace                   Trace
	Note                    string
	// Reasons are the lines of a certificate that show a bound of Certified, which may be below Bound.
	Reasons   []byte
	Certified int64
}

// Optimal reports whether there is a sequence, and it is proven to be the best there is.
func (r Result) Optimal() bool { return len(r.Sequence) > 0 && r.Bound == r.Objective }

// Check evaluates the sequence anew, and returns an error if the result's claims do not hold.
func (r Result) Check(in *problem.Instance) error {
	if err := in.Check(r.Sequence); err != nil {
		return fmt.Errorf("invalid sequence: %w", err)
	}
	if actual := in.Evaluate(r.Sequence); actual != r.Objective {
		return fmt.Errorf("wrong objective: %d is claimed, but the sequence costs %d", r.Objective, actual)
	}
	if r.Bound < 0 || r.Bound > r.Objective {
		return fmt.Errorf("wrong lower bound: %d is claimed, but a sequence costs %d", r.Bound, r.Objective)
	}
	return nil
}

// Improvement is a moment at which the best objective fell.
type Improvement struct {
	CPU       time.Duration
	Iteration int64
	Objective int64
}

// Trace is a run's improvements in order. It keeps the first, the last, and
// one for about every 10% of growth in CPU time between them.
type Trace []Improvement

// Add appends an improvement, dropping the one before it if that now adds little.
func (t *Trace) Add(improvement Improvement) {
	points := *t
	if n := len(points); n >= 2 && improvement.CPU <= points[n-2].CPU+points[n-2].CPU/10 {
		points = points[:n-1]
	}
	*t = append(points, improvement)
}
