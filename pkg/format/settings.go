package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/calendar"
	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// settings are options that have been checked and parsed.
type settings struct {
	Options
	choices          heading.Choices
	unit, setupsUnit time.Duration
	// places is what to round to, or -1.
	places  int
	weights map[string]decimal.Number
	start   cell.Date
	dueAt   time.Duration
	// calendar is nil without a start.
	calendar *calendar.Calendar
}

func newSettings(options Options) (*settings, error) {
	s := &settings{Options: options, places: -1}
	err := cmp.Or(
		oneOf("decimal", s.Decimal, ".", ","),
		oneOf("hidden", s.Hidden, "read", "skip"),
		oneOf("dates", s.Dates, string(cell.DayFirst), string(cell.MonthFirst), string(cell.YearFirst)),
		oneOf("rows", s.Rows, "from", "to"),
		oneOf("diagonal", s.Diagonal, "first", "ignore"),
		s.parseColumns(),
		parseUnit("unit", s.Unit, &s.unit),
		parseUnit("setups-unit", s.SetupsUnit, &s.setupsUnit),
		s.parseRound(),
		s.parseWeights(),
		s.parseDueAt(),
		s.parseCalendar(),
	)
	return s, err
}

func oneOf(option, value string, valid ...string) error {
	if value == "" || slices.Contains(valid, value) {
		return nil
	}
	return fmt.Errorf("--%s must be %s, not %q", option, listOf(quoted(valid), "or"), spelling.Clip(value))
}

func (s *settings) parseColumns() (err error) {
	s.choices, err = heading.ParseChoices(s.Columns)
	if err != nil {
		return fmt.Errorf("--columns: %w", err)
	}
	return nil
}

func parseUnit(option, text string, into *time.Duration) error {
	*into = heading.ParseUnit(text).Length
	if text != "" && *into == 0 {
		return fmt.Errorf("--%s must be s, min, h or d, not %q", option, spelling.Clip(text))
	}
	return nil
}

func (s *settings) parseRound() (err error) {
	if s.Round == "" {
		return nil
	}
	s.places, err = strconv.Atoi(s.Round)
	if err != nil || s.places < 0 || s.places > problem.MaxDecimals {
		return fmt.Errorf("--round must be a number of decimal places from 0 to %d", problem.MaxDecimals)
	}
	return nil
}

func (s *settings) parseWeights() error {
	if s.Weights == "" {
		return nil
	}
	s.weights = map[string]decimal.Number{}
	for pair := range strings.SplitSeq(s.Weights, ",") {
		label, number, _ := strings.Cut(pair, "=")
		weight, err := decimal.Parse(strings.TrimSpace(number))
		if err != nil || weight.Units < 0 {
			return fmt.Errorf(`--weights must look like "High=5,Low=1", not %q`, spelling.Clip(pair))
		}
		s.weights[looseForm(tidy(label))] = weight
	}
	return nil
}

func (s *settings) parseDueAt() error {
	var ok bool
	s.dueAt, ok = cell.TimeOfDay(s.DueAt)
	if s.DueAt != "" && !ok {
		return fmt.Errorf("--due-at must be a time of day such as 17:00 or 24:00, not %q", spelling.Clip(s.DueAt))
	}
	return nil
}

func (s *settings) parseCalendar() (err error) {
	if s.Start == "" {
		if len(s.Shifts)+len(s.Closed) > 0 {
			return errors.New("--shifts and --closed need --start, which is when the plan begins")
		}
		return nil
	}
	s.start, err = cell.ParseDate(strings.TrimSpace(s.Start), cell.DateOrder(s.Dates))
	if err != nil {
		return fmt.Errorf("--start must look like %s, not %q", cell.DateExamples, spelling.Clip(s.Start))
	}
	s.calendar, err = calendar.New(s.onTheClock(s.start), s.Shifts, s.Closed)
	return err
}

// onTheClock returns what the factory's clock reads at a date. That clock is in the start's zone.
func (s *settings) onTheClock(date cell.Date) time.Time {
	if !date.HasZone {
		return date.Time
	}
	_, offset := s.start.Zone()
	return date.UTC().Add(time.Duration(offset) * time.Second)
}

func (s *settings) warn(at textfile.Place, message string) {
	if s.Warn != nil {
		s.Warn(at.String() + ": " + message)
	}
}

func (s *settings) warnf(at textfile.Place, format string, values ...any) {
	s.warn(at, fmt.Sprintf(format, values...))
}

// markOr returns the decimal mark that the user chose, or else one that a file shows.
func (s *settings) markOr(shown cell.Mark) cell.Mark {
	if s.Decimal == "" {
		return shown
	}
	return cell.Mark(s.Decimal[0])
}

func (s *settings) checkUnitForCalendar(unit time.Duration) error {
	if len(s.Shifts)+len(s.Closed) > 0 && unit == 0 {
		return errors.New("--shifts and --closed need the unit of the times, and this file names none; give --unit")
	}
	return nil
}

// acceptFixed is for the formats that leave nothing open, and have no details but the user's.
func (s *settings) acceptFixed(file source) error {
	for _, option := range []struct{ name, value string }{
		{"sheet", s.Sheet}, {"weights", s.Weights}, {"round", s.Round}, {"no-due", s.NoDue},
		{"setups-unit", s.SetupsUnit}, {"rows", s.Rows},
	} {
		if option.value != "" {
			s.warnf(file.at(0), "--%s is for tables, and changes nothing here", option.name)
		}
	}
	if err := s.checkUnitForCalendar(s.unit); err != nil {
		return err
	}
	if s.Found != nil {
		s.Found(Details{Unit: s.unit, Start: s.startOnTheClock()})
	}
	return nil
}
