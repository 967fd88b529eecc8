package timeline

import (
	"slices"
	"testing"

	"github.com/wtgrid/wtgrid/internal/base/simd"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func exchanged(s []int, e Exchange) []int {
	return slices.Concat(s[:e.A], s[e.B:e.C], s[e.A:e.B], s[e.C:])
}

func randomExchange(source *random.Source, n int) Exchange {
	cuts := source.Perm(n + 1)[:3]
	slices.Sort(cuts)
	return Exchange{cuts[0], cuts[1], cuts[2]}
}

// Every Line must agree with evaluating each exchange in full.
func TestLinesEqualTheEvaluator(t *testing.T) {
	source := random.New(1)
	for trial := range 400 {
		n := []int{2 + source.IntN(20), 61 + source.IntN(6), 2 + source.IntN(140)}[trial%3]
		in, start := Awkward(t, source, n), source.Perm(n)
		for level := simd.Scalar; level <= simd.Supported(); level++ {
			line, sequence := Fastest(in, start, level), start
			for range 8 {
				e, cost := randomExchange(source, n), in.Evaluate(sequence)
				sweeps := []Sweep{
					{CutC, int32(e.A), int32(e.B), int32(e.B + 1), int32(n + 1)},
					{CutA, int32(e.B), int32(e.C), 0, int32(e.B)},
					{CutB, int32(e.A), int32(e.C), int32(e.A + 1), int32(e.C)},
				}
				wantBest, wantLowest := Exchange{}, int64(0)
				for _, sweep := range sweeps {
					for free := sweep.From; free < sweep.To; free++ {
						if change := in.Evaluate(exchanged(sequence, sweep.at(int(free)))) - cost; change < wantLowest {
							wantBest, wantLowest = sweep.at(int(free)), change
						}
					}
				}
				if best, lowest := line.Best(sweeps); best != wantBest || lowest != wantLowest {
					t.Fatalf("trial %d, %v: the best is %v at %d, not %v at %d", trial, level, wantBest, wantLowest, best, lowest)
				}
				line.Apply(e, line.Price(e))
				sequence = exchanged(sequence, e)
				if line.Cost() != in.Evaluate(sequence) || !slices.Equal(line.Jobs(), sequence) || line.Positions()[sequence[e.A]] != e.A {
					t.Fatalf("trial %d, %v: wrong after %v", trial, level, e)
				}
			}
			line.Release()
		}
	}
}

func TestInsertionMovesOneJob(t *testing.T) {
	Equal(t, "forwards", [4]int(exchanged([]int{0, 1, 2, 3}, Insertion(0, 2))), [4]int{1, 2, 0, 3})
	Equal(t, "backwards", [4]int(exchanged([]int{0, 1, 2, 3}, Insertion(3, 1))), [4]int{0, 3, 1, 2})
}
