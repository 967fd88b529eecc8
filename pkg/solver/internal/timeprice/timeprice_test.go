package timeprice_test

import (
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeprice"
)

func always(int) bool { return true }

func TestNoBoundIsAboveTheOptimum(t *testing.T) {
	Trials(t, 5000, func(t *testing.T, seed uint64) {
		source := random.New(seed)
		jobs := 1 + source.IntN(7)
		in := Tied(t, source, jobs)
		switch seed % 3 {
		case 1:
			in = Awkward(t, source, jobs)
		case 2:
			in = Generated(t, jobs, 0.5+source.Float64()/2, source.Float64(), source.Float64(), seed)
		}
		in = SometimesReleased(t, source, in)
		b, optimum := timeprice.New(in), Optimum(in)
		// Any price of time must give a bound, so these are for setups of any length, and some are hurried.
		setup := source.Float64() * float64(in.Horizon()) / float64(2*jobs)
		inPairs, _ := b.InPairs(b.Schedule(setup, always), always)
		hurried := b.Alone(b.Schedule(0, func(int) bool { return false }))
		for _, bound := range []timeprice.Bound{b.Alone(b.Schedule(0, always)), hurried, inPairs} {
			if bound.Objective > optimum {
				t.Errorf("a bound is %d, and the optimum %d", bound.Objective, optimum)
			}
		}
	})
}

func TestBoundsHoldAtTheLargestValues(t *testing.T) {
	for _, data := range []problem.Data{
		{Processing: []int64{1 << 58, 1 << 59, 3}, Weights: []int64{1, 2, 1}, Due: []int64{0, 5, problem.MaxValue}},
		{Processing: []int64{1, 2, 1}, Weights: []int64{1 << 58, 1 << 58, 5}, Due: []int64{0, 0, -1}},
		{Processing: []int64{1 << 29, 1 << 29, 7}, Weights: []int64{1 << 29, 1 << 30, 1}, Due: []int64{-1 << 29, 9, 9}},
	} {
		in := Must(problem.New(data))(t)
		b, optimum := timeprice.New(in), Optimum(in)
		inPairs, _ := b.InPairs(b.Schedule(0, always), always)
		for _, bound := range []timeprice.Bound{b.Alone(b.Schedule(0, always)), inPairs} {
			if bound.Objective > optimum || bound.Objective < 0 {
				t.Errorf("a bound of %v is %d, and the optimum %d", data, bound.Objective, optimum)
			}
		}
	}
}

func TestWithoutSetupsOrDueDatesTheBoundIsCloseToSmithsOptimum(t *testing.T) {
	const jobs = 500
	var data problem.Data
	var optimum, time int64
	for job := range int64(jobs) {
		data.Processing = append(data.Processing, 10+job)
		data.Weights = append(data.Weights, 1)
		data.Due = append(data.Due, 0)
		time += 10 + job
		optimum += time
	}
	b := timeprice.New(Must(problem.New(data))(t))
	bound := b.Alone(b.Schedule(0, always)).Objective
	if bound > optimum || bound < optimum-optimum/1000 {
		t.Errorf("the bound is %d, and the optimum %d", bound, optimum)
	}
}

func TestPairsSeeSetupsThatJobsAloneDoNot(t *testing.T) {
	b := timeprice.New(Generated(t, 200, 0.9, 0.25, 0.75, 1))
	alone := b.Alone(b.Schedule(0, always)).Objective
	inPairs, ok := b.InPairs(b.Schedule(5, always), always)
	if !ok || inPairs.Objective < alone+alone/50 {
		t.Errorf("pairs give %d, and jobs alone %d", inPairs.Objective, alone)
	}
	_, ok = b.InPairs(b.Schedule(5, always), func(int) bool { return false })
	Equal(t, "it went on though it was told not to", ok, false)
}
