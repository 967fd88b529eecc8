package anneal

import (
	"github.com/wtgrid/wtgrid/internal/base/portable"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// lam steers the temperature so that the share of moves accepted follows a
// target: down from 1 to 0.44, level, then down to 0.
type lam struct {
	temperature, acceptRate float64
	// decay is e^-exponent, kept up by multiplication.
	exponent, decay float64
}

func newLam() lam { return lam{temperature: 0.5, acceptRate: 0.5, decay: 1} }

var (
	openingRate = portable.Log(560) / 0.15
	closingRate = portable.Log(440) / 0.35
)

func (s *lam) accepts(change int64, source *random.Source) bool {
	if change <= 0 {
		return true
	}
	// 1 − x + x²/2 − x³/6 ≤ e^-x ≤ 1/(1 + x + x²/2 + x³/6) settles nearly every draw.
	x, u := float64(change)/s.temperature, source.Float64()
	even, odd := 1+float64(0.5*x*x), x+float64(x*x*x*(1./6))
	return u*(even+odd) < 1 && (u < even-odd || u < portable.Exp(-x))
}

func (s *lam) update(accepted bool, progress float64) {
	if s.acceptRate = float64(0.998 * s.acceptRate); accepted {
		s.acceptRate += 0.002
	}
	// The limits matter only where moves cost nothing, and keep the arithmetic finite.
	const coldest, hottest = 1e-60, 1e60
	if s.acceptRate > s.target(progress) {
		if s.temperature > coldest {
			s.temperature *= 0.999
		}
	} else if s.temperature < hottest {
		s.temperature *= 1 / 0.999
	}
}

func (s *lam) target(progress float64) float64 {
	switch {
	case progress < 0.15:
		return 0.44 + float64(0.56*s.decayAt(float64(openingRate*progress)))
	case progress < 0.65:
		return 0.44
	}
	return 0.44 * s.decayAt(float64(closingRate*(progress-0.65)))
}

func (s *lam) decayAt(exponent float64) float64 {
	if step := exponent - s.exponent; step >= 0 && step < 1e-4 {
		s.decay *= 1 - step + float64(0.5*step*step)
	} else {
		s.decay = portable.Exp(-exponent)
	}
	s.exponent = exponent
	return s.decay
}
