// Package calendar maps between dates and a machine's working time.
//
// Dates are readings of the factory's clock, held in UTC, so every day has 24 hours.
package calendar

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sort"
	"time"
)

// Seconds is working time since the start, or a length of it. It spans more years than a time.Duration.
type Seconds int64

const day, week = 86400, 7 * 86400

// Calendar knows when the machine works.
type Calendar struct {
	start  int64
	shifts [7][]shift
	closed []dayRange
	// stretches are the times of work from first to last, which lie weeks beyond the start
	// and all closed days. Outside those, each week is like the next, and has weekly of work.
	stretches   []stretch
	first, last int64
	weekly      Seconds
}

// stretch is unbroken work between two Unix times, and the working time at its beginning.
type stretch struct {
	from, to int64
	worked   Seconds
}

func (s stretch) end() Seconds { return s.worked + Seconds(s.to-s.from) }

// New reads shifts such as "Mon-Fri 06:00-22:00", and closed days such as
// 2027-01-06 or 2027-01-06..2027-01-08. With no shifts, the machine works all day.
func New(start time.Time, shifts, closed []string) (*Calendar, error) {
	c := &Calendar{start: start.Unix()}
	if len(shifts) == 0 {
		shifts = []string{"00:00-24:00"}
	}
	for _, text := range shifts {
		if err := c.addShifts(text); err != nil {
			return nil, fmt.Errorf("--shifts: %w", err)
		}
	}
	for _, text := range closed {
		if err := c.addClosed(text); err != nil {
			return nil, fmt.Errorf("--closed: %w", err)
		}
	}
	if err := c.layOut(); err != nil {
		return nil, err
	}
	return c, nil
}

func midnightBefore(unix int64) int64 { return unix - (unix%day+day)%day }

func (c *Calendar) layOut() error {
	const margin, longest = 2 * week, 100 * 366 * day
	c.first, c.last = midnightBefore(c.start), midnightBefore(c.start)
	for _, days := range c.closed {
		c.first, c.last = min(c.first, days.first), max(c.last, days.last)
	}
	if c.last-c.first > longest {
		return errors.New("--closed: the days lie over 100 years from the start, or from each other")
	}
	c.first, c.last = c.first-margin, c.last+margin

	var all []shift
	for midnight := c.first - day; midnight <= c.last; midnight += day {
		for _, s := range c.shiftsOn(midnight) {
			all = append(all, shift{from: midnight + s.from, to: midnight + s.to})
		}
	}
	slices.SortFunc(all, func(a, b shift) int { return cmp.Compare(a.from, b.from) })
	for _, s := range all {
		c.addStretch(s.from, s.to)
	}
	atStart := c.lookUp(c.start)
	for i := range c.stretches {
		c.stretches[i].worked -= atStart
	}
	c.weekly = c.lookUp(c.last) - c.lookUp(c.last-week)
	return nil
}

// shiftsOn returns those that begin on a day.
func (c *Calendar) shiftsOn(midnight int64) []shift {
	holdsDay := func(days dayRange) bool { return days.first <= midnight && midnight <= days.last }
	if slices.ContainsFunc(c.closed, holdsDay) {
		return nil
	}
	return c.shifts[time.Unix(midnight, 0).UTC().Weekday()]
}

// addStretch joins shifts that touch or overlap.
func (c *Calendar) addStretch(from, to int64) {
	if len(c.stretches) == 0 {
		c.stretches = []stretch{{from: from, to: to}}
		return
	}
	last := &c.stretches[len(c.stretches)-1]
	if from <= last.to {
		last.to = max(last.to, to)
		return
	}
	c.stretches = append(c.stretches, stretch{from: from, to: to, worked: last.end()})
}

// lookUp returns the working time at a time from first to last.
func (c *Calendar) lookUp(unix int64) Seconds {
	i := sort.Search(len(c.stretches), func(i int) bool { return c.stretches[i].from > unix })
	s := c.stretches[max(0, i-1)]
	return s.worked + Seconds(max(0, min(unix, s.to)-s.from))
}

// Start returns the date of time 0.
func (c *Calendar) Start() time.Time { return time.Unix(c.start, 0).UTC() }

// Pauses reports whether the machine ever stops.
func (c *Calendar) Pauses() bool { return len(c.stretches) > 1 }

// Working returns the working time from the start to a date, which is negative for one before it.
func (c *Calendar) Working(date time.Time) Seconds {
	unix := date.Unix()
	weeks := weeksBeyond(unix, c.first, c.last, week)
	return c.lookUp(unix-weeks*week) + Seconds(weeks)*c.weekly
}

// weeksBeyond returns how many weeks of some length must be taken from a value to bring it between two others.
func weeksBeyond(value, low, high, length int64) int64 {
	switch {
	case value > high:
		return (value - high + length - 1) / length
	case value < low:
		return -((low - value + length - 1) / length)
	}
	return 0
}

// Beginning returns the date at which work goes on after some working time: after a pause, if one falls there.
func (c *Calendar) Beginning(worked Seconds) time.Time {
	unix, _ := c.resume(worked)
	return time.Unix(unix, 0).UTC()
}

// Work yields the beginning and the end of each stretch of work from one working time to another.
func (c *Calendar) Work(from, to Seconds) iter.Seq2[time.Time, time.Time] {
	return func(yield func(time.Time, time.Time) bool) {
		for worked := from; worked < to; {
			unix, length := c.resume(worked)
			length = min(length, to-worked)
			if !yield(time.Unix(unix, 0).UTC(), time.Unix(unix+int64(length), 0).UTC()) {
				return
			}
			worked += length
		}
	}
}

// resume returns when work goes on after some working time, and for how long at least.
func (c *Calendar) resume(worked Seconds) (unix int64, length Seconds) {
	low, high := c.lookUp(c.first), c.lookUp(c.last)-1
	weeks := weeksBeyond(int64(worked), int64(low), int64(high), int64(c.weekly))
	worked -= Seconds(weeks) * c.weekly
	s := c.stretches[sort.Search(len(c.stretches), func(i int) bool { return c.stretches[i].end() > worked })]
	return s.from + int64(worked-s.worked) + weeks*week, s.end() - worked
}

// End returns the date at which some working time is over: before a pause, if one falls there.
func (c *Calendar) End(worked Seconds) time.Time { return c.Beginning(worked - 1).Add(time.Second) }

// EndOfWork returns when the last shift that begins on a date's day ends. On a day with none, it is the last before.
func (c *Calendar) EndOfWork(date time.Time) time.Time {
	midnight := midnightBefore(date.Unix())
	shifts := c.shiftsOn(midnight)
	if len(shifts) == 0 {
		return c.End(c.Working(time.Unix(midnight+day, 0)))
	}
	last := slices.MaxFunc(shifts, func(a, b shift) int { return cmp.Compare(a.to, b.to) })
	return time.Unix(midnight+last.to, 0).UTC()
}
