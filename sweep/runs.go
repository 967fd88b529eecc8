package sweep

import (
	"context"
	"iter"
	"math"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// Result is one run that has finished.
type Result struct {
	Instance  string
	Class     Class
	Algorithm string
	// Seed is 0 for a deterministic algorithm.
	Seed uint64
	// Sequence holds job numbers, from 0.
	Sequence []int
	// Bound is a lower bound that the run proved; Optimal says that it meets the objective, and stands uncontradicted.
	Objective, Bound Value
	Optimal          bool
	// Gap is the percentage above Reference, or NaN if that is 0.
	Reference               Value
	Gap                     float64
	Iterations, Evaluations int64
	CPU, Wall               time.Duration
	// Trace holds the first and the last improvement, and one for about every 10% of growth in time.
	Trace []Improvement
	// Note is the solver's remark, and Log the end of a program's other output.
	Worker, Note, Log string
}

// Improvement is a moment at which a run's best objective fell.
type Improvement struct {
	CPU       time.Duration
	Iteration int64
	Objective Value
}

// Failure is a task that was given up.
type Failure struct {
	Instance, Algorithm string
	Seed                uint64
	Attempts            int
	// Worker made the last attempt.
	Worker, Cause string
}

// Runs yields the finished runs by instance, algorithm and seed. It reads them
// as it goes, so there may be millions. An error is the last thing it yields.
func (r *Results) Runs(ctx context.Context) iter.Seq2[Result, error] {
	return func(yield func(Result, error) bool) {
		reading, stop := context.WithCancel(ctx)
		defer stop()
		results, err := r.under(reading)
		if err != nil {
			yield(Result{}, err)
			return
		}
		wantsMore := true
		err = results.Runs(func(run analysis.Run) {
			if run.Result == nil || !wantsMore {
				return
			}
			wantsMore = yield(r.newResult(run), nil)
			if !wantsMore {
				stop()
			}
		})
		if err != nil && wantsMore {
			yield(Result{}, exportError(ctx, err))
		}
	}
}

// Failures returns the tasks that were given up, in the order of Runs.
func (r *Results) Failures(ctx context.Context) ([]Failure, error) {
	results, err := r.under(ctx)
	if err != nil {
		return nil, err
	}
	var failures []Failure
	err = results.Runs(func(run analysis.Run) {
		if run.Failure == nil {
			return
		}
		failures = append(failures, Failure{
			Instance:  run.Instance.Name,
			Algorithm: r.analysis.Algorithms[run.Column].Name,
			Seed:      run.Seed,
			Attempts:  int(run.Failure.Attempts),
			Worker:    run.Failure.Worker,
			Cause:     run.Failure.Cause,
		})
	})
	return failures, exportError(ctx, err)
}

func (r *Results) newResult(run analysis.Run) Result {
	in, stored := run.Instance, run.Result
	result := Result{
		Instance:    in.Name,
		Class:       Class(in.Key()),
		Algorithm:   r.analysis.Algorithms[run.Column].Name,
		Seed:        run.Seed,
		Sequence:    make([]int, len(stored.Sequence)),
		Objective:   inUnits(in, stored.Objective),
		Bound:       inUnits(in, stored.Bound),
		Optimal:     r.analysis.IsOptimal(run),
		Reference:   referenceOf(in),
		Gap:         math.NaN(),
		Iterations:  stored.Iterations,
		Evaluations: stored.Evaluations,
		CPU:         time.Duration(stored.CpuNanos),
		Wall:        time.Duration(stored.WallNanos),
		Worker:      r.analysis.Machines[stored.MachineId].GetName(),
		Note:        stored.Note,
		Log:         stored.Log,
	}
	objective := float64(stored.Objective) - run.Reported.GetFraction()
	if run.Reported != nil {
		result.Objective = inUnits(in, objective)
		result.Note = "reported from " + run.Algorithm.Reported.Source
	}
	if in.Reference > 0 {
		result.Gap = in.Gap(objective)
	}
	for position, job := range stored.Sequence {
		result.Sequence[position] = int(job)
	}
	for i, objective := range stored.TraceObjectives {
		result.Trace = append(result.Trace, Improvement{
			CPU:       time.Duration(stored.TraceCpuNanos[i]),
			Iteration: stored.TraceIterations[i],
			Objective: inUnits(in, objective),
		})
	}
	return result
}
