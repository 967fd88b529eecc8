package random

import (
	"fmt"
	"testing"
)

func TestItIsSplitMix64(t *testing.T) {
	// The generator's published first outputs from state 0.
	var source Source
	for _, want := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got := source.Uint64(); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
}

func TestEveryOrderIsAboutAsLikely(t *testing.T) {
	source := New(1)
	counts := map[[3]int]int{}
	for range 60_000 {
		counts[[3]int(source.Perm(3))]++
	}
	for order, count := range counts {
		if count < 9600 || count > 10_400 {
			t.Errorf("%v came up %d times in 60,000", order, count)
		}
	}
}

func Example() {
	source := New(1)
	fmt.Println(source.Perm(8), source.IntN(100))
	// Output: [4 1 7 5 3 0 6 2] 24
}
