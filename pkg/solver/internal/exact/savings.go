package exact

import (
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
)

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// savings returns for each job about what a path would save without it.
func savings(p *canonical.Problem, path []int) []float64 {
	ends := make([]int64, len(path))
	waits := make([]bool, len(path))
	var time, setups int64
	last := p.N
	for i, job := range path {
		waits[i] = p.Earliest(job) > time+p.Durations(last)[job]
		time = p.After(last, time, job)
		setups += p.Setup(last, job)
		ends[i], last = time, job
	}
	meanSetup := float64(setups) / float64(len(path))
	prices := make([]float64, p.N)
	var lateWeight float64
	for i, job := range slices.Backward(path) {
		if p.Weights[job] == 0 {
			continue
		}
		prices[job] = float64(p.Cost(job, ends[i])) + float64(lateWeight*(float64(p.Processing[job])+meanSetup))
		if ends[i] > p.Due[job] {
			lateWeight += float64(p.Weights[job])
		}
		if waits[i] {
			lateWeight = 0
		}
	}
	return prices
}
