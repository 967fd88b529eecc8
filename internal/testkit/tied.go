package testkit

import (
	"slices"
	"testing"

	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Tied returns an instance whose few different values make many sequences cost the same. Between them,
// such instances have no setups, unrelated ones, families, shades and distances; jobs that take no time or
// have no weight; due dates before 0; and times that are a few units in all, or some hundreds.
func Tied(t testing.TB, source *random.Source, jobs int) *problem.Instance {
	t.Helper()
	pick := func(values ...int64) int64 { return values[source.IntN(len(values))] }
	between := func(least, most int64) int64 { return least + int64(source.IntN(int(most-least)+1)) }
	unit := pick(1, 1, 3, 7, 20)
	leastProcessing, leastWeight := pick(0, 1, 1, 1), pick(0, 1, 1)
	mostProcessing, mostWeight := pick(1, 2, 3, 3), pick(1, 2, 3)
	leastDue := pick(-1, 0, 0, int64(jobs)/2, int64(jobs))
	mostDue := leastDue + int64(jobs)*pick(0, 1, 1, 2)

	var data problem.Data
	for range jobs {
		data.Processing = append(data.Processing, unit*between(leastProcessing, mostProcessing))
		data.Weights = append(data.Weights, between(leastWeight, mostWeight))
		data.Due = append(data.Due, unit*between(leastDue, mostDue))
	}
	// Without this, the unit would be a common factor, and come to nothing.
	data.Processing[source.IntN(jobs)] += pick(0, 1, 1, 1)

	setup := tiedSetups(source, jobs)
	for from := range jobs + 1 {
		for to := range jobs {
			data.Setups = append(data.Setups, unit*setup(from, to+1))
		}
	}
	return Must(problem.New(data))(t)
}

// tiedSetups returns those of one shape. It numbers the start 0, and the jobs from 1.
func tiedSetups(source *random.Source, jobs int) func(from, to int) int64 {
	const kinds = 3
	draw := func(count int) (values []int64) {
		for range count {
			values = append(values, int64(source.IntN(kinds)))
		}
		return values
	}
	kind, other, table := draw(jobs+1), draw(jobs+1), draw(kinds*kinds)
	abs := func(value int64) int64 { return max(value, -value) }
	shapes := []func(from, to int) int64{
		func(_, _ int) int64 { return 0 },
		func(_, _ int) int64 { return int64(source.IntN(kinds)) },
		// Some of these are longer than a way round through another job.
		func(_, _ int) int64 { return 5 * int64(source.IntN(2)) },
		// Families, with and without setups within them.
		func(from, to int) int64 { return table[kind[from]*kinds+kind[to]] },
		func(from, to int) int64 { return min(1, abs(kind[from]-kind[to])) * (1 + table[kind[to]]) },
		// Shades, and distances.
		func(from, to int) int64 { return 2 * max(0, kind[from]-kind[to]) },
		func(from, to int) int64 { return abs(kind[from]-kind[to]) + abs(other[from]-other[to]) },
	}
	return shapes[source.IntN(len(shapes))]
}

// WithReleases gives some or all of an instance's jobs release dates, early or spread over
// its horizon. Half the time they are sums of processing times, so that many waits end in ties.
func WithReleases(t testing.TB, source *random.Source, in *problem.Instance) *problem.Instance {
	t.Helper()
	data, n := in.Data(), in.Size()
	reach, skipped, areTied := 1+source.IntN(n+1), source.IntN(3), source.IntN(2) == 0
	data.Release, data.Due = make([]int64, n), slices.Clone(data.Due)
	for job := range n {
		if source.IntN(3) < skipped {
			continue
		}
		for range source.IntN(reach + 1) {
			length := data.Processing[source.IntN(n)]
			if !areTied {
				length = int64(source.Float64() * float64(2*length+2))
			}
			data.Release[job] += length
		}
		if source.IntN(2) == 0 {
			data.Due[job] = min(data.Due[job], in.Horizon())/2 + data.Release[job]
		}
	}
	released, err := problem.New(data)
	if err != nil {
		return in // its values were already the largest that fit
	}
	return released
}

// SometimesReleased is WithReleases for half of the calls.
func SometimesReleased(t testing.TB, source *random.Source, in *problem.Instance) *problem.Instance {
	t.Helper()
	if source.IntN(2) == 0 {
		return in
	}
	return WithReleases(t, source, in)
}
