package jobset_test

import (
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

func TestWideSetsWorkAcrossTheirWords(t *testing.T) {
	const jobs = 200
	table := jobset.NewTable(1, jobs)
	some := table.At(0)
	for _, job := range []int{0, 63, 130} {
		some.Add(job)
	}
	more := table.Append(some)
	more.Add(64)
	more.Add(jobs)
	some = table.At(0)

	Equal(t, "some has 130", some.Has(130), true)
	Equal(t, "some has 64", some.Has(64), false)
	Equal(t, "more contains some", more.Contains(some), true)
	Equal(t, "some contains more", some.Contains(more), false)
	Equal(t, "the difference is right", slices.Equal(slices.Collect(more.MissingFrom(some)), []int{64, jobs}), true)

	a, b := jobset.NewWide(jobs), jobset.NewWide(jobs)
	a.Add(3)
	b.Add(67)
	Equal(t, "each with the other's job", a.EqualWith(67, b, 3), true)
	Equal(t, "each with its own job", a.EqualWith(3, b, 67), false)
	Equal(t, "one with a job a word further on", a.EqualWith(131, b, 3), false)
}
