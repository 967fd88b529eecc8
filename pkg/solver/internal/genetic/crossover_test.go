package genetic

import (
	"fmt"
	"slices"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func TestCrossoversOnAWorkedExample(t *testing.T) {
	parentA := []int{0, 1, 2, 3, 4, 5, 6, 7}
	parentB := []int{3, 6, 0, 7, 1, 4, 2, 5}
	for _, example := range []struct {
		kind  string
		cross func(c *crossover, a, b []int)
		want  string
	}{
		{kind: nwox, cross: func(c *crossover, a, b []int) { c.order(a, b, 2, 4, false) }, want: "[2 3 0 7 1 4 5 6]"},
		{kind: ox, cross: func(c *crossover, a, b []int) { c.order(a, b, 2, 4, true) }, want: "[5 6 0 7 1 2 3 4]"},
		{kind: pmx, cross: func(c *crossover, a, b []int) { c.match(a, b, 2, 4, 1) }, want: "[2 4 0 7 1 5 6 3]"},
		{kind: cx, cross: func(c *crossover, a, b []int) { c.cycle(a, b, 0) }, want: fmt.Sprint(parentB)},
	} {
		c := newCrossover(example.kind, len(parentA), random.New(1), 0)
		copy(c.parentA, parentA)
		copy(c.parentB, parentB)

		child := slices.Clone(parentA)
		example.cross(c, child, slices.Clone(parentB))
		Equal(t, example.kind, fmt.Sprint(child), example.want)
	}
}

func sorted(jobs []int) []int { return slices.Sorted(slices.Values(jobs)) }

func TestChildrenArePermutations(t *testing.T) {
	source := random.New(1)
	for _, kind := range []string{nwox, ox, pmx, upmx, cx} {
		for n := 1; n < 40; n++ {
			a := source.Perm(n)
			b := source.Perm(n)
			want := sorted(a)

			newCrossover(kind, n, source, 0.33).cross(a, b)
			if !slices.Equal(sorted(a), want) || !slices.Equal(sorted(b), want) {
				t.Fatalf("%s made %v and %v", kind, a, b)
			}
		}
	}
}
