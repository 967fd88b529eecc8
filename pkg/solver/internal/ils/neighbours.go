package ils

import (
	"cmp"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// neighbourhood knows each job's most promising successors and predecessors.
// It works them out on first use, so that a short run on a large instance pays
// only for what it visits.
type neighbourhood struct {
	in                       *problem.Instance
	successors, predecessors [][]int
}

func newNeighbourhood(in *problem.Instance) *neighbourhood {
	return &neighbourhood{in: in, successors: make([][]int, in.Size()+1), predecessors: make([][]int, in.Size())}
}

// after takes n for the start.
func (h *neighbourhood) after(job int) []int {
	if h.successors[job] == nil {
		from := job
		if job == h.in.Size() {
			from = problem.Start
		}
		h.successors[job] = h.cheapest(job, func(other int) int64 { return h.in.SetupsAfter(from)[other] })
	}
	return h.successors[job]
}

func (h *neighbourhood) before(job int) []int {
	if h.predecessors[job] == nil {
		h.predecessors[job] = h.cheapest(job, func(other int) int64 { return h.in.SetupsAfter(other)[job] })
	}
	return h.predecessors[job]
}

func (h *neighbourhood) cheapest(job int, setup func(other int) int64) []int {
	var others []int
	for other := range h.in.Size() {
		if other != job && h.in.Weights()[other] > 0 {
			others = append(others, other)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(setup(a), setup(b)) })
	return append([]int{}, others[:min(len(others), neighbours)]...)
}
