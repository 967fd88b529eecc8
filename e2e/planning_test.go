//go:build unix

package e2e

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	. "github.com/wtgrid/wtgrid/internal/testkit"
	"github.com/wtgrid/wtgrid/pkg/random"
)

const clockLayout = "2006-01-02 15:04"

// order is a row of a planner's file.
type order struct {
	family, minutes, weight int
	due, release            time.Time
}

// floor is a machine that is run a minute at a time, with none of wtgrid's arithmetic.
// It works days and nights from Monday to Friday, and Saturday mornings, but not from Wednesday the 6th.
type floor struct{ now time.Time }

var floorFlags = []string{
	"--start", "2027-01-04 05:00", "--closed", "2027-01-06", "--current", "F2",
	"--shifts", "Mon-Fri 08:00-16:00", "--shifts", "Mon-Fri 22:00-04:00", "--shifts", "Sat 08:00-12:00",
}

func works(minute time.Time) bool {
	isWeekday := func(day time.Time) bool {
		return day.Weekday() != time.Saturday && day.Weekday() != time.Sunday && day.YearDay() != 6
	}
	hour := minute.Hour()
	isDayOrEvening := isWeekday(minute) && (hour >= 8 && hour < 16 || hour >= 22)
	isNight := hour < 4 && isWeekday(minute.AddDate(0, 0, -1))
	return isDayOrEvening || isNight || minute.Weekday() == time.Saturday && hour >= 8 && hour < 12
}

// waitUntil goes on to the first working minute from some time on.
func (f *floor) waitUntil(from time.Time) {
	for f.now.Before(from) || !works(f.now) {
		f.now = f.now.Add(time.Minute)
	}
}

func (f *floor) work(minutes int) {
	for range minutes {
		f.waitUntil(f.now)
		f.now = f.now.Add(time.Minute)
	}
}

func workingMinutes(from, to time.Time) (minutes int) {
	for ; from.Before(to); from = from.Add(time.Minute) {
		if works(from) {
			minutes++
		}
	}
	return minutes
}

func changeover(from, to int) int { return 25*max(0, from-to) + 10*min(1, max(0, to-from)) }

func randomOrders(source *random.Source, start time.Time) (orders []order, file string) {
	const count, families = 30, 4
	file = "order,family,run time (min),weight,due,not before,note\n"
	for i := range count {
		o := order{family: source.IntN(families), minutes: 20 + source.IntN(300), weight: 1 + source.IntN(5)}
		o.due = start.Add(time.Duration(source.IntN(200)) * time.Hour)
		release := ""
		if i%2 == 0 {
			o.release = start.Add(time.Duration(source.IntN(15_000)) * time.Minute)
			release = o.release.Format(clockLayout)
		}
		orders = append(orders, o)
		file += fmt.Sprintf(
			"O%d,F%d,%d,%d,%s,%s,=1+%d\n",
			i,
			o.family,
			o.minutes,
			o.weight,
			o.due.Format(clockLayout),
			release,
			i,
		)
	}
	file += "\nfrom,to,setup (min)\n"
	for pair := range families * families {
		file += fmt.Sprintf("F%d,F%d,%d\n", pair/families, pair%families, changeover(pair/families, pair%families))
	}
	return orders, file
}

func TestAPlanHoldsWhenItIsReplayedMinuteByMinute(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	machine := floor{now: time.Date(2027, 1, 4, 5, 0, 0, 0, time.UTC)}
	orders, file := randomOrders(random.New(1), machine.now)
	home.write("orders.csv", file)
	printed := home.run(append([]string{"wtgrid", "solve", "orders.csv", "--out", "plan.csv"}, floorFlags...)...)

	rows := Must(csv.NewReader(strings.NewReader(home.read("plan.csv"))).ReadAll())(t)
	Equal(t, "rows", len(rows), 1+len(orders))
	family, objective, late := 2, 0, 0
	for _, row := range rows[1:] {
		cell := func(name string) string { return row[slices.Index(rows[0], name)] }
		number := Must(strconv.Atoi(cell("job")))(t)
		o := orders[number]
		machine.work(changeover(family, o.family))
		machine.waitUntil(o.release)
		Equal(t, "start", cell("start_at"), machine.now.Format(clockLayout))
		machine.work(o.minutes)
		Equal(t, "completion", cell("completion_at"), machine.now.Format(clockLayout))
		Equal(t, "due", cell("due_at"), o.due.Format(clockLayout))
		Equal(t, "family", cell("family"), fmt.Sprint("F", o.family))
		Equal(t, "a note, which stays text", cell("note"), fmt.Sprint("'=1+", number))

		tardiness := workingMinutes(o.due, machine.now)
		Equal(t, "tardiness", cell("tardiness"), strconv.Itoa(tardiness))
		family, objective, late = o.family, objective+o.weight*tardiness, late+min(1, tardiness)
	}
	Contains(
		t,
		printed,
		fmt.Sprintf("objective  %d (optimal)", objective),
		fmt.Sprintf("%d of 30 jobs late", late),
		"waits",
	)
}

