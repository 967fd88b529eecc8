package jobset

import "github.com/wtgrid/wtgrid/pkg/problem"

// SetupsAfter is the instance's, for the solvers that number the machine's start as job n, so that it can be in a set.
func SetupsAfter(in *problem.Instance, job int) []int64 {
	if job == in.Size() {
		return in.SetupsAfter(problem.Start)
	}
	return in.SetupsAfter(job)
}
