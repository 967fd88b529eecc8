package jobset

import (
	"fmt"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
)

func setOf(jobs ...int) Set {
	var s Set
	for _, job := range jobs {
		s = s.With(job)
	}
	return s
}

func list(s Set) string { return fmt.Sprint(slices.Collect(s.All)) }

func TestEachJobHasABitOfItsOwn(t *testing.T) {
	for job := range Capacity {
		s := setOf(job)
		Equal(t, "jobs", list(s), fmt.Sprint([]int{job}))
		Equal(t, "empty", s.Empty(), false)
		Equal(t, "empty without it", s.Without(job).Empty(), true)
	}
}

func TestOperationsSpanBothWords(t *testing.T) {
	a := setOf(127, 0, 63, 64, 5)
	b := setOf(5, 6, 64, 100)
	Equal(t, "difference", list(a.Minus(b)), "[0 63 127]")
	Equal(t, "with a job it has", a.With(64), a)
	Equal(t, "without a job it lacks", a.Without(1), a)
}

func TestAllStopsWhenTold(t *testing.T) {
	calls := 0
	setOf(1, 2, 70).All(func(int) bool {
		calls++
		return false
	})
	Equal(t, "calls", calls, 1)
}

func TestHashSpreadsSimilarSetsOverItsHighBits(t *testing.T) {
	const topBits = 6
	var buckets [1 << topBits]int
	for a := range Capacity {
		for b := range Capacity {
			buckets[setOf(a, b).Hash(b)>>(64-topBits)]++
		}
	}

	// The mean is 256, and the standard deviation 16.
	for bucket, count := range buckets {
		if count < 180 || count > 332 {
			t.Errorf("bucket %d got %d hashes", bucket, count)
		}
	}
}
