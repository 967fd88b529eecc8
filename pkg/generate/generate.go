// Package generate makes random instances by the procedure of Cicirello's
// benchmark. The published 120 cannot be regenerated: these are new instances
// of the same classes. It also makes instances of other shapes, as factories have.
package generate

import (
	"cmp"
	"math"

	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/random"
)

const (
	minProcessing  = 50
	meanProcessing = 100
	maxProcessing  = 150
	maxWeight      = 10
)

// Beta returns the benchmark's fitted setup share for a number of jobs.
func Beta(jobs int) float64 {
	logistic := func(x float64) float64 { return 1 / (1 + portable.Exp(x)) }
	n := float64(jobs)
	a := logistic(7.168150953 + float64(0.040112027*n))
	b := logistic(-10.58867025 + float64(2.400027877*n))
	return logistic(1.0949132 - float64(1971.6253*a) - float64(8.1243637*b))
}

// Instance makes the instance that p selects. It depends on p alone, so asking
// for more classes or more instances never changes the others.
func Instance(p Params) (*problem.Instance, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}

	if p.Shape != "" {
		return shaped(p)
	}

	n := p.Jobs
	beta := cmp.Or(p.Beta, Beta(n))
	meanSetup := math.Round(p.Eta*meanProcessing*1e6) / 1e6 // without the noise of binary fractions
	makespan := math.Round(float64(n) * (meanProcessing + float64(beta*meanSetup)))
	meanDue := math.Round((1 - p.Tau) * makespan)
	data := problem.Data{
		Processing: make([]int64, n),
		Weights:    make([]int64, n),
		Due:        make([]int64, n),
		Setups:     make([]int64, (n+1)*n),
		Header: problem.Header{
			problem.Tau:            p.Tau,
			problem.R:              p.R,
			problem.Eta:            p.Eta,
			problem.MeanProcessing: meanProcessing,
			problem.MinProcessing:  minProcessing,
			problem.MaxProcessing:  maxProcessing,
			problem.MeanSetup:      meanSetup,
			problem.MaxWeight:      maxWeight,
			problem.Makespan:       makespan,
			problem.MeanDue:        meanDue,
		},
	}

	source := p.source()
	for job := range n {
		data.Processing[job] = between(source, minProcessing, maxProcessing)
		data.Weights[job] = between(source, 0, maxWeight)
		if source.Float64() < p.Tau {
			data.Due[job] = between(source, meanDue*(1-p.R), meanDue)
		} else {
			data.Due[job] = between(source, meanDue, meanDue+float64((makespan-meanDue)*p.R))
		}
	}
	for i := range data.Setups {
		data.Setups[i] = between(source, 0, 2*meanSetup)
	}
	return problem.New(data)
}

// between draws a whole number evenly from low to high, both rounded and included.
func between(source *random.Source, low, high float64) int64 {
	low = math.Round(low)
	high = math.Round(high)
	return int64(low) + int64(source.IntN(int(high-low)+1))
}
