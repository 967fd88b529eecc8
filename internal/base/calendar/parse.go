package calendar

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// shift is in seconds from the midnight that begins its day.
type shift struct{ from, to int64 }

// dayRange is from one day to another, each by the Unix time of its beginning.
type dayRange struct{ first, last int64 }

var (
	dashes     = strings.NewReplacer("–", "-", "—", "-", "..", "-")
	spacedDash = regexp.MustCompile(`\s*-\s*`)
	hours      = regexp.MustCompile(`^(\d{1,2})(?::([0-5]\d))?-(\d{1,2})(?::([0-5]\d))?$`)
)

// addShifts reads days and then hours, as often as they come: "Mon-Thu 06:00-12:00, 12:30-16:00; Fri 06:00-12:00".
func (c *Calendar) addShifts(text string) error {
	const example = `write them as "Mon-Fri 06:00-22:00"`
	var days []time.Weekday
	var last shift
	hasHours := false
	plain := spacedDash.ReplaceAllString(dashes.Replace(strings.ToLower(text)), "-")
	for word := range strings.FieldsFuncSeq(plain, isSeparator) {
		if s, ok := parseHours(word); ok {
			if hasHours {
				s = s.after(last)
			}
			c.addShift(days, s)
			last = s
			hasHours = true
			continue
		}
		more, ok := parseDays(word)
		if !ok {
			return fmt.Errorf("%q is neither days nor hours; %s", spelling.Clip(word), example)
		}
		if hasHours {
			days, hasHours = nil, false
		}
		days = append(days, more...)
	}
	if !hasHours {
		return fmt.Errorf("%q lacks its hours; %s", spelling.Clip(text), example)
	}
	return nil
}

// after moves hours to the next day if they are the rest of a night shift, after a break.
func (s shift) after(night shift) shift {
	const longestBreak, latestEnd = 3 * 3600, 12 * 3600
	pause := s.from + day - night.to
	if night.to >= day-longestBreak && pause >= 0 && pause <= longestBreak && s.to <= latestEnd {
		return shift{from: s.from + day, to: s.to + day}
	}
	return s
}

func isSeparator(c rune) bool { return strings.ContainsRune(" \t\n\u00a0,;", c) }

// addShift adds one to some days, or to all if none is named.
func (c *Calendar) addShift(days []time.Weekday, s shift) {
	for weekday := range c.shifts {
		if days != nil && !slices.Contains(days, time.Weekday(weekday)) {
			continue
		}
		c.shifts[weekday] = append(c.shifts[weekday], s)
	}
}

// parseHours takes an end that is not after the beginning to be on the next day.
func parseHours(word string) (shift, bool) {
	parts := hours.FindStringSubmatch(word)
	if parts == nil {
		return shift{}, false
	}
	s := shift{from: secondsOf(parts[1], parts[2]), to: secondsOf(parts[3], parts[4])}
	isValid := s.from < day && s.to <= day
	if s.to <= s.from {
		s.to += day
	}
	return s, isValid
}

func secondsOf(hours, minutes string) int64 {
	h, _ := strconv.ParseInt(hours, 10, 64) // both are digits, or absent
	m, _ := strconv.ParseInt(minutes, 10, 64)
	return 3600*h + 60*m
}

func parseDays(word string) (days []time.Weekday, ok bool) {
	if word == "daily" {
		word = "mon-sun"
	}
	from, to, isRange := strings.Cut(word, "-")
	if !isRange {
		to = from
	}
	first, knowsFirst := parseWeekday(from)
	last, knowsLast := parseWeekday(to)
	for weekday := first; weekday != last; weekday = (weekday + 1) % 7 {
		days = append(days, weekday)
	}
	return append(days, last), knowsFirst && knowsLast
}

func parseWeekday(word string) (time.Weekday, bool) {
	for weekday := range time.Weekday(7) {
		if len(word) > 1 && strings.HasPrefix(strings.ToLower(weekday.String()), word) {
			return weekday, true
		}
	}
	return 0, false
}

var spacedDots = regexp.MustCompile(`\s*\.\.\s*`)

func (c *Calendar) addClosed(text string) error {
	for word := range strings.FieldsFuncSeq(spacedDots.ReplaceAllString(text, ".."), isSeparator) {
		from, to, isRange := strings.Cut(word, "..")
		if !isRange {
			to = from
		}
		first, firstErr := time.Parse(time.DateOnly, from)
		last, lastErr := time.Parse(time.DateOnly, to)
		switch {
		case firstErr != nil || lastErr != nil:
			return fmt.Errorf("%q is no day; write 2027-01-06, or 2027-01-06..2027-01-08", spelling.Clip(word))
		case last.Before(first):
			return fmt.Errorf("%s ends before it begins", word)
		}
		c.closed = append(c.closed, dayRange{first: first.Unix(), last: last.Unix()})
	}
	return nil
}