func TestAJobOfNoLengthEndsWithItsShiftAndAHeadingStaysText(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	home.write("jobs.csv", "job,p (h),due,=HEAD()\nA,8,2027-01-04,x\nZ,0,2027-01-04,y\n")
	plan := home.run("wtgrid", "evaluate", "jobs.csv", "--sequence", "A,Z", "--format", "csv",
		"--start", "2027-01-04 06:00", "--shifts", "Mon-Fri 06:00-14:00")
	Contains(t, plan, ",'=HEAD()\n", "Z,1,2027-01-04 14:00,2027-01-04 14:00,")
}

func TestAPlansWorkbookHasDateCells(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	home.write("jobs.csv", "job,p (h),due,start\nA,3,2027-01-05,=A1\n")
	home.run("wtgrid", "evaluate", "jobs.csv", "--sequence", "A", "--out", "plan.xlsx",
		"--start", "2027-01-04 21:05", "--shifts", "Mon-Fri 06:00-22:00")

	book := Must(excelize.OpenFile(home.path("plan.xlsx")))(t)
	defer book.Close()
	shown := Must(book.GetRows("schedule"))(t)
	Contains(t, strings.Join(shown[0], "|"), "start_at|completion_at|due_at", "|start (given)")
	Contains(t, strings.Join(shown[1], "|"), "Mon 2027-01-04 21:05|Tue 2027-01-05 08:05|Tue 2027-01-05 22:00", "|=A1")
	Equal(
		t,
		"the stored start",
		Must(book.GetCellValue("schedule", "C2", excelize.Options{RawCellValue: true}))(t),
		"46391.8784722223",
	)
}

func TestWithNothingLateSolveSavesSetupsAndASweepIsAsItWas(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	file := "job,family,p,d\n"
	for job := range 24 {
		file += fmt.Sprintf("J%d,F%d,10,%d\n", job, job%3, 1000+20*job)
	}
	home.write("jobs.csv", file+"\n,F0,F1,F2\nF0,0,9,8\nF1,1,0,9\nF2,9,2,0\n")
	Contains(t, home.wtgrid("solve jobs.csv --json"), `"objective": 0,`, `"setup_time": 3`+"\n")
	Contains(t, home.wtgrid("solve jobs.csv --solver edd --json"), `"setup_time": 207`+"\n")

	// The sweep's run ends at the first sequence that costs 0, which is the dispatch rule's.
	home.write("e.yaml", "instances: [{files: jobs.csv}]\nalgorithms: [atcs, auto]\n")
	home.wtgrid("run e.yaml")
	rows := Must(csv.NewReader(strings.NewReader(home.wtgrid("export e --table runs --format csv"))).ReadAll())(t)
	sequence := slices.Index(rows[0], "sequence")
	Equal(t, "auto's sequence", rows[2][sequence], rows[1][sequence])
}

func TestReleaseDatesReachTheGridsSolversAndPrograms(t *testing.T) {
	t.Parallel()
	home := newPlace(t)
	home.write("jobs.csv", "job,processing,due,release\nA,5,10,20\nB,3,30,0\n")
	home.write("e.yaml", `instances: [{files: jobs.csv}]
algorithms:
  - exact
  - {name: mine, format: json, command: [sh, -c, 'grep -q "release.: 20" "$0" && echo 0 1', "{instance}"]}
budget: {time: 5s}
`)
	home.wtgrid("run e.yaml")
	Contains(t, home.wtgrid("export e --table runs --format csv"), ",exact,1,15,15,15,", ",mine,1,15,15,0,")
	home.wtgrid("store check e.db")
}
