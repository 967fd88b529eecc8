package lagrange

import "math"

// largestValue keeps sums of a few scaled values inside a label.
const largestValue = 1 << 21

// Scale fits the costs below an upper bound into labels. A cost c counts as
// c·up/down, rounded down, so a scaled lower bound is still a lower bound.
type Scale struct{ up, down, upper int64 }

// NewScale returns the finest scale that holds upper, and sums of prices up to priceSum.
func NewScale(upper int64, priceSum float64) *Scale {
	magnitude := max(float64(upper), priceSum, 1)
	return &Scale{upper: upper, up: max(1, int64(largestValue/magnitude)), down: int64(math.Ceil(magnitude / largestValue))}
}

// Scaled converts a cost that is below the upper bound.
func (s *Scale) Scaled(cost int64) int64 {
	if s.down == 1 {
		return cost * s.up
	}
	return cost / s.down
}

// Unscaled returns the least cost that a scaled lower bound allows, up to the upper bound.
func (s *Scale) Unscaled(value int64) int64 {
	if value > s.Limit() {
		return s.upper
	}
	return (max(0, value)*s.down + s.up - 1) / s.up
}

// Limit returns the highest scaled lower bound that leaves room for a better sequence.
func (s *Scale) Limit() int64 { return s.Scaled(s.upper - 1) }

// Improved lowers the upper bound.
func (s *Scale) Improved(upper int64) { s.upper = min(s.upper, upper) }
