package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// converter turns cells into exact numbers in one unit of time.
type converter struct {
	*settings
	// bare is the unit of numbers for which nothing names one, and result the instance's. Either may be unknown, and 0.
	bare, result time.Duration
}

// finerUnitError says that a value is exact only in a finer unit.
type finerUnitError struct {
	unit  time.Duration
	value string
}

func (e finerUnitError) Error() string { return e.value + " needs a finer unit" }

var errNoUnit = errors.New("it has a unit, but the other times have none; give --unit s, min, h or d")

// timeOf reads a job's processing time, due date or release date.
func (t *jobTable) timeOf(c *converter, f heading.Field, job int, value cell.Cell, m moments) (decimal.Number, error) {
	if date := m.of(f, job); !date.IsZero() {
		seconds := decimal.Number{Units: int64(t.calendar.Working(date))}
		return c.inResult(cell.Rat(seconds), time.Second, value.Text)
	}
	if _, isTime := cell.TimeOfDay(value.Text); isTime && f != heading.Processing && t.calendar == nil {
		if _, err := value.Duration(); err != nil {
			return decimal.Number{}, fmt.Errorf("%s is a time of day; give --start", quote(value.Text))
		}
	}
	if f != heading.Processing || !t.has(heading.Quantity) {
		return c.duration(value, t.headingOf(f).Unit, t.restate, f)
	}

	quantity, err := t.cell(t.rows[job], heading.Quantity).Number()
	if err != nil {
		return quantity, fmt.Errorf("quantity: %w", err)
	}
	length, err := c.length(value, t.headingOf(f).Unit, t.restate, f)
	if err != nil {
		return quantity, err
	}
	total := new(big.Rat).Mul(cell.Rat(length.Amount), cell.Rat(quantity))
	return c.inResult(total, length.Unit, quantity.String()+" × "+value.Text)
}

// cure spells the option that gives a field a unit. It is only called for a message.
type cure func(f heading.Field, unit string) string

// length reads a cell, and gives it its column's unit if it has none.
func (c *converter) length(value cell.Cell, unit heading.Unit, cure cure, f heading.Field) (cell.Duration, error) {
	length, err := value.Duration()
	switch {
	case err != nil:
		return length, err
	case length.HasDays && len(c.Shifts) > 0:
		return length, fmt.Errorf("%s has days, which with --shifts have no one length; write hours", quote(value.Text))
	case length.ClockParts == 2 && unit.MinutesFirst:
		length.Unit = time.Second
	case length.ClockParts == 2 && unit.Length != 0 && unit.Length != time.Hour:
		return length, fmt.Errorf(`%s could be hours and minutes, or minutes and seconds; give %s or %s`,
			value.Text, cure(f, "h:mm"), cure(f, "mm:ss"))
	case length.Unit == 0 && unit.HourFactor != 0:
		return unpackClock(length.Amount, unit.HourFactor)
	case length.Unit != 0 && c.result == 0:
		return length, fmt.Errorf("%s: %w", quote(value.Text), errNoUnit)
	}
	length.Unit = cmp.Or(length.Unit, unit.Length, c.bare)
	if length.Unit == 0 && c.result != 0 && length.Amount.Units != 0 {
		return length, fmt.Errorf("%s has no unit, but other times do; give --unit s, min, h or d", quote(value.Text))
	}
	return length, nil
}

// unpackClock reads a number whose last two digits are minutes, as 1.30 or 130 are.
func unpackClock(number decimal.Number, hourFactor int64) (cell.Duration, error) {
	places := 0
	if hourFactor == 1 {
		places = 2
	}
	digits, fits := number.Scaled(places)
	if !fits || number.Places > places || max(digits%100, -digits%100) >= 60 {
		return cell.Duration{}, fmt.Errorf("%s is not hours and minutes, as its heading says", number)
	}
	return cell.Duration{Amount: decimal.Number{Units: digits/100*60 + digits%100}, Unit: time.Minute}, nil
}

// duration reads a cell in the instance's unit.
func (c *converter) duration(value cell.Cell, unit heading.Unit, cure cure, f heading.Field) (decimal.Number, error) {
	length, err := c.length(value, unit, cure, f)
	if err != nil {
		return decimal.Number{}, err
	}
	if length.Unit == c.result && length.Amount.Places <= c.mostPlaces() {
		return length.Amount, nil
	}
	spelled := value.Text
	if length.Unit != 0 && cell.LooksNumeric(spelled) {
		spelled += " " + timeunit.Name(length.Unit)
	}
	return c.inResult(cell.Rat(length.Amount), length.Unit, spelled)
}

func (s *settings) mostPlaces() int {
	if s.places >= 0 {
		return s.places
	}
	return problem.MaxDecimals
}

// inResult converts an amount of some unit. It rounds only if the user asks, or to remove a float's noise.
func (c *converter) inResult(amount *big.Rat, unit time.Duration, spelled string) (decimal.Number, error) {
	if unit == 0 {
		return c.fitRat(amount, spelled)
	}
	seconds := new(big.Rat).Mul(amount, big.NewRat(int64(unit), int64(time.Second)))
	if !fitsIn(amount, problem.MaxDecimals) {
		seconds = withoutNoise(seconds, 3)
	}
	value, err := c.fitRat(new(big.Rat).Mul(seconds, big.NewRat(int64(time.Second), int64(c.result))), spelled)
	if err == nil || !fitsIn(seconds, 3) {
		return value, err
	}

	// A date counts in seconds, but most are whole minutes.
	for _, finer := range []time.Duration{max(unit, time.Minute), time.Minute, time.Second} {
		if finer < c.result {
			return value, finerUnitError{unit: finer, value: spelled}
		}
	}
	return value, err
}

// fit is fitRat for a number that has no unit.
func (s *settings) fit(value decimal.Number) (decimal.Number, error) {
	if value.Places <= s.mostPlaces() {
		return value, nil
	}
	return s.fitRat(cell.Rat(value), value.String())
}

func (s *settings) fitRat(value *big.Rat, spelled string) (decimal.Number, error) {
	const clearPlaces = 6
	if s.places < 0 && !fitsIn(value, problem.MaxDecimals) {
		value = withoutNoise(value, clearPlaces)
	}
	if s.places < 0 && !fitsIn(value, problem.MaxDecimals) {
		return decimal.Number{}, fmt.Errorf("%s has more than %d decimal places; give --round 2 to keep two",
			spelled, problem.MaxDecimals)
	}
	return decimal.Parse(value.FloatString(s.mostPlaces()))
}

func fitsIn(value *big.Rat, mostPlaces int) bool {
	places, isExact := value.FloatPrec()
	return isExact && places <= mostPlaces
}

// withoutNoise rounds a value to some places if that changes only what a float's last digits would.
func withoutNoise(value *big.Rat, places int) *big.Rat {
	const noise = 1e-12
	rounded, _ := new(big.Rat).SetString(value.FloatString(places)) // a decimal always parses
	exact, _ := value.Float64()
	change, _ := new(big.Rat).Sub(value, rounded).Float64()
	// In a large number, any fraction would pass for noise.
	if math.Abs(change) > min(noise*max(1, math.Abs(exact)), math.Pow10(-places-3)) {
		return value
	}
	return rounded
}
