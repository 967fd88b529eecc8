package testkit

import (
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Optimum tries every sequence, so it is for instances of up to about 9 jobs.
func Optimum(in *problem.Instance) int64 { return bestFrom(in, random.New(1).Perm(in.Size()), 0) }

// bestFrom tries every order of the jobs from position k on.
func bestFrom(in *problem.Instance, sequence []int, k int) int64 {
	best := in.Evaluate(sequence)
	for i := k; i < len(sequence); i++ {
		sequence[k], sequence[i] = sequence[i], sequence[k]
		best = min(best, bestFrom(in, sequence, k+1))
		sequence[k], sequence[i] = sequence[i], sequence[k]
	}
	return best
}
