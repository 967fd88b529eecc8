package analysis

import (
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// IsOverBudget reports whether a result took clearly more than its algorithm's time. A program is
// stopped only after its time, so for it what counts is when it printed its best sequence.
func IsOverBudget(algorithm *pb.Algorithm, result *pb.Result) bool {
	budget := time.Duration(algorithm.GetBudget().GetCpuNanos())
	used := time.Duration(result.CpuNanos)
	if algorithm.GetProgram() != nil {
		used = TimeToBest(result)
	}
	return budget > 0 && used > budget+budget/20+10*time.Millisecond
}

// IsUnfair reports whether a result passed its budget, or used time that could not be measured.
func IsUnfair(algorithm *pb.Algorithm, result *pb.Result) bool {
	return IsOverBudget(algorithm, result) || result.Meter == pb.Meter_METER_INCOMPLETE
}

// MeasuredBy names the way in which a run's CPU time was measured.
func MeasuredBy(algorithm *pb.Algorithm, result *pb.Result) string {
	switch {
	case algorithm.GetReported() != nil:
		return "reported"
	case algorithm.GetProgram() == nil:
		return "thread"
	case result.Meter == pb.Meter_METER_CGROUP:
		return "cgroup"
	case result.Meter == pb.Meter_METER_INCOMPLETE:
		return "incomplete"
	}
	return "processes"
}

// unfairRuns counts one algorithm's.
type unfairRuns struct{ overBudget, unmeasured int }

func (u *unfairRuns) add(algorithm *pb.Algorithm, result *pb.Result) {
	if IsOverBudget(algorithm, result) {
		u.overBudget++
	}
	if result.Meter == pb.Meter_METER_INCOMPLETE {
		u.unmeasured++
	}
}

func (r *Results) fairnessWarnings() (warnings []string) {
	if late := r.listUnfair(func(u unfairRuns) int { return u.overBudget }); late != "" {
		warnings = append(warnings, "Some runs passed their time budget, and count even so: "+late+".")
	}
	if unmeasured := r.listUnfair(func(u unfairRuns) int { return u.unmeasured }); unmeasured != "" {
		const text = "Some runs used more CPU time than could be measured, by not waiting for their processes: "
		warnings = append(warnings, text+unmeasured+".")
	}
	return warnings
}

func (r *Results) listUnfair(count func(unfairRuns) int) string {
	const shown = 10
	var parts []string
	for column, unfair := range r.unfair {
		if count(unfair) > 0 {
			runs := spelling.Count(count(unfair), "run")
			parts = append(parts, runs+" of "+r.Algorithms[column].Name)
		}
	}
	if len(parts) > shown {
		parts = append(parts[:shown], "and others")
	}
	return strings.Join(parts, ", ")
}
