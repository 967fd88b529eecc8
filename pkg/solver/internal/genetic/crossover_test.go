package genetic

import (
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func TestCrossoversOnAWorkedExample(t *testing.T) {
	parentA, parentB := [8]int{0, 1, 2, 3, 4, 5, 6, 7}, [8]int{3, 6, 0, 7, 1, 4, 2, 5}
	for name, example := range map[string]struct {
		cross func(m *mixer, a, b []int)
		want  [8]int
	}{
		"nwox": {func(m *mixer, a, b []int) { m.order(a, b, 2, 4, false) }, [8]int{2, 3, 0, 7, 1, 4, 5, 6}},
		"ox":   {func(m *mixer, a, b []int) { m.order(a, b, 2, 4, true) }, [8]int{5, 6, 0, 7, 1, 2, 3, 4}},
		"pmx":  {func(m *mixer, a, b []int) { m.match(a, b, 2, 4, 1) }, [8]int{2, 4, 0, 7, 1, 5, 6, 3}},
		"cx":   {func(m *mixer, a, b []int) { m.cycle(a, b, 0) }, parentB},
	} {
		m, a, b := newMixer(8, random.New(1), 0), parentA, parentB
		copy(m.parentA, a[:])
		copy(m.parentB, b[:])
		example.cross(m, a[:], b[:])
		Equal(t, name, a, example.want)
	}
}

func TestChildrenArePermutations(t *testing.T) {
	source := random.New(1)
	for _, name := range []string{"nwox", "ox", "pmx", "upmx", "cx"} {
		for n := 1; n < 40; n++ {
			a, b := source.Perm(n), source.Perm(n)
			want := slices.Sorted(slices.Values(a))
			newMixer(n, source, 0.33).operator(name)(a, b)
			if !slices.Equal(slices.Sorted(slices.Values(a)), want) || !slices.Equal(slices.Sorted(slices.Values(b)), want) {
				t.Fatalf("%s made %v and %v", name, a, b)
			}
		}
	}
}
