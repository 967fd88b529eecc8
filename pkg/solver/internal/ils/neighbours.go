package ils

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/assignment"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// neighbourhood knows each job's most promising successors and predecessors.
// It works them out on first use, so that a short run on a large instance pays
// only for what it visits.
type neighbourhood struct {
	in                       *problem.Instance
	cost                     func(from, to int) int64
	successors, predecessors [][]int
}

func newNeighbourhood(in *problem.Instance) *neighbourhood {
	n := in.Size()
	setup := func(from, to int) int64 { return jobset.SetupsAfter(in, from)[to] }
	h := &neighbourhood{in: in, cost: setup, successors: make([][]int, n+1), predecessors: make([][]int, n)}
	// A job whose every setup is long must take one anyway; reduced durations allow for that.
	if in.HasSetups() && n < jobset.Capacity-1 && in.Horizon() < assignment.Forbidden/4 {
		durations, nodes := assignment.ForJobs(in.Weights(), func(from, to int) int32 { return int32(setup(from, to) + in.Processing()[to]) })
		if solution, ok := assignment.Solve(durations, nodes); ok {
			h.cost = func(from, to int) int64 { return int64(solution.Reduced(durations, from, to)) + setup(from, to) }
		}
	}
	return h
}

// after takes n for the start.
func (h *neighbourhood) after(job int) []int {
	if h.successors[job] == nil {
		h.successors[job] = h.cheapest(job, func(other int) int64 { return h.cost(job, other) })
	}
	return h.successors[job]
}

func (h *neighbourhood) before(job int) []int {
	if h.predecessors[job] == nil {
		h.predecessors[job] = h.cheapest(job, func(other int) int64 { return h.cost(other, job) })
	}
	return h.predecessors[job]
}

func (h *neighbourhood) cheapest(job int, cost func(other int) int64) []int {
	neighbours := min(max(4, h.in.Size()/50), 12)
	others := make([]int, 0, neighbours+1)
	for other, weight := range h.in.Weights() {
		if other == job || weight == 0 || !h.in.HasSetups() {
			continue
		}
		place := len(others)
		for place > 0 && cost(other) < cost(others[place-1]) {
			place--
		}
		others = slices.Insert(others, place, other)[:min(len(others)+1, neighbours)]
	}
	return others
}
