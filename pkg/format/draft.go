package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// column holds numbers as whole multiples of the finest unit that any needs.
type column struct {
	values []int64
	places int
}

var errTooLarge = errors.New("the values are too large for 64 bits at this many decimal places; round them or use coarser units")

func (c *column) refine(places int) error {
	if places <= c.places {
		return nil
	}
	for i, units := range c.values {
		var ok bool
		if c.values[i], ok = (decimal.Number{Units: units, Places: c.places}).Scaled(places); !ok {
			return errTooLarge
		}
	}
	c.places = places
	return nil
}

func (c *column) set(index int, value decimal.Number) error {
	if value.Places > problem.MaxDecimals {
		return fmt.Errorf("%s has more than %d decimal places; round it", value, problem.MaxDecimals)
	}
	if err := c.refine(value.Places); err != nil {
		return err
	}
	var ok bool
	if c.values[index], ok = value.Scaled(c.places); !ok {
		return errTooLarge
	}
	return nil
}

// draft collects an instance from any format, checking each value as it comes.
type draft struct {
	processing, weights, due, setups column
	names                            []string
	header                           problem.Header
}

func (d *draft) size() int { return len(d.processing.values) }

// add appends a job's processing time, weight or due date.
func (d *draft) add(to field, value decimal.Number) error {
	target := d.column(to)
	if value.Units < 0 && to != dueField {
		return fmt.Errorf("the %s %s is negative", to, value)
	}
	if len(target.values) == problem.MaxJobs {
		return fmt.Errorf("there are more jobs than the limit of %d", problem.MaxJobs)
	}
	target.values = append(target.values, 0)
	return target.set(len(target.values)-1, value)
}

func (d *draft) column(of field) *column {
	switch of {
	case processingField:
		return &d.processing
	case weightField:
		return &d.weights
	default:
		return &d.due
	}
}

func (d *draft) finish() (*problem.Instance, error) {
	if d.weights.values == nil {
		d.weights.values = slices.Repeat([]int64{1}, d.size())
	}
	places := max(d.processing.places, d.due.places, d.setups.places)
	for _, times := range []*column{&d.processing, &d.due, &d.setups} {
		if err := times.refine(places); err != nil {
			return nil, err
		}
	}
	if namesAreNumbers(d.names) {
		d.names = nil
	}
	return problem.New(problem.Data{
		Processing: d.processing.values, Weights: d.weights.values, Due: d.due.values, Setups: d.setups.values,
		JobNames: d.names, Header: d.header, TimeDecimals: places, WeightDecimals: d.weights.places,
	})
}

// namesAreNumbers reports whether each name is just the job's own number.
func namesAreNumbers(names []string) bool {
	for job, name := range names {
		if name != fmt.Sprint(job) {
			return false
		}
	}
	return true
}
