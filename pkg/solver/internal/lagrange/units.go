package lagrange

import "math"

type (
	// Tick is a time in the relaxation's steps.
	Tick int32
	// Value is a cost or a price on the relaxation's Scale.
	Value int32
	// Place is a job, with the earlier jobs that a path remembers on reaching it.
	Place uint16
)

const (
	// usualValue is what a Scale makes of the upper bound, or of the sum of the prices if that is larger.
	usualValue = 1 << 24
	// mostPrices limits the sum of the prices' sizes, so that no sequence's label is near Unreached.
	mostPrices = 1 << 28
	// Unreached is the label of a node that is on no path.
	Unreached Value = 1 << 29
	// dead is the cost of a time at which no better sequence completes a job.
	dead Value = 1 << 30
	// lowestLabel is as low as a label may go with no risk of wrapping round.
	lowestLabel Value = -1 << 29
)

// Scale fits the costs below an upper bound into values. A cost c counts as
// c·up/down, rounded down, so a scaled lower bound is still a lower bound.
type Scale struct{ up, down, upper int64 }

// NewScale returns a scale that holds upper, and sums of prices of about priceSum.
func NewScale(upper int64, priceSum float64) *Scale {
	magnitude := max(float64(upper), priceSum, 1)
	return &Scale{
		upper: upper,
		up:    max(1, int64(usualValue/magnitude)),
		down:  int64(math.Ceil(magnitude / usualValue)),
	}
}

// Scaled converts a cost that is below the first upper bound.
func (s *Scale) Scaled(cost int64) Value {
	if s.down == 1 {
		return Value(cost * s.up)
	}
	return Value(cost / s.down)
}

// Unscaled returns the least cost that a scaled lower bound allows, up to the upper bound.
func (s *Scale) Unscaled(value Value) int64 {
	if value > s.Limit() {
		return s.upper
	}
	return (int64(max(0, value))*s.down + s.up - 1) / s.up
}

// Limit returns the highest scaled lower bound that leaves room for a better sequence.
func (s *Scale) Limit() Value {
	if s.upper == 0 {
		return -1
	}
	return s.Scaled(s.upper - 1)
}

// Improved lowers the upper bound.
func (s *Scale) Improved(upper int64) { s.upper = min(s.upper, upper) }

// valuePerCost is for proposing prices; no bound depends on it.
func (s *Scale) valuePerCost() float64 { return float64(s.up) / float64(s.down) }
