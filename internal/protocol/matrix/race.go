package matrix

import (
	"errors"
	"slices"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// IsRace reports whether the experiment has only some of the matrix's tasks.
func (m *Matrix) IsRace() bool { return len(m.Only) > 0 }

func (m *Matrix) indexWanted() error {
	if !m.IsRace() {
		return nil
	}
	m.wanted = slices.Compact(slices.Sorted(slices.Values(m.Only)))
	if len(m.wanted) < len(m.Only) || m.wanted[0] < 0 || slices.Max(m.wanted) >= int64(m.Size()) {
		return errors.New("the experiment lists a task twice, or one that is not in its matrix")
	}
	return nil
}

// Total returns the number of tasks.
func (m *Matrix) Total() int {
	if m.IsRace() {
		return len(m.Only)
	}
	return m.Size()
}

// NextTask returns the first index from some index on that has a task, or Size if none has.
func (m *Matrix) NextTask(index int) int {
	if !m.IsRace() {
		return index
	}
	place, _ := slices.BinarySearch(m.wanted, int64(index))
	if place == len(m.wanted) {
		return m.Size()
	}
	return int(m.wanted[place])
}

// TasksOf returns how many tasks an algorithm has on an instance.
func (m *Matrix) TasksOf(instance, algorithm int) int {
	if !m.IsRace() {
		return m.Runs(algorithm)
	}
	first := int64(m.First(instance, algorithm))
	start, _ := slices.BinarySearch(m.wanted, first)
	end, _ := slices.BinarySearch(m.wanted, first+int64(m.Runs(algorithm)))
	return end - start
}

// IsBeyondFirstRelease reports whether the first release would misread an experiment.
func IsBeyondFirstRelease(e *pb.Experiment) bool {
	isLaterInstance := func(in *pb.Instance) bool { return in.GetHasReleases() || in.GetSeedOffset() > 0 }
	isLaterAlgorithm := func(a *pb.Algorithm) bool { return a.GetReported() != nil || len(a.GetBudgetByJobs()) > 0 }
	return len(e.GetOnly()) > 0 ||
		slices.ContainsFunc(e.GetInstances(), isLaterInstance) ||
		slices.ContainsFunc(e.GetAlgorithms(), isLaterAlgorithm)
}
