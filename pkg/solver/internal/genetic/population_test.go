package genetic

import (
	"fmt"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func TestTheEliteAreTheBestDistinctMembers(t *testing.T) {
	p := population{
		members: []member{
			{sequence: []int{0, 1, 2}, cost: 9},
			{sequence: []int{1, 0, 2}, cost: 5},
			{sequence: []int{1, 0, 2}, cost: 5},
			{sequence: []int{2, 1, 0}, cost: 5},
			{sequence: []int{2, 0, 1}, cost: 7},
		},
		indices: make([]int, 5),
		elite:   3,
	}
	for range p.members {
		p.next = append(p.next, member{sequence: make([]int, 3)})
	}

	var elite [][]int
	for _, m := range p.next[:p.keepElite()] {
		elite = append(elite, m.sequence)
	}
	Equal(t, "elite", fmt.Sprint(elite), "[[1 0 2] [2 1 0] [2 0 1]]")
}

func TestAMutationMovesOneJob(t *testing.T) {
	source := random.New(1)
	var mutants []string
	for range 100 {
		sequence := []int{0, 1, 2}
		moveRandomJob(sequence, source)
		mutants = append(mutants, fmt.Sprint(sequence))
	}

	slices.Sort(mutants)
	Equal(t, "mutants", fmt.Sprint(slices.Compact(mutants)), "[[0 2 1] [1 0 2] [1 2 0] [2 0 1]]")
}

func TestAPopulationThatCannotChangeEndsWithEvaluationsLeft(t *testing.T) {
	solver.Register(Definition())
	for _, params := range []map[string]string{
		{"population": "10", "mutation_rate": "0", "crossover_rate": "0"},
		{"population": "2", "mutation_rate": "0"},
	} {
		job := solver.Job{Instance: Generated(t, 20, 0.9, 0.25, 0.25, 1), Solver: "ga", Params: params}
		job.Budget.Evaluations = 1000
		result := Must(solver.Solve(t.Context(), job))(t)
		Equal(t, "evaluations", fmt.Sprint(result.Evaluations), params["population"])
	}
}
