package calendar_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/calendar"
	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

const hoursPerDay, daysAround = 24, 70

// factory is a random calendar, and for each hour from daysAround before its start to as long after, whether it works.
type factory struct {
	*calendar.Calendar
	first time.Time
	works [2 * daysAround * hoursPerDay]bool
}

func newFactory(t *testing.T, source *random.Source) *factory {
	f := &factory{first: time.Date(2026, 11, 1+source.IntN(7), 0, 0, 0, 0, time.UTC)}
	var shifts, closed []string
	for range source.IntN(3) {
		closed = append(closed, f.first.AddDate(0, 0, daysAround-3+source.IntN(12)).Format(time.DateOnly))
	}
	for range 1 + source.IntN(3) {
		weekday, days := source.IntN(7), 1+source.IntN(7)
		from, length := source.IntN(hoursPerDay), 1+source.IntN(hoursPerDay)
		firstDay, lastDay := time.Weekday(weekday).String(), time.Weekday((weekday+days-1)%7).String()
		shifts = append(
			shifts,
			fmt.Sprintf("%s-%s %02d:00-%d:00", firstDay[:3], lastDay, from, (from+length)%hoursPerDay),
		)
		for day := -1; day < 2*daysAround; day++ {
			date := f.first.AddDate(0, 0, day)
			if (int(date.Weekday())-weekday+7)%7 >= days || slices.Contains(closed, date.Format(time.DateOnly)) {
				continue
			}
			begin := day*hoursPerDay + from
			for hour := max(0, begin); hour < min(begin+length, len(f.works)); hour++ {
				f.works[hour] = true
			}
		}
	}
	f.Calendar = Must(calendar.New(f.hour(daysAround*hoursPerDay+source.IntN(hoursPerDay)), shifts, closed))(t)
	return f
}

func (f *factory) hour(hour int) time.Time { return f.first.Add(time.Duration(hour) * time.Hour) }

func TestWorkingTimeIsWhatAWalkThroughTheHoursCounts(t *testing.T) {
	Trials(t, 100, func(t *testing.T, seed uint64) {
		f := newFactory(t, random.New(seed))
		Equal(t, "at the start", f.Working(f.Start()), 0)
		worked := f.Working(f.first)
		for hour, works := range f.works {
			if f.Working(f.hour(hour)) != worked {
				t.Fatalf("at %v: %d, want %d", f.hour(hour), f.Working(f.hour(hour)), worked)
			}
			if works {
				Equal(t, "the hour's beginning", f.Beginning(worked), f.hour(hour))
				worked += 3600
				Equal(t, "the hour's end", f.End(worked), f.hour(hour+1))
			}
		}

		var inWork [len(f.works)]bool
		for begin, end := range f.Work(f.Working(f.first), worked) {
			for at := begin; at.Before(end); at = at.Add(time.Hour) {
				inWork[at.Sub(f.first)/time.Hour] = true
			}
		}
		Equal(t, "the stretches of work", inWork == f.works, true)
	})
}

func TestADaysWorkEndsWithTheLastShiftThatBeginsOnIt(t *testing.T) {
	monday := time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)
	shifts := []string{"mon, wed – thu 6:00 - 12:00, 12:30-14:00; Fri 22:00-06:00"}
	c := Must(calendar.New(monday, shifts, []string{"2027-01-06 .. 2027-01-07"}))(t)
	for day, want := range []string{"Mon 14:00", "Mon 14:00", "Mon 14:00", "Mon 14:00", "Sat 06:00", "Sat 06:00"} {
		Equal(t, fmt.Sprint("day ", day), c.EndOfWork(monday.AddDate(0, 0, day)).Format("Mon 15:04"), want)
	}
	farOff := time.Date(9999, 12, 27, 14, 0, 0, 0, time.UTC)
	Equal(t, "a Monday far off", c.End(c.Working(farOff)), farOff)
}

func TestHoursAfterABreakAtNightBelongToTheEveningsShift(t *testing.T) {
	monday := time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)
	for shifts, want := range map[string]string{
		"Mon 22:00-02:00 02:30-04:00 04:15-06:00": "Mon 22:00-02:00 Tue 02:30-04:00 Tue 04:15-06:00 ",
		"Mon 20-23:45 00:15-4":                    "Mon 20:00-23:45 Tue 00:15-04:00 ",
		"Mon 22-6 6-14":                           "Mon 06:00-14:00 Mon 22:00-06:00 ",
	} {
		c, got := Must(calendar.New(monday, []string{shifts}, nil))(t), ""
		for begin, end := range c.Work(0, c.Working(c.EndOfWork(monday))) {
			got += begin.Format("Mon 15:04-") + end.Format("15:04 ")
		}
		Equal(t, shifts, got, want)
	}
}

func TestWrongShiftsAndDaysAreRefused(t *testing.T) {
	start := time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)
	for shifts, want := range map[string]string{
		"Mon-Fri":             "lacks its hours",
		"06:00-22:00 Mon-Fri": "lacks its hours",
		"Mon-Fry 06:00-22:00": `"mon-fry" is neither days nor hours`,
		"Mon 06:00-25:00":     `"06:00-25:00" is neither`,
		"Mon 6am-10pm":        `"6am-10pm" is neither`,
	} {
		_, err := calendar.New(start, []string{shifts}, nil)
		Fails(t, err, "--shifts", want)
	}
	for closed, want := range map[string]string{
		"6.1.2027":               "is no day",
		"2027-01-08..2027-01-06": "ends before it begins",
		"0027-01-06":             "over 100 years",
	} {
		_, err := calendar.New(start, nil, []string{closed})
		Fails(t, err, "--closed", want)
	}
}
