package analysis

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// claim is a run's objective or bound.
type claim struct {
	value int64
	task  matrix.Task
}

const noObjective = math.MaxInt64

// noteClaims keeps the lowest objective, and the highest bound of each algorithm that gives any.
func (in *Instance) noteClaims(result *pb.Result, task matrix.Task) {
	algorithm := task.Algorithm
	if result.Objective < in.lowest.value {
		in.lowest = claim{value: result.Objective, task: task}
	}
	if result.Bound > in.bounds[algorithm].value {
		if in.bounds == nil {
			in.bounds = map[int]claim{}
		}
		in.bounds[algorithm] = claim{value: result.Bound, task: task}
	}
}

// attained returns the lowest objective that some sequence is known to have.
func (in *Instance) attained() int64 {
	if published := in.GetReference(); published != nil {
		return min(in.lowest.value, published.Value)
	}
	return in.lowest.value
}

// trusts reports whether none of an algorithm's bounds on this instance is false.
func (in *Instance) trusts(algorithm int) bool { return in.bounds[algorithm].value <= in.attained() }

// checkClaims keeps an algorithm that has given a false bound from proving anything on that instance.
func (r *Results) checkClaims(in *Instance) {
	in.bound = in.GetReference().GetBound()
	var refuted []claim
	for algorithm, bound := range in.bounds {
		if in.trusts(algorithm) {
			in.bound = max(in.bound, bound.value)
			continue
		}
		refuted = append(refuted, bound)
		if column := r.columnAt[algorithm]; column != noColumn {
			in.Cells[column].Proofs = 0
		}
	}

	slices.SortFunc(refuted, func(a, b claim) int { return a.task.Algorithm - b.task.Algorithm })
	for _, bound := range refuted {
		witness := "the reference value is"
		if in.lowest.value == in.attained() {
			witness = r.nameRun(in.lowest.task) + " has a sequence of"
		}
		const text = "on %s, %s claims a bound of %v, but %s %v"
		claimed, attained := in.InUnits(bound.value), in.InUnits(in.attained())
		contradiction := fmt.Sprintf(text, in.Name, r.nameRun(bound.task), claimed, witness, attained)
		r.contradictions = append(r.contradictions, contradiction)
	}
}

func (r *Results) nameRun(task matrix.Task) string {
	return fmt.Sprintf("%s (seed %d)", r.Matrix.Algorithms[task.Algorithm].GetName(), task.Seed)
}

// Contradiction returns an error that names the first few false bounds, if there are any.
func (r *Results) Contradiction() error {
	const shown = 3
	if len(r.contradictions) == 0 {
		return nil
	}
	first := r.contradictions[:min(shown, len(r.contradictions))]
	text := spelling.Count(len(r.contradictions), "false bound") + ": " + strings.Join(first, "; ")
	if len(r.contradictions) > shown {
		text += "; and others"
	}
	return errors.New(text)
}

// IsOptimal reports whether a run has proved its result, and no other run contradicts its algorithm.
func (r *Results) IsOptimal(run Run) bool {
	isProved := run.Reported == nil && run.Result.Bound == run.Result.Objective
	return isProved && run.Instance.trusts(r.Algorithms[run.Column].Index)
}
