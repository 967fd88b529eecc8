package anneal

import (
	"fmt"
	"math"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/dispatch"
)

func init() {
	for _, definition := range Definitions() {
		solver.Register(definition)
	}
}

func solve(t *testing.T, job solver.Job) solver.Result {
	t.Helper()
	return Must(solver.Solve(t.Context(), job))(t)
}

func TestTheTargetRateFollowsTheModifiedLamSchedule(t *testing.T) {
	published := func(progress float64) float64 {
		switch {
		case progress < 0.15:
			return 0.44 + 0.56*math.Pow(560, -progress/0.15)
		case progress < 0.65:
			return 0.44
		}
		return 0.44 * math.Pow(440, -(progress-0.65)/0.35)
	}

	// Few steps take the exponential each time, and many take the series.
	for _, steps := range []int{100, 500_000} {
		s := newLamSchedule()
		for step := range steps + 1 {
			progress := float64(step) / float64(steps)
			if got := s.targetRate(progress); math.Abs(got-published(progress)) > 1e-8 {
				t.Fatalf("at %v the target is %v, not %v", progress, got, published(progress))
			}
		}
	}
}

func TestAcceptanceIsTheMetropolisRule(t *testing.T) {
	s := lamSchedule{temperature: 100}
	source := random.New(1)
	twin := random.New(1)
	Equal(t, "a fall is accepted", s.accepts(-1, source), true)
	Equal(t, "no change is accepted", s.accepts(0, source), true)

	for trial := range int64(100_000) {
		rise := 1 + trial%600
		want := twin.Float64() < math.Exp(-float64(rise)/100)
		if got := s.accepts(rise, source); got != want {
			t.Fatalf("trial %d: a rise of %d is accepted: %v", trial, rise, got)
		}
	}
}

func TestTheTemperatureFindsTheTargetRate(t *testing.T) {
	const rise, midway = 1000, 0.5
	s := newLamSchedule()
	source := random.New(1)
	for range 50_000 {
		s.update(s.accepts(rise, source), midway)
	}

	if rate := math.Exp(-rise / s.temperature); math.Abs(rate-0.44) > 0.1 {
		t.Errorf("at temperature %v, %v of the moves are accepted", s.temperature, rate)
	}
}

func TestTheTemperatureStaysAboveZeroWhereMovesCostNothing(t *testing.T) {
	s := newLamSchedule()
	for range 200_000 {
		s.update(true, 1)
	}
	Equal(t, "at its limit", s.temperature > coldest/2 && s.temperature <= coldest, true)
}

func TestEveryPairOfPositionsIsAboutAsLikely(t *testing.T) {
	const n = 4
	w := walker{source: random.New(1), buffer: make([]int, n)}
	var counts [n][n]int
	for range 12_000 {
		a, b := w.twoPositions()
		counts[a][b]++
	}

	for a := range n {
		Equal(t, "draws of one position twice", counts[a][a], 0)
		for b, count := range counts[a] {
			if a != b && (count < 880 || count > 1120) {
				t.Errorf("%d and %d came up %d times in 12,000", a, b, count)
			}
		}
	}
}

func TestEveryAnnealerAndMoveFindsASmallOptimum(t *testing.T) {
	in := Generated(t, 7, 0.9, 0.25, 0.75, 3)
	want := Optimum(in)
	Equal(t, "ATCS misses it", in.Evaluate(dispatch.ATCS(in).Sequence(in)) > want, true)

	for _, move := range []string{insert, swap, scramble} {
		for _, job := range []solver.Job{
			{Solver: "sa-h", Params: map[string]string{"move": move}},
			{Solver: "sa-r", Params: map[string]string{"move": move}},
			{Solver: "sa", Params: map[string]string{"move": move, "restarts": "2"}},
		} {
			job.Instance = in
			job.Budget = solver.Budget{Iterations: 60_000}
			Equal(t, fmt.Sprint(job.Solver, job.Params), solve(t, job).Objective, want)
		}
	}
}
