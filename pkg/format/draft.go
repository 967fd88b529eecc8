package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// series holds numbers as whole multiples of the finest unit that any needs.
type series struct {
	values []int64
	places int
}

var errTooLarge = errors.New(
	"the values are too large for 64 bits at this many decimal places; round them or use coarser units")

// refine makes the unit at least as fine as some decimal places.
func (s *series) refine(places int) error {
	if places <= s.places {
		return nil
	}

	for i, units := range s.values {
		scaled, ok := decimal.Number{Units: units, Places: s.places}.Scaled(places)
		if !ok {
			return errTooLarge
		}
		s.values[i] = scaled
	}
	s.places = places
	return nil
}

func (s *series) set(index int, value decimal.Number) error {
	if value.Places > problem.MaxDecimals {
		return fmt.Errorf("%s has more than %d decimal places; round it", value, problem.MaxDecimals)
	}
	if err := s.refine(value.Places); err != nil {
		return err
	}

	scaled, ok := value.Scaled(s.places)
	if !ok {
		return errTooLarge
	}
	s.values[index] = scaled
	return nil
}

func (s *series) sum() decimal.Number {
	sum := decimal.Number{Places: s.places}
	for _, value := range s.values {
		sum.Units += value
	}
	return sum
}

// draft collects an instance from any format, checking each value as it comes.
type draft struct {
	processing, weights, due, setups series
	names                            []string
	header                           problem.Header
}

func (d *draft) size() int { return len(d.processing.values) }

// add appends a job's processing time, weight or due date.
func (d *draft) add(to field, value decimal.Number) error {
	target := d.seriesOf(to)
	if value.Units < 0 && to != dueField {
		return fmt.Errorf("the %s %s is negative", to, value)
	}
	if len(target.values) == problem.MaxJobs {
		return fmt.Errorf("there are more jobs than the limit of %d", problem.MaxJobs)
	}

	target.values = append(target.values, 0)
	return target.set(len(target.values)-1, value)
}

func (d *draft) seriesOf(f field) *series {
	switch f {
	case processingField:
		return &d.processing
	case weightField:
		return &d.weights
	default:
		return &d.due
	}
}

// setParameter records a generator parameter. Others than the benchmark's own change no result.
func (d *draft) setParameter(label, text string) error {
	keys := problem.HeaderKeys()
	i := slices.IndexFunc(keys, func(key problem.HeaderKey) bool { return fold(string(key)) == fold(label) })
	if i < 0 {
		return nil
	}
	key := keys[i]

	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return fmt.Errorf("%s must be a number, not %q", key, spelling.Clip(text))
	}
	if _, repeated := d.header[key]; repeated {
		return fmt.Errorf("%s is given twice", key)
	}

	if d.header == nil {
		d.header = problem.Header{}
	}
	d.header[key] = value
	return nil
}

// finish fills in what may be left out, brings all times to one unit, and checks the whole.
func (d *draft) finish() (*problem.Instance, error) {
	if d.weights.values == nil {
		d.weights.values = slices.Repeat([]int64{1}, d.size())
	}
	if namesAreNumbers(d.names) {
		d.names = nil
	}

	timePlaces := max(d.processing.places, d.due.places, d.setups.places)
	for _, times := range []*series{&d.processing, &d.due, &d.setups} {
		if err := times.refine(timePlaces); err != nil {
			return nil, err
		}
	}

	return problem.New(problem.Data{
		Processing:     d.processing.values,
		Weights:        d.weights.values,
		Due:            d.due.values,
		Setups:         d.setups.values,
		JobNames:       d.names,
		Header:         d.header,
		TimeDecimals:   timePlaces,
		WeightDecimals: d.weights.places,
	})
}

// namesAreNumbers reports whether each name is just the job's own number.
func namesAreNumbers(names []string) bool {
	for job, name := range names {
		if name != strconv.Itoa(job) {
			return false
		}
	}
	return true
}
