package ils

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver/internal/jobset"
)

// potentials say what a job's setups must be expected to take. One whose every setup is long must
// take one anyway, so a setup is judged by how far it lies above its two jobs' potentials.
type potentials struct{ leaving, entering []float64 }

// newPotentials returns nil for a large instance, whose jobs all have much the same.
//
// They are the prices of the assignment of a successor to each job, smoothed, by Sinkhorn's
// method: give each setup a weight that falls with its length, and scale until the weights
// out of every job, and into every job, add up to 1.
func newPotentials(in *problem.Instance) *potentials {
	const mostJobs, scalings = 128, 50
	n := in.Size()
	if n > mostJobs {
		return nil
	}
	// This is about the gap between a job's cheapest setup and its next.
	smoothing := 2 * mean(in.Data().Setups) / float64(n)
	weights := arcWeights(in, smoothing)

	leaving := make([]float64, n+1)
	entering := slices.Repeat([]float64{1}, n+1)
	for range scalings {
		for from, row := range weights {
			var sum float64
			for to, weight := range row {
				sum += float64(weight * entering[to])
			}
			leaving[from] = 1 / sum
		}
		clear(entering)
		for from, row := range weights {
			for to, weight := range row {
				entering[to] += float64(weight * leaving[from])
			}
		}
		for to, sum := range entering {
			entering[to] = 1 / sum
		}
	}
	for job := range n {
		leaving[job] = smoothing * portable.Log(leaving[job])
		entering[job] = smoothing * portable.Log(entering[job])
	}
	return &potentials{leaving: leaving[:n], entering: entering[:n]}
}

// arcWeights has the start as its last row, and the end as its last column.
func arcWeights(in *problem.Instance, smoothing float64) [][]float64 {
	const negligible, overwhelming = 1e-30, 1e6
	n := in.Size()
	weights := make([][]float64, n+1)
	for from := range weights {
		row := make([]float64, n+1)
		for to, setup := range jobset.SetupsAfter(in, from) {
			row[to] = portable.Exp(-float64(setup)/smoothing) + negligible
		}
		row[n] = 1
		// A job without weight goes last, where its setups cost nothing, and so takes nobody's place.
		if from < n && in.Weights()[from] == 0 {
			row[from] = overwhelming
		} else {
			row[from] = 0
		}
		weights[from] = row
	}
	return weights
}
