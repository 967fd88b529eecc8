package race

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wtgrid/wtgrid/internal/experiment/space"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Rank is about the percentage of the race's runs that beat a typical run of some setting, with its 95% interval.
type Rank struct{ Mean, Low, High float64 }

func (r *Race) rank(e estimate) Rank {
	const z = 1.96
	percent := func(score float64) float64 { return 100 * r.allScores.CDF(score) }
	return Rank{Mean: percent(e.mean), Low: percent(e.mean - z*e.sd), High: percent(e.mean + z*e.sd)}
}

// RankOf returns the latest estimate.
func (r *Race) RankOf(c *Candidate) Rank { return r.rank(c.estimate) }

// Importance returns each parameter's share, in percent, of the differences that the model expects
// between settings: Sobol's total effects by Jansen's formula, scaled to add up to 100.
func (r *Race) Importance() []float64 {
	s := r.config.Space
	count := len(s.Parameters)
	if !r.anyDiffered {
		return make([]float64, count)
	}
	samples := min(max(100_000/(count*count), 30), 500)
	source := random.New(1)
	effects := make([]float64, count)
	for _, setting := range s.Sample(source, samples) {
		point := s.Locate(setting)
		score := r.model.meanAt(point)
		for place := range effects {
			other := s.RandomPoint(source)
			for kept := range other {
				if kept != place && setting.IsActive(kept) {
					other[kept] = point[kept]
				}
			}
			if changed, valid := s.At(other); valid {
				change := r.model.meanAt(s.Locate(changed)) - score
				effects[place] += change * change
			}
		}
	}
	if total := floats.Sum(effects); total > 0 {
		floats.Scale(100/total, effects)
	}
	return effects
}

// Effect is what the model expects of a setting if one parameter has another value.
type Effect struct {
	Value float64
	// Share is how far along its domain the value lies.
	Share float64
	Rank
}

// Effects varies one active parameter of a candidate over its domain, passing over what is forbidden.
func (r *Race) Effects(c *Candidate, place int) (effects []Effect) {
	const steps = 120
	s := r.config.Space
	point := slices.Clone(c.point)
	last := math.NaN()
	for step := range steps + 1 {
		point[place] = float64(step) / steps
		setting, valid := s.At(point)
		if !valid || setting[place] == last {
			continue
		}
		last = setting[place]
		located := s.Locate(setting)
		effects = append(effects, Effect{Value: last, Share: located[place], Rank: r.rank(r.model.predict(located))})
	}
	return effects
}

// Failed counts the candidates that have.
func (r *Race) Failed() (count int) {
	for _, c := range r.Candidates {
		if c.Failed {
			count++
		}
	}
	return count
}

// AllTied reports whether there were several candidates, and nothing to tell them apart.
func (r *Race) AllTied() bool {
	return len(r.Candidates) > 1 && len(r.Runs) > r.Stages && !r.anyDiffered
}

// Space returns what the race was run over.
func (r *Race) Space() *space.Space { return r.config.Space }
