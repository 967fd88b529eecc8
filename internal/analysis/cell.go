package analysis

import (
	"math"
	"slices"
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
	// reported has a cell's values from elsewhere, which need not be whole. Objectives has them rounded up.
	reported []*pb.ReportedValue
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

// addReported takes a value as found last of all, since it has no time.
func (c *Cell) addReported(value *pb.ReportedValue) {
	if c.reported == nil || value.Objective < c.best {
		c.best = value.Objective
	}
	c.reported = append(c.reported, value)
	c.Objectives = append(c.Objectives, value.Objective)
	c.ToBest = math.MaxInt64
}

// IsReported reports whether the cell's values are from elsewhere.
func (c *Cell) IsReported() bool { return c.reported != nil }

// hasBestSequence reports whether the lowest of the objectives has been checked.
func (c *Cell) hasBestSequence() bool {
	isIt := func(value *pb.ReportedValue) bool { return value.Objective == c.best && len(value.Sequence) > 0 }
	return len(c.Objectives) > 0 && (!c.IsReported() || slices.ContainsFunc(c.reported, isIt))
}

// values returns the objectives in rising order, with the fractions that reported ones may have.
func (c *Cell) values() []float64 {
	values := make([]float64, len(c.Objectives))
	for i, objective := range c.Objectives {
		values[i] = float64(objective)
	}
	for i, value := range c.reported {
		values[i] = float64(value.Objective) - value.Fraction
	}
	slices.Sort(values)
	return values
}

// Lowest returns the best objective, which is NaN with no runs.
func (c *Cell) Lowest() float64 {
	if len(c.Objectives) == 0 {
		return math.NaN()
	}
	return c.values()[0]
}

// beatenBy reports whether an objective is lower than the cell's best, or equal to it and reached sooner.
func (c *Cell) beatenBy(objective int64, toBest time.Duration) bool {
	return objective < c.best || objective == c.best && toBest < c.ToBest
}

func (c *Cell) finished() bool { return c.Missing == 0 && c.Failed == 0 && len(c.Objectives) > 0 }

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
	for _, value := range c.reported {
		excess -= value.Fraction
	}
	return float64(c.best) + excess/float64(len(c.Objectives))
}

// Median returns the median objective.
func (c *Cell) Median() float64 {
	n := len(c.Objectives)
	if n == 0 {
		return math.NaN()
	}
	values := c.values()
	return (values[(n-1)/2] + values[n/2]) / 2
}

// SD returns the sample standard deviation, which is 0 for a single run.
func (c *Cell) SD() float64 {
	if len(c.Objectives) == 0 {
		return math.NaN()
	}
	mean := c.Mean()
	squares := 0.0
	for _, objective := range c.values() {
		deviation := objective - mean
		squares += deviation * deviation
	}
	return math.Sqrt(squares / float64(max(1, len(c.Objectives)-1)))
}
