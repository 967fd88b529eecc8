package analysis

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// IsReported reports whether the algorithm's results come from elsewhere, and so have no times.
func (a Algorithm) IsReported() bool { return a.Reported != nil }

// addReported counts the results from elsewhere as runs. Only those with a sequence can be a reference.
func (r *Results) addReported() {
	for place, algorithm := range r.Matrix.Algorithms {
		for _, value := range algorithm.GetReported().GetValues() {
			in := r.instanceAt[value.Instance]
			if in == nil {
				continue
			}
			result := &pb.Result{Objective: value.Objective, Sequence: value.Sequence}
			task := matrix.Task{Instance: int(value.Instance), Algorithm: place}
			if len(value.Sequence) > 0 {
				in.noteClaims(result, task)
			}
			if column := r.columnAt[place]; column != noColumn {
				in.Cells[column].addReported(value)
				run := Run{Record: &pb.Record{Result: result}, Instance: in, Column: column}
				run.Algorithm, run.Reported = algorithm, value
				r.reported = append(r.reported, run)
			}
		}
	}
	byInstance := func(a, b Run) int { return cmp.Compare(a.Reported.Instance, b.Reported.Instance) }
	slices.SortStableFunc(r.reported, byInstance)
}

// comesBefore reports whether a reported run has its place before a task's.
func (r *Results) comesBefore(reported Run, task matrix.Task) bool {
	byInstance := cmp.Compare(int(reported.Reported.Instance), task.Instance)
	return cmp.Or(byInstance, cmp.Compare(r.Algorithms[reported.Column].Index, task.Algorithm)) < 0
}

func (r *Results) reportedWarnings() (warnings []string) {
	for column, algorithm := range r.Algorithms {
		if algorithm.IsReported() {
			warnings = append(warnings, r.describeReported(column))
		}
	}
	return warnings
}

func (r *Results) describeReported(column int) string {
	var values, checked int
	var impossible []string
	for _, run := range r.reported {
		if run.Column != column {
			continue
		}
		values++
		if len(run.Reported.Sequence) > 0 {
			checked++
		}
		if float64(run.Reported.Objective)-run.Reported.Fraction < float64(run.Instance.provenBound()) {
			impossible = append(impossible, run.Instance.Name)
		}
	}

	algorithm := r.Algorithms[column]
	text := fmt.Sprintf("%s is reported from %s, not run here", algorithm.Name, algorithm.Reported.Source)
	switch {
	case checked == 0:
		text += ", and not checked."
	case checked < values:
		text += fmt.Sprintf("; only %d of its %d values have a sequence, and are checked.", checked, values)
	default:
		text += "; its sequences are checked."
	}
	if covered := Measure(r.Instances, column).Instances; covered < len(r.Instances) {
		text += fmt.Sprintf(" It covers %d of the %d instances.", covered, len(r.Instances))
	}
	if impossible != nil {
		const below = " It has %s below what is proved possible, the first on %s."
		text += fmt.Sprintf(below, spelling.Count(len(impossible), "value"), impossible[0])
	}
	return text
}

// isImpossible reports whether a column has a reported value below what is proved.
func (in *Instance) isImpossible(column int) bool {
	cell := &in.Cells[column]
	return cell.IsReported() && cell.Lowest() < float64(in.provenBound())
}

// provenBound returns the highest value that no sequence can be below.
func (in *Instance) provenBound() int64 {
	if in.Basis.IsOptimum() {
		return in.Reference
	}
	return in.bound
}
