package dispatch

import (
	"fmt"
	"math"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
)

func init() {
	for _, definition := range Definitions() {
		solver.Register(definition)
	}
}

func sequenceOf(t *testing.T, job solver.Job) string {
	t.Helper()
	result := Must(solver.Solve(t.Context(), job))(t)
	Equal(t, "iterations", result.Iterations, 1)
	Equal(t, "evaluations", result.Evaluations, 1)
	return fmt.Sprint(result.Sequence)
}

func TestTheSortingRulesByHand(t *testing.T) {
	in := Must(problem.New(problem.Data{
		Processing: []int64{0, 4, 2, 0, 6, 1},
		Weights:    []int64{0, 2, 1, 1, 9, 0},
		Due:        []int64{5, 9, -1, 5, 0, 7},
	}))(t)
	Equal(t, "edd", sequenceOf(t, solver.Job{Solver: "edd", Instance: in}), "[2 4 0 3 5 1]")
	Equal(t, "wspt", sequenceOf(t, solver.Job{Solver: "wspt", Instance: in}), "[3 4 1 2 0 5]")
}

// candidate is what a published index knows of a job that could run next.
type candidate struct{ processing, weight, due, setup, now float64 }

// byIndex applies an index as the papers write it, without logarithms.
func byIndex(in *problem.Instance, index func(candidate) float64) string {
	var sequence []int
	var now int64
	last := problem.Start
	for range in.Size() {
		best := 0
		highest := -1.0
		for job := range in.Size() {
			value := index(candidate{
				processing: float64(in.Processing()[job]),
				weight:     float64(in.Weights()[job]),
				due:        float64(in.Due()[job]),
				setup:      float64(in.SetupsAfter(last)[job]),
				now:        float64(now),
			})
			if value > highest && !slices.Contains(sequence, job) {
				best, highest = job, value
			}
		}

		sequence = append(sequence, best)
		now += in.SetupsAfter(last)[best] + in.Processing()[best]
		last = best
	}
	return fmt.Sprint(sequence)
}

func TestTheIndexRulesFollowThePublishedFormulas(t *testing.T) {
	const tau, eta, meanProcessing, meanSetup = 0.6, 0.25, 100, 25
	apparentCost := func(c candidate, duration, lookAhead float64) float64 {
		slack := max(c.due-duration-c.now, 0)
		return c.weight / duration * math.Exp(-slack/(lookAhead*meanProcessing))
	}

	for r, k1 := range map[float64]float64{0.25: 4.75, 0.75: 4.5} {
		const k2 = 0.6 // τ / (2·√η)
		atcs := func(c candidate) float64 {
			return apparentCost(c, c.processing, k1) * math.Exp(-c.setup/(k2*meanSetup))
		}
		raman := func(c candidate) float64 { return apparentCost(c, c.processing+c.setup, 5.5-tau-r+eta) }
		rm := func(c candidate) float64 { return apparentCost(c, c.processing, 3) }

		for seed := range uint64(10) {
			in := Generated(t, 30, tau, r, eta, seed)
			Equal(t, "atcs", sequenceOf(t, solver.Job{Solver: "atcs", Instance: in}), byIndex(in, atcs))
			Equal(t, "raman", sequenceOf(t, solver.Job{Solver: "raman", Instance: in}), byIndex(in, raman))
			withK := solver.Job{Solver: "rm", Instance: in, Params: map[string]string{"k": "3"}}
			Equal(t, "rm", sequenceOf(t, withK), byIndex(in, rm))
		}
	}
}

func TestATCSRanksJobsWhoseIndexWouldUnderflow(t *testing.T) {
	in := Must(problem.New(problem.Data{
		Processing: []int64{1, 1, 1},
		Weights:    []int64{1, 1, 1},
		Due:        []int64{3e9, 1e9, 2e9},
	}))(t)
	Equal(t, "sequence", fmt.Sprint(ATCS(in).Sequence(in)), "[1 2 0]")
}

func TestPickGivesTiesToTheLowestJob(t *testing.T) {
	for _, logRatio := range []float64{1, math.Inf(-1)} {
		index := Index{LogRatio: slices.Repeat([]float64{logRatio}, 3), Latest: make([]int64, 3)}
		Equal(t, "place", index.Pick([]int{2, 0, 1}, 0, make([]int64, 3)), 1)
	}
}
