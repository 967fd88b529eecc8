package testkit

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Optimum is for instances of up to about 13 jobs. It is the plainest dynamic programme:
// for each set of jobs and last job, every time and cost that no other beats in both.
func Optimum(in *problem.Instance) int64 {
	n, best := in.Size(), int64(math.MaxInt64)
	fronts := make([][]outcome, (n+1)<<n)
	fronts[0] = []outcome{{}}
	for index, front := range fronts {
		done, last := index/(n+1), index%(n+1)-1
		for _, o := range front {
			if done == 1<<n-1 {
				best = min(best, o.cost)
			}
			for job := range n {
				if done>>job&1 != 0 {
					continue
				}
				time := max(o.time+in.SetupsAfter(last)[job], in.Release()[job]) + in.Processing()[job]
				cost := o.cost + in.Weights()[job]*max(0, time-in.Due()[job])
				next := (done|1<<job)*(n+1) + job + 1
				fronts[next] = withOutcome(fronts[next], outcome{time: time, cost: cost})
			}
		}
	}
	return best
}

type outcome struct{ time, cost int64 }

func (o outcome) beats(other outcome) bool { return o.time <= other.time && o.cost <= other.cost }

func withOutcome(front []outcome, o outcome) []outcome {
	if slices.ContainsFunc(front, func(other outcome) bool { return other.beats(o) }) {
		return front
	}
	return append(slices.DeleteFunc(front, o.beats), o)
}
