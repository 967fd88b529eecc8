package analysis

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Warnings returns what every table of these results must say.
func (r *Results) Warnings() []string {
	var warnings []string
	if err := r.Contradiction(); err != nil {
		warnings = append(warnings, "Error: "+err.Error()+". Those algorithms prove nothing on those instances.")
	}
	if r.Missing+r.Failed > 0 {
		const unfinished = "The experiment is unfinished: of %d runs, %d are missing and %d failed."
		warnings = append(warnings, fmt.Sprintf(unfinished, r.Done+r.Failed+r.Missing, r.Missing, r.Failed))
	}
	if r.Matrix.IsRace() {
		const race = "This is a tuning's race: its settings ran on different instances, so their means do not compare."
		warnings = append(warnings, race)
	}
	if r.Matrix.StopAtOptimum && slices.ContainsFunc(r.Instances, (*Instance).hasUnprovedValue) {
		const stopped = "Runs were stopped at best known values that are not proved optimal, and might have gone lower."
		warnings = append(warnings, stopped)
	}
	warnings = append(warnings, r.reportedWarnings()...)
	warnings = append(warnings, r.fairnessWarnings()...)
	return append(warnings, UnlikeCPUs(r.timedCPUs)...)
}

func (in *Instance) hasUnprovedValue() bool {
	return in.Basis == PublishedBest || in.Basis == BestKnown
}

// ReferenceNote says where the references come from.
func (r *Results) ReferenceNote() string {
	counts := map[Basis]int{}
	records := 0
	for _, in := range r.Instances {
		if in.BeatsBestKnown() {
			records++
		}
		if in.Basis != NoBasis {
			counts[in.Basis]++
		}
	}
	if len(counts) == 0 {
		return "No instance has a reference yet."
	}

	var parts []string
	for _, basis := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%s for %d", basis, counts[basis]))
	}
	note := fmt.Sprintf("Reference: %s of %d instances.", strings.Join(parts, ", "), len(r.Instances))
	if records > 0 {
		note += fmt.Sprintf(" The best known value is beaten on %s.", spelling.Count(records, "instance"))
	}
	return note
}

// HasVerifiedBounds reports whether the experiment has a benchmark that comes with lower bounds, whatever the filter.
func (r *Results) HasVerifiedBounds() bool {
	hasBound := func(in *pb.Instance) bool { return in.GetReference().GetBound() > 0 }
	return slices.ContainsFunc(r.Matrix.Instances, hasBound)
}

// CPUKind names what sets a machine's speed.
func CPUKind(machine *pb.Machine) string { return machine.GetCpu() + " with " + machine.GetSimd() }

// UnlikeCPUs returns a warning if time-budgeted runs were made on more than one kind of CPU.
func UnlikeCPUs(kinds []string) []string {
	if len(kinds) < 2 {
		return nil
	}
	const warning = "Time-budgeted runs come from unlike CPUs, on which a second buys different amounts of search: %s."
	sorted := slices.Sorted(slices.Values(kinds))
	return []string{fmt.Sprintf(warning, strings.Join(sorted, "; "))}
}
