package lagrange

import (
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/solver/internal/canonical"
)

// space is where the prices are searched for. A point has a coordinate for each job, and a few more that move many
// prices at once, as a change in the worth of time does. Every path takes about as long, so the bound has only a
// gentle slope that way, along which steps for single jobs would crawl.
type space struct {
	// trends[i][job] is what a job's price gains with the further coordinate i.
	trends [][]float64
	prices []float64
}

// A step along a trend is trendLength times as long as one for a job.
const trendCount, trendLength = 8, 10

// newSpace has a trend for each of some beginnings of a path, in which its jobs' prices rise by their durations.
func newSpace(p *canonical.Problem, good []int) *space {
	s := &space{prices: make([]float64, p.N)}
	for i := range trendCount {
		trend := make([]float64, p.N)
		var square float64
		last := p.N
		for _, job := range good[:len(good)*(i+1)/trendCount] {
			if p.Weights[job] > 0 {
				trend[job] = float64(p.Processing[job]+p.Durations(last)[job]) / 2
			}
			square += float64(trend[job] * trend[job])
			last = job
		}
		if square == 0 {
			continue
		}
		for job := range trend {
			trend[job] *= trendLength / math.Sqrt(square)
		}
		s.trends = append(s.trends, trend)
	}
	return s
}

func (s *space) pointOf(prices []float64) []float64 {
	return slices.Concat(prices, make([]float64, len(s.trends)))
}

// pricesAt returns prices that the next call changes.
func (s *space) pricesAt(point []float64) []float64 {
	copy(s.prices, point)
	for i, trend := range s.trends {
		for job, gain := range trend {
			s.prices[job] += float64(gain * point[len(s.prices)+i])
		}
	}
	return s.prices
}

// slopeOf appends to a slope in the jobs' prices that along each trend.
func (s *space) slopeOf(slope []float64) []float64 {
	for _, trend := range s.trends {
		var along float64
		for job, gain := range trend {
			along += float64(gain * slope[job])
		}
		slope = append(slope, along)
	}
	return slope
}
