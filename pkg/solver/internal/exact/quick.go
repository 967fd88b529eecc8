package exact

import (
	"github.com/wtgrid/wtgrid/pkg/solver/internal/fluid"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/lagrange"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/timeprice"
)

// boundAtOnce prices time by a fluid schedule that is at hand, and so takes little more than a look at each setup.
func (a *attempt) boundAtOnce(schedule *fluid.Solution) {
	a.resume()
	a.bounder = timeprice.New(a.run.Instance())
	a.offerBound(a.bounder.Alone(schedule))
	a.pause()
}

func (a *attempt) offerBound(bound timeprice.Bound) {
	if bound.Objective >= a.quick.Objective {
		a.quick = bound
		a.run.Prove(bound.Objective)
		if a.run.Certifying() {
			a.run.Justify(bound.Objective, bound.Reasons())
		}
	}
}

// boundWithSetups tries schedules for shares of the best sequence's setups,
// since the jobs of a bound find shorter ones.
func (a *attempt) boundWithSetups(memory int64) {
	if !a.run.Instance().HasSetups() {
		return
	}
	count := func(work int) bool { return a.count(lagrange.Work(work)) }
	affords := func(work float64) bool { return a.goesOn() && float64(a.work)+work <= a.affordable() }
	if affords(a.bounder.ScheduleWork()) {
		schedule := a.bounder.Schedule(0, count)
		if a.goesOn() {
			a.offerBound(a.bounder.Alone(schedule))
		}
	}

	setup := a.meanSetup()
	work, bytes := a.bounder.PairsNeed()
	for _, share := range []float64{0.8, 0.35} {
		if bytes > memory || !affords(a.bounder.ScheduleWork()+work) {
			return
		}
		bound, ok := a.bounder.InPairs(a.bounder.Schedule(share*setup, count), count)
		if ok {
			a.offerBound(bound)
		}
	}
}

// meanSetup is that of the jobs with weight in the best sequence.
func (a *attempt) meanSetup() float64 {
	in := a.run.Instance()
	var setups, jobs float64
	for _, step := range in.Schedule(a.run.BestSequence()) {
		if in.Weights()[step.Job] > 0 {
			setups += float64(step.Setup)
			jobs++
		}
	}
	return setups / jobs
}
