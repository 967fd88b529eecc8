package cell

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Date is a day, and perhaps a time on it. Without a zone of its own it is in UTC.
type Date struct {
	time.Time
	HasTime, HasZone bool
}

// DateOrder is that of day, month and year in a date such as 03/04/26. It is "" if not known.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "dmy"
	MonthFirst DateOrder = "mdy"
	YearFirst  DateOrder = "ymd"
)

// DateExamples are dates that can be read in one way only.
const DateExamples = "2026-01-05 or 2026-01-05 08:00"

// ErrOrder is a date that needs a DateOrder.
var ErrOrder = errors.New("could be read in several ways")

// A date outside these years is a number in a date's format, or a slip.
const firstYear, lastYear = 1950, 9999

var monthNames = [12]string{
	"january januar jänner janvier enero gennaio januari janeiro",
	"february februar février fevrier febrero febbraio februari fevereiro",
	"march märz maerz mrz mars marzo maart mrt março",
	"april avril abril aprile",
	"may mai mayo maggio mei maio maj",
	"june juni juin junio giugno junho",
	"july juli juillet julio luglio julho",
	"august août aout agosto augustus",
	"september septembre septiembre settembre setembro",
	"october oktober octobre octubre ottobre outubro",
	"november novembre noviembre novembro",
	"december dezember décembre diciembre dicembre dezembro",
}

var (
	weekdayNames = strings.Fields(`monday tuesday wednesday thursday friday saturday sunday
		montag dienstag mittwoch donnerstag freitag samstag sonntag
		lundi mardi mercredi jeudi vendredi samedi dimanche`)
	fillers = strings.Fields(`st nd rd th of at de er 年 月 日 년 월 일`)
)

var (
	// dayAndTime splits off a time of day, and a zone.
	dayAndTime = regexp.MustCompile(`^(.*?\d[.,]?|.*日)(?:t|,?\s+(?:at\s+)?)` +
		`(\d{1,2}:[\d:.,]+(?:\s*[ap]\.?m\.?)?|\d{1,2}\s*[ap]\.?m\.?)(?:\s*uhr)?\s*(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$`)
	dateToken   = regexp.MustCompile(`\d+|\pL+`)
	dateLetters = regexp.MustCompile(`^[\d\pL\s.,/-]+$`)
	// numericDate matches what is meant as a date, whether or not it can be read.
	numericDate = regexp.MustCompile(`^\d{1,4}\s?[-/.年]\s?\d{1,2}\s?[-/.月]|^\d{1,2}/\d{1,2}$`)
)

// LooksLikeDate reports whether the cell is meant as a date, whether or not it can be read.
func (c Cell) LooksLikeDate() bool {
	if _, err := c.Duration(); err == nil || c.Kind != Typed || !strings.ContainsAny(c.Text, "0123456789") {
		return false
	}
	isName := func(word string) bool { return monthOf(word) != 0 || isWeekday(word) }
	words := dateToken.FindAllString(strings.ToLower(c.Text), -1)
	return numericDate.MatchString(c.Text) || slices.ContainsFunc(words, isName)
}

// ParseDate reads a date. Its error is ErrOrder if that needs an order, and has none.
func ParseDate(text string, order DateOrder) (Date, error) {
	day := strings.ToLower(strings.NewReplacer("\u00a0", " ", "\u202f", " ").Replace(text))
	var clock, zone string
	if parts := dayAndTime.FindStringSubmatch(day); parts != nil {
		day, clock, zone = parts[1], parts[2], parts[3]
	}
	since, isTime := TimeOfDay(clock)
	midnight, err := parseDay(day, order, zoneOf(zone))
	switch {
	case errors.Is(err, ErrOrder):
		return Date{}, fmt.Errorf("%s %w", spelling.Clip(text), err)
	case err != nil || clock != "" && !isTime:
		return Date{}, fmt.Errorf("%q is no whole date; write dates as %s", spelling.Clip(text), DateExamples)
	case midnight.Year() < firstYear:
		return Date{}, fmt.Errorf("%s is before %d; is it a number in a date's format?", spelling.Clip(text), firstYear)
	}
	return Date{Time: midnight.Add(since), HasTime: isTime, HasZone: zone != ""}, nil
}

func zoneOf(text string) *time.Location {
	if text == "" || text[0] != '+' && text[0] != '-' {
		return time.UTC
	}
	digits := strings.ReplaceAll(text[1:], ":", "") + "00"
	seconds := whole(digits[:2])*3600 + whole(digits[2:4])*60
	if text[0] == '-' {
		seconds = -seconds
	}
	return time.FixedZone("", seconds)
}

var errNoDay = errors.New("there is no such day")

