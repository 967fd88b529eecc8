package cell

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
)

// Duration is a length of time as a cell gives it.
type Duration struct {
	Amount decimal.Number
	// Unit is 0 for a bare number.
	Unit time.Duration
	// HasDays says that some part is in days or weeks.
	HasDays bool
	// ClockParts is 2 for a cell such as 1:30, which is taken as hours and minutes, 3 for 1:30:00, and else 0.
	ClockParts int
}

// Rat returns a number exactly.
func Rat(n decimal.Number) *big.Rat {
	scale := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n.Places)), nil)
	return new(big.Rat).SetFrac(big.NewInt(n.Units), scale)
}

var (
	clock = regexp.MustCompile(`^(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?:\s*(?:h|hrs?))?$`)
	// leadingPart is a number and its unit, as "1 h" is in "1 h 30 min".
	leadingPart = regexp.MustCompile(`^(\d[\d.,]*|[.,]\d+)[\s\x{a0}]*(\pL+)\.?[\s,]*(?:and\s+)?`)
	isoDuration = regexp.MustCompile(`^p(\d+d)?(?:t((?:[\d.]+[hms])+))?$`)
	twoDigits   = regexp.MustCompile(`^[0-5]\d$`)
)

// Duration reads the cell as a length of time: 90, 1.5 h, 1h30, 1:30, 1 day 2:00:00 or PT1H30M.
func (c Cell) Duration() (Duration, error) {
	amount, err := c.Number()
	if err == nil && c.Label == "" {
		return Duration{Amount: amount}, nil
	}
	if err == nil || c.Kind != Typed || LooksNumeric(c.Text) {
		return Duration{Amount: amount, Unit: timeunit.OfColumn(c.Label)}, err
	}

	text, isNegative := strings.CutPrefix(strings.ToLower(c.Text), "-")
	if iso := isoDuration.FindStringSubmatch(text); iso != nil {
		text = iso[1] + iso[2]
	}
	// Data frames write an hour before the start as "-1 days +23:00:00".
	text, added, _ := strings.Cut(text, "+")
	sum := partSum{mark: c.Mark}
	if !sum.read(text) {
		return Duration{}, err
	}
	if isNegative {
		sum.total.Neg(&sum.total)
	}
	if added != "" && !sum.read(added) {
		return Duration{}, err
	}
	return sum.duration(c.Text)
}

// partSum adds up the parts of a duration.
type partSum struct {
	mark Mark
	// total is in nanoseconds, and unit is that of the finest part.
	total      big.Rat
	unit       time.Duration
	clockParts int
	hasDays    bool
	err        error
}

// read reports whether a text has the form of a duration.
func (s *partSum) read(text string) bool {
	for text != "" {
		if parts := clock.FindStringSubmatch(text); parts != nil {
			s.addClock(parts[1], parts[2], parts[3])
			return true
		}
		if s.unit == time.Hour && twoDigits.MatchString(text) {
			s.add(text, time.Minute)
			return true
		}

		parts := leadingPart.FindStringSubmatch(text)
		if parts == nil {
			return false
		}
		unit := timeunit.Of(parts[2])
		if parts[2] == "m" {
			unit = time.Minute
		}
		if unit == 0 || s.unit != 0 && unit >= s.unit {
			return false
		}
		s.add(parts[1], unit)
		text = text[len(parts[0]):]
	}
	return s.unit != 0
}

func (s *partSum) addClock(hours, minutes, seconds string) {
	switch {
	case s.unit != 0: // after days, it is no time of day
	case seconds == "":
		s.clockParts = 2
	default:
		s.clockParts = 3
	}
	s.add(hours, time.Hour)
	s.add(minutes, time.Minute)
	if strings.Trim(seconds, "0.,") != "" {
		s.mark = '.'
		s.add(strings.Replace(seconds, ",", ".", 1), time.Second)
	}
}

func (s *partSum) add(number string, unit time.Duration) {
	amount, err := Cell{Text: number, Mark: s.mark}.Number()
	if err != nil {
		s.err = err
	}
	part := Rat(amount)
	s.total.Add(&s.total, part.Mul(part, big.NewRat(int64(unit), 1)))
	s.unit = timeunit.Finest(s.unit, unit)
	s.hasDays = s.hasDays || unit >= timeunit.Day && amount.Units != 0
}

func (s *partSum) duration(text string) (Duration, error) {
	if s.err != nil {
		return Duration{}, s.err
	}
	inUnit := s.total.Quo(&s.total, big.NewRat(int64(s.unit), 1))
	places, _ := inUnit.FloatPrec() // exact, since each unit divides the longer ones
	amount, err := decimal.Parse(inUnit.FloatString(places))
	if err != nil {
		return Duration{}, fmt.Errorf("%q is too long a time", spelling.Clip(text))
	}
	return Duration{Amount: amount, Unit: s.unit, HasDays: s.hasDays, ClockParts: s.clockParts}, nil
}

var timeOfDay = regexp.MustCompile(
	`^(\d{1,2})(?:[:h]([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?)?\s*(?:([ap])\.?m\.?)?$`)

// TimeOfDay reads 17:00, 17:00:30, 17h00 or 5 pm as the time since midnight. 24:00 is the day's end.
func TimeOfDay(text string) (time.Duration, bool) {
	parts := timeOfDay.FindStringSubmatch(strings.ToLower(strings.Replace(text, "\u202f", " ", 1)))
	if parts == nil || parts[2] == "" && parts[5] == "" {
		return 0, false
	}
	hours, half := whole(parts[1]), parts[5]
	if half != "" && (hours < 1 || hours > 12) {
		return 0, false
	}
	if half != "" {
		hours %= 12
	}
	if half == "p" {
		hours += 12
	}

	nanoseconds := whole((parts[4] + "000000000")[:9])
	seconds := (hours*60+whole(parts[2]))*60 + whole(parts[3])
	since := time.Duration(seconds)*time.Second + time.Duration(nanoseconds)
	return since, since <= timeunit.Day
}
