package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// series holds numbers as whole multiples of the finest unit that any needs.
type series struct {
	values []int64
	places int
}

var errTooLarge = errors.New("the values are too large for 64 bits at this many decimal places; " +
	"give --round 2 to keep two, or use coarser units")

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

// draft collects an instance from any format, checking each value as it comes.
type draft struct {
	processing, weights, due, release, setups series
	names                                     []string
	header                                    problem.Header
	// noDue lists the jobs that are never late.
	noDue []int
}

func (d *draft) size() int { return len(d.processing.values) }

var errTooManyJobs = fmt.Errorf("there are more jobs than the limit of %d", problem.MaxJobs)

func (d *draft) addNoDue() {
	d.noDue = append(d.noDue, len(d.due.values))
	d.due.values = append(d.due.values, 0)
}

// add appends one of a job's numbers.
func (d *draft) add(to heading.Field, value decimal.Number) error {
	target := d.seriesOf(to)
	if value.Units < 0 && to == heading.Release {
		value = decimal.Number{} // it is ready at the start
	}
	if value.Units < 0 && to != heading.Due {
		return fmt.Errorf("the %s %s is negative", to, value)
	}
	if len(target.values) == problem.MaxJobs {
		return errTooManyJobs
	}

	target.values = append(target.values, 0)
	return target.set(len(target.values)-1, value)
}

func (d *draft) seriesOf(f heading.Field) *series {
	switch f {
	case heading.Processing:
		return &d.processing
	case heading.Weight:
		return &d.weights
	case heading.Release:
		return &d.release
	default:
		return &d.due
	}
}

// setParameter records a generator parameter. Others than the benchmark's own change no result.
func setParameter(header *problem.Header, label, text string) error {
	keys := problem.HeaderKeys()
	label = heading.Fold(label)
	i := slices.IndexFunc(keys, func(key problem.HeaderKey) bool { return heading.Fold(string(key)) == label })
	if i < 0 {
		return nil
	}
	key := keys[i]

	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return fmt.Errorf("%s must be a number, not %q", key, spelling.Clip(text))
	}
	if _, repeated := (*header)[key]; repeated {
		return fmt.Errorf("%s is given twice", key)
	}

	if *header == nil {
		*header = problem.Header{}
	}
	(*header)[key] = value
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

	timePlaces := max(d.processing.places, d.due.places, d.release.places, d.setups.places)
	for _, times := range []*series{&d.processing, &d.due, &d.release, &d.setups} {
		if err := times.refine(timePlaces); err != nil {
			return nil, err
		}
	}

	in, err := problem.New(problem.Data{
		Processing:     d.processing.values,
		Weights:        d.weights.values,
		Due:            d.due.values,
		Setups:         d.setups.values,
		Release:        d.release.values,
		JobNames:       d.names,
		Header:         d.header,
		TimeDecimals:   timePlaces,
		WeightDecimals: d.weights.places,
	})
	if err != nil || d.noDue == nil {
		return in, err
	}

	data := in.Data()
	for _, job := range d.noDue {
		data.Due[job] = in.Horizon()
	}
	return problem.New(data)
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
