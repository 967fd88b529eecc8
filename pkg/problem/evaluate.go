package problem

import (
	"fmt"
	"slices"
)

// Check returns an error unless sequence holds every job exactly once.
func (in *Instance) Check(sequence []int) error {
	n := in.Size()
	if len(sequence) != n {
		return fmt.Errorf("the sequence has %d jobs, but the instance has %d", len(sequence), n)
	}

	seen := make([]bool, n)
	for _, job := range sequence {
		switch {
		case job == n && slices.Min(sequence) == 1:
			return fmt.Errorf("the sequence looks 1-based: jobs are numbered from 0 to %d", n-1)
		case job < 0 || job >= n:
			return fmt.Errorf("there is no job %d: jobs are numbered from 0 to %d", job, n-1)
		case seen[job]:
			return fmt.Errorf("job %s appears twice", in.JobName(job))
		}
		seen[job] = true
	}
	return nil
}

// Evaluate returns the total weighted tardiness of a sequence that passes Check.
func (in *Instance) Evaluate(sequence []int) int64 {
	processing, weights, due := in.data.Processing, in.data.Weights, in.data.Due
	var now, cost int64
	release, last := in.Release(), Start
	for _, job := range sequence {
		now = max(now+in.SetupsAfter(last)[job], release[job]) + processing[job]
		cost += weights[job] * max(0, now-due[job])
		last = job
	}
	return cost
}

// Step is one job's place in a schedule. Start is when its processing begins,
// after its setup and any wait for its release date.
type Step struct {
	Job                                       int
	Setup, Start, Completion, Tardiness, Cost int64
}

// Schedule lays out a sequence that passes Check in time.
func (in *Instance) Schedule(sequence []int) []Step {
	steps := make([]Step, len(sequence))
	previous := Step{Job: Start}
	for i, job := range sequence {
		step := Step{Job: job, Setup: in.SetupsAfter(previous.Job)[job]}
		step.Start = max(previous.Completion+step.Setup, in.Release()[job])
		step.Completion = step.Start + in.data.Processing[job]
		step.Tardiness = max(0, step.Completion-in.data.Due[job])
		step.Cost = in.data.Weights[job] * step.Tardiness
		steps[i] = step
		previous = step
	}
	return steps
}
