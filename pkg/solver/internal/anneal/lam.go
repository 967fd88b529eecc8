package anneal

import (
	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// The target share of moves accepted falls from 1 to plateauRate, stays there
// from plateauStart to plateauEnd of a round, and then falls to 0.001.
const (
	plateauRate  = 0.44
	plateauStart = 0.15
	plateauEnd   = 0.65
)

// The exponents of the two falls grow by this much per unit of progress.
var (
	openingSlope = portable.Log(560) / plateauStart
	closingSlope = portable.Log(440) / (1 - plateauEnd)
)

const (
	// newestWeight is the last move's weight in the moving average of moves accepted.
	newestWeight = 0.002
	// cooling is the factor by which each move lowers the temperature, or else raises it.
	cooling = 0.999
	// These limits matter only where moves cost nothing, and keep the arithmetic finite.
	coldest = 1e-60
	hottest = 1e60
)

// lamSchedule steers the temperature so that the share of moves accepted follows its target.
type lamSchedule struct {
	temperature, acceptRate float64
	// decay is e^-exponent, kept up by multiplication.
	exponent, decay float64
}

func newLamSchedule() lamSchedule {
	return lamSchedule{temperature: 0.5, acceptRate: 0.5, decay: 1}
}

// accepts takes every change that is no rise, and a rise with the chance e^(−change/temperature).
func (s *lamSchedule) accepts(change int64, source *random.Source) bool {
	if change <= 0 {
		return true
	}
	x := float64(change) / s.temperature
	draw := source.Float64()

	// 1 − x + x²/2 − x³/6 ≤ e^-x ≤ 1/(1 + x + x²/2 + x³/6) decides nearly every draw.
	evenTerms := 1 + float64(0.5*x*x)
	oddTerms := x + float64(x*x*x*(1./6))
	belowUpperBound := draw*(evenTerms+oddTerms) < 1
	return belowUpperBound && (draw < evenTerms-oddTerms || draw < portable.Exp(-x))
}

// update records the fate of a move, and adjusts the temperature.
func (s *lamSchedule) update(accepted bool, progress float64) {
	s.acceptRate = float64((1 - newestWeight) * s.acceptRate)
	if accepted {
		s.acceptRate += newestWeight
	}

	if s.acceptRate > s.targetRate(progress) {
		if s.temperature > coldest {
			s.temperature *= cooling
		}
	} else if s.temperature < hottest {
		s.temperature *= 1 / cooling
	}
}

func (s *lamSchedule) targetRate(progress float64) float64 {
	switch {
	case progress < plateauStart:
		return plateauRate + float64((1-plateauRate)*s.decayAt(float64(openingSlope*progress)))
	case progress < plateauEnd:
		return plateauRate
	}
	return plateauRate * s.decayAt(float64(closingSlope*(progress-plateauEnd)))
}

// decayAt returns e^-exponent. After a small step, three terms of the series replace the exponential.
func (s *lamSchedule) decayAt(exponent float64) float64 {
	const smallStep = 1e-4
	step := exponent - s.exponent
	if step >= 0 && step < smallStep {
		s.decay *= 1 - step + float64(0.5*step*step)
	} else {
		s.decay = portable.Exp(-exponent)
	}
	s.exponent = exponent
	return s.decay
}
