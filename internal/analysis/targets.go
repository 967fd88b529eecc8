package analysis

import (
	"slices"
	"time"
)

// Attainment says how soon an algorithm comes within some percentage of the reference.
type Attainment struct {
	Column        int
	Target        float64
	Runs, Reached int
	// Instances counts those on which any run did.
	Instances int

	// spent is the time of all runs, each up to the target or else to its end.
	spent        time.Duration
	lastInstance *Instance
}

// ExpectedSeconds is the CPU time that it takes on average, if a run that
// ends short of the target is followed by another. It is NaN if none reached it.
func (a Attainment) ExpectedSeconds() float64 { return ratio(a.spent.Seconds(), float64(a.Reached)) }

// Attainments reads the traces. It visits each instance's attainments, which have a
// row for each target with the algorithms that were run here, and returns the same over all.
func (r *Results) Attainments(targets []float64, visit func(*Instance, [][]Attainment)) ([][]Attainment, error) {
	all := r.newAttainments(targets)
	var present *Instance
	var own [][]Attainment
	endInstance := func() {
		if present != nil && visit != nil {
			visit(present, r.withoutReported(own))
		}
	}

	err := r.Runs(func(run Run) {
		if run.Instance != present {
			endInstance()
			present, own = run.Instance, r.newAttainments(targets)
		}
		for i := 0; i < len(targets) && run.Result != nil; i++ {
			all[i][run.Column].add(run)
			own[i][run.Column].add(run)
		}
	})
	endInstance()
	return r.withoutReported(all), err
}

func (r *Results) newAttainments(targets []float64) [][]Attainment {
	rows := make([][]Attainment, len(targets))
	for i, target := range targets {
		for column := range r.Algorithms {
			rows[i] = append(rows[i], Attainment{Column: column, Target: target})
		}
	}
	return rows
}

func (r *Results) withoutReported(rows [][]Attainment) [][]Attainment {
	for i, row := range rows {
		rows[i] = slices.DeleteFunc(row, func(a Attainment) bool { return r.Algorithms[a.Column].IsReported() })
	}
	return rows
}

func (a *Attainment) add(run Run) {
	reference := run.Instance.Reference
	isWithin := func(objective int64) bool { return 100*float64(objective-reference) <= a.Target*float64(reference) }
	times, objectives := traceOf(run.Result)
	a.Runs++
	step := slices.IndexFunc(objectives, isWithin)
	if step < 0 {
		a.spent += time.Duration(run.Result.CpuNanos)
		return
	}

	a.spent += time.Duration(times[step])
	a.Reached++
	if a.lastInstance != run.Instance {
		a.lastInstance = run.Instance
		a.Instances++
	}
}
