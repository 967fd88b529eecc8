package lagrange

import "math"

// Prices are what a path is paid for each visit to a job.
type Prices struct {
	OfJob []Value
	Sum   Value
}

// setPrices rounds prices, in units of cost, to values, and hands them to the kernels.
func (r *Relaxation) setPrices(p *Prices, prices []float64) {
	var sizes float64
	for _, price := range prices {
		sizes += math.Abs(price)
	}
	factor := min(r.valuePerCost(), mostPrices/2/sizes)
	p.Sum = 0
	for job, price := range prices {
		scaled := math.Round(price * factor)
		if math.IsNaN(scaled) || r.problem.Weights[job] == 0 && scaled > 0 {
			scaled = 0
		}
		p.OfJob[job] = Value(scaled)
		p.Sum += Value(scaled)
	}
	r.sweep.Prices = p.OfJob
}