func parseDay(text string, order DateOrder, zone *time.Location) (time.Time, error) {
	numbers, month, ok := splitDay(text)
	switch {
	case !ok:
	case month != 0 && len(numbers) == 2 && len(numbers[0]) == 4:
		return dayOf(numbers[0], month, numbers[1], zone)
	case month != 0 && len(numbers) == 2:
		return dayOf(numbers[1], month, numbers[0], zone)
	case month != 0 || len(numbers) != 3:
	case len(numbers[0]) == 4 || order == YearFirst:
		return dayOf(numbers[0], whole(numbers[1]), numbers[2], zone)
	case order == DayFirst:
		return dayOf(numbers[2], whole(numbers[1]), numbers[0], zone)
	case order == MonthFirst:
		return dayOf(numbers[2], whole(numbers[0]), numbers[1], zone)
	default:
		return time.Time{}, ErrOrder
	}
	return time.Time{}, errNoDay
}

// splitDay returns a date's numbers, and the month that it names, if any.
func splitDay(text string) (numbers []string, month int, ok bool) {
	for i, token := range dateToken.FindAllString(text, -1) {
		switch {
		case LooksNumeric(token):
			numbers = append(numbers, token)
		case month == 0 && monthOf(token) != 0:
			month = monthOf(token)
		case slices.Contains(fillers, token), i == 0 && isWeekday(token):
		default:
			return nil, 0, false
		}
	}
	return numbers, month, dateLetters.MatchString(text)
}

func dayOf(yearText string, month int, dayText string, zone *time.Location) (time.Time, error) {
	year, day := whole(yearText), whole(dayText)
	if len(yearText) == 2 {
		year += 2000
	}
	date := time.Date(year, time.Month(month), day, 0, 0, 0, 0, zone)
	if len(yearText) != 2 && len(yearText) != 4 || int(date.Month()) != month || date.Day() != day {
		return time.Time{}, errNoDay
	}
	return date, nil
}

// monthOf returns the one month whose name in some language starts with a word, or 0.
func monthOf(word string) (month int) {
	const shortest = 3
	for i, names := range monthNames {
		if len(word) < shortest || !strings.Contains(" "+names, " "+word) {
			continue
		}
		if month != 0 {
			return 0
		}
		month = i + 1
	}
	return month
}

func isWeekday(word string) bool {
	startsName := func(name string) bool { return strings.HasPrefix(name, word) }
	return len(word) > 1 && slices.ContainsFunc(weekdayNames, startsName)
}

// whole reads digits. It returns 0 for none, and for more than a date or a time has.
func whole(digits string) int {
	value, err := strconv.ParseInt(digits, 10, 32)
	if err != nil {
		return 0
	}
	return int(value)
}

// Orders returns those in which all of some dates can be read, and give different days.
// If several do, it drops those that put a date years away from a time.
func Orders(texts []string, near time.Time) []DateOrder {
	var possible, likely []DateOrder
	var seen [][]Date
	for _, order := range []DateOrder{DayFirst, MonthFirst, YearFirst} {
		dates, ok := parseAll(texts, order)
		isSame := func(other []Date) bool { return slices.EqualFunc(dates, other, sameDay) }
		if !ok || slices.ContainsFunc(seen, isSame) {
			continue
		}
		seen = append(seen, dates)
		possible = append(possible, order)
		isFar := func(date Date) bool { return math.Abs(float64(date.Year()-near.Year())) > 2 }
		if !slices.ContainsFunc(dates, isFar) {
			likely = append(likely, order)
		}
	}
	if len(likely) > 0 {
		return likely
	}
	return possible
}

func sameDay(a, b Date) bool { return a.Equal(b.Time) }

func parseAll(texts []string, order DateOrder) (dates []Date, ok bool) {
	for _, text := range texts {
		date, err := ParseDate(text, order)
		if err != nil {
			return nil, false
		}
		dates = append(dates, date)
	}
	return dates, true
}

// serialEpoch is day 0 of a spreadsheet, for all dates after its made-up 29 February 1900.
var serialEpoch = time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)

// FromSerial returns the date that a spreadsheet stores as a number of days, to the second.
func FromSerial(days float64) (Date, bool) {
	const secondsPerDay, mostDays = 86400, 366 * (lastYear - 1899)
	if !(days >= 0 && days < mostDays) {
		return Date{}, false
	}
	seconds := int64(math.Round(days * secondsPerDay))
	date := time.Unix(serialEpoch.Unix()+seconds, 0).UTC()
	return Date{Time: date, HasTime: seconds%secondsPerDay != 0}, date.Year() <= lastYear
}

// NumberAsDate returns the date that a bare number would be, as 20260302, a spreadsheet's 46083 or Unix time.
func (c Cell) NumberAsDate() (Date, bool) {
	const leastCompact, leastUnix, mostUnix = 19500101, 1e9, 4e9
	value, err := c.Duration()
	number := value.Amount.Float()
	switch {
	case err != nil || value.Unit != 0:
		return Date{}, false
	case number >= leastUnix && number < mostUnix:
		return Date{Time: time.Unix(int64(number), 0).UTC(), HasTime: true, HasZone: true}, true
	case number >= leastCompact:
		date, err := time.Parse("20060102", c.Text)
		return Date{Time: date}, err == nil
	}
	return FromSerial(number)
}
