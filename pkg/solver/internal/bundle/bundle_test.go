package bundle

import (
	"math"
	"testing"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

func vector(source *random.Source, length int) (v []float64) {
	for range length {
		v = append(v, 2*source.Float64()-1)
	}
	return v
}

// The function is the negated distance from a top, summed over the coordinates.
func TestProposalsClimbToTheTop(t *testing.T) {
	Trials(t, 20, func(t *testing.T, seed uint64) {
		const dimensions = 12
		top := vector(random.New(seed), dimensions)
		planeAt := func(point []float64) *Plane[int] {
			p := &Plane[int]{}
			for i := range point {
				slope := math.Copysign(1, top[i]-point[i])
				p.Slope = append(p.Slope, slope)
				p.Height -= slope * top[i]
			}
			return p
		}
		point := make([]float64, dimensions)
		b := New[int](point, 0.5, 3*dimensions)
		b.Add(planeAt(point))
		height := planeAt(point).At(point)
		for range 300 {
			promise := b.Propose(point)
			p := planeAt(point)
			if promise < p.At(point)-1e-9 {
				t.Fatalf("the model is at %g, below the function's %g", promise, p.At(point))
			}
			b.Add(p)
			if p.At(point) > height {
				height = p.At(point)
				b.MoveTo(point)
			}
		}

		b.Propose(point)
		var weights float64
		for _, p := range b.Active() {
			weights += p.Weight
		}
		if height < -1e-4 || b.Imbalance() > 1e-6 || math.Abs(weights-1) > 1e-6 || len(b.Planes()) > 3*dimensions {
			t.Errorf("height %g, imbalance %g, weights %g, %d planes", height, b.Imbalance(), weights, len(b.Planes()))
		}
	})
}

func TestTheFactorFollowsItsMatrix(t *testing.T) {
	source := random.New(1)
	var vectors [][]float64
	var factor cholesky
	for range 200 {
		if len(vectors) > 2+source.IntN(8) {
			gone := source.IntN(len(vectors))
			vectors = append(vectors[:gone], vectors[gone+1:]...)
			factor.remove(gone)
			continue
		}
		vectors = append(vectors, vector(source, 30))
		var row []float64
		for _, v := range vectors {
			row = append(row, dot(v, vectors[len(vectors)-1]))
		}
		factor.add(row, 0)

		// Solving for the matrix's first column must give the first unit vector.
		var solved []float64
		for _, v := range vectors {
			solved = append(solved, dot(v, vectors[0]))
		}
		factor.solveLower(solved)
		factor.solveUpper(solved)
		solved[0]--
		if dot(solved, solved) > 1e-18 {
			t.Fatalf("the solution is off by %v", solved)
		}
	}
}
