package analysis

import (
	"math"
	"time"

	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// Cell holds one algorithm's runs on one instance.
type Cell struct {
	// Objectives are in rising order.
	Objectives []int64
	CPU        time.Duration
	// ToBest is the least CPU time in which a run reached the cell's best objective.
	ToBest                  time.Duration
	Failed, Missing, Proofs int32
	best                    int64
}

func (c *Cell) add(result *pb.Result) {
	toBest := TimeToBest(result)
	if len(c.Objectives) == 0 || c.beatenBy(result.Objective, toBest) {
		c.best = result.Objective
		c.ToBest = toBest
	}

	c.Objectives = append(c.Objectives, result.Objective)
	c.CPU += time.Duration(result.CpuNanos)
	if result.Bound == result.Objective {
		c.Proofs++
	}
}

// beatenBy reports whether an objective is lower than the cell's best, or equal to it and reached sooner.
func (c *Cell) beatenBy(objective int64, toBest time.Duration) bool {
	return objective < c.best || objective == c.best && toBest < c.ToBest
}

func (c *Cell) finished() bool { return c.Missing == 0 && c.Failed == 0 }

// Mean returns the mean objective, which is NaN with no runs. So are Median and SD.
func (c *Cell) Mean() float64 {
	if len(c.Objectives) == 0 {
		return math.NaN()
	}
	// Summing the excess over the best keeps equal runs' mean exactly equal to them.
	excess := 0.0
	for _, objective := range c.Objectives {
		excess += float64(objective - c.best)
	}
	return float64(c.best) + excess/float64(len(c.Objectives))
}

// Median returns the median objective.
func (c *Cell) Median() float64 {
	n := len(c.Objectives)
	if n == 0 {
		return math.NaN()
	}
	return (float64(c.Objectives[(n-1)/2]) + float64(c.Objectives[n/2])) / 2
}

// SD returns the sample standard deviation, which is 0 for a single run.
func (c *Cell) SD() float64 {
	if len(c.Objectives) == 0 {
		return math.NaN()
	}
	mean := c.Mean()
	squares := 0.0
	for _, objective := range c.Objectives {
		deviation := float64(objective) - mean
		squares += deviation * deviation
	}
	return math.Sqrt(squares / float64(max(1, len(c.Objectives)-1)))
}
