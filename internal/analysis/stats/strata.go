package stats

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Sample gathers values one at a time, by Welford's method.
type Sample struct{ count, mean, squares float64 }

// Add takes a value.
func (s *Sample) Add(value float64) {
	s.count++
	change := value - s.mean
	s.mean += change / s.count
	s.squares += change * (value - s.mean)
}

// Strata gathers samples of different populations, such as the runs on each of some instances.
type Strata struct {
	count, sum float64
	// variance is that of sum, and uncertainty the divisor of Welch and Satterthwaite's degrees of freedom.
	variance, uncertainty float64
}

// Add takes a sample. One of a single value counts as having no spread.
func (s *Strata) Add(sample Sample) {
	s.count += sample.count
	s.sum += sample.count * sample.mean
	if sample.count > 1 {
		variance := sample.count * sample.squares / (sample.count - 1)
		s.variance += variance
		s.uncertainty += variance * variance / (sample.count - 1)
	}
}

// Interval returns the mean of all values, with Welch's 95% interval for new samples of the same populations.
func (s *Strata) Interval() Interval {
	mean := s.sum / s.count
	if s.uncertainty == 0 {
		return Interval{Mean: mean, Low: mean, High: mean}
	}
	t := distuv.StudentsT{Sigma: 1, Nu: s.variance * s.variance / s.uncertainty}.Quantile(0.975)
	reach := t * math.Sqrt(s.variance) / s.count
	return Interval{Mean: mean, Low: mean - reach, High: mean + reach}
}
