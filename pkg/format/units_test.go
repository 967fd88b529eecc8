package format_test

import "testing"

func TestAUnitInAHeadingIsUnderstoodHoweverItIsWritten(t *testing.T) {
	var readings []reading
	for _, header := range []string{
		"processing (in minutes),due (in hours)", "Processing [min],Due [h]", "processing_time_min,due_in_hrs",
		"durationMinutes,dueHours", "p / min,d / h", "p (min),d (h from 06:00)",
		"Minutes,Due (hours from now)", "Dauer (Minuten),Termin (Std.)",
		"Run time (mins) (est.),Due (h:mm)", "processing (min per order),due hh:mm", "p (min),d (working hours)",
		"All times in minutes except due dates (hours)\np,d", "minutes,hours\np,d",
		"p,d\nmin,h", "p,d\n[minutes],(hours)", "Processing in minutes; due in hours\np,d",
		"# processing in min, due in h\np,d",
	} {
		readings = append(readings, reading{text: header + "\n90,3\n", want: "p 90 | d 180", said: "count in min"})
	}
	checkReadings(t, readings)
}

func TestAUnitThatCannotBeConvertedIsRefusedOrSaid(t *testing.T) {
	const cure = `--columns "due (UNIT)=`
	checkReadings(t, []reading{
		{text: "p (h),d (shifts)\n1,2", refusal: cure + `d (shifts)"`},
		{text: "p (h),d (shifts)\n1,2", options: options{Columns: "due (8 h)=d (shifts)"}, want: "p 1 | d 16"},
		{text: "p (h),due in working days\n1,2", refusal: `is in "working days"`},
		{text: "p (h),d (fortnights)\n1,2", refusal: cure},
		{text: "p (h),d (1/100 h)\n1,2", refusal: cure},
		{text: "p (slots),d (shifts)\n1,2", refusal: "no unit of time of a known length"},
		{
			text:    "p (shifts),d\n1,2026-01-06",
			options: options{Start: "2026-01-05", Unit: "h"},
			refusal: `is in "shifts"`,
		},
		{text: "p (h),due week\n1,11", refusal: `is in "week"`},
		{text: "p (h),due (days overdue)\n1,2", refusal: cure},
		{text: "p (pcs/h),d (h)\n1,2", refusal: "no unit of time"},
		{text: "p (h),d (from the start)\n1,2", want: "p 1 | d 2", warning: "so h is assumed"},
		{text: "p (Takte),d\n1,2", want: "p 1 | d 2", warning: `"takte" in "p (Takte)" is no known unit`},
		{text: "p,d (days)\n1,2", want: "p 1 | d 2", warning: `no unit is known for "p", so d is assumed`},
		{text: "p (shifts),d (shifts)\n1,2", want: "p 1 | d 2"},
		{text: "p (planned),d (customer)\n1,2", want: "p 1 | d 2"},
		{text: "p (weeks),d (days)\n1,2", want: "p 7 | d 2"},
		{text: "p (15 min),d (h)\n1,2", want: "p 1 | d 8", said: "count in 15 min"},
	})
}

func TestCellsMayHaveUnitsOfTheirOwn(t *testing.T) {
	checkReadings(t, []reading{
		{text: "p,d\n90 min,2 h\n1h30,1 day\n1h 15m,PT2H30M", want: "p 90 90 75 | d 120 1440 150"},
		{text: "p,d (h)\n0 days 01:30:00,2\n\"1 day, 0:15:00\",3", want: "p 1.5 24.25 | d 2 3"},
		{text: "p (h),d (h)\n1:30,2\n2,36:15", want: "p 1.5 2 | d 2 36.25", said: `"1:30" is 90 min`},
		{text: "p (mm:ss),d (min)\n1:30,2", want: "p 1.5 | d 2"},
		{text: "p (min),d (min)\n1:30,2", refusal: `could be hours and minutes, or minutes and seconds`},
		{text: "p,d\n1:30,2", refusal: "give --unit"},
		{text: "p,d\n1:30,2", options: options{Unit: "h"}, want: "p 1.5 | d 2"},
		{text: "p,d\n1:30,2:00", want: "p 90 | d 120", warning: "if they are times of day, give --start"},
		{text: "p,d (h)\n90 min,2\n2,3", want: "p 1.5 2 | d 2 3", warning: `no unit is known for "p"`},
		{text: "p,unit,d (h)\n90,min,2\n2,h,3", want: "p 1.5 2 | d 2 3"},
		{text: "p,d,time unit\n1,4,h\n45,300,min", want: "p 60 45 | d 240 300"},
		{text: "unit,p,d\nmin,90,2", refusal: "holds units of time"},
		{text: "p,d\n3 shifts,2", refusal: `"3 shifts" is not a number`},
		{text: "p (min/pc),qty,d (h)\n0.5,100,2", want: "p 50 | d 120", said: `quantity from "qty"`},
		{text: "cycle time (s),qty (pcs),d (s)\n2,100,2", want: "p 200 | d 2"},
		{text: "p (min/100 pcs),qty,d (min)\n3,200,2", options: options{Unit: "min"}, want: "p 6 | d 2"},
		{text: "p (min/t),quantity (t),d (min)\n3,2,2", want: "p 6 | d 2"},
		{text: "p (min/t),quantity (kg),d (min)\n3,2000,2", refusal: "may count something else"},
		{text: "p (min/pc),qty (000s),d (min)\n3,2,2", refusal: "may count something else"},
		{text: "Run times are per piece\np,qty,d\n3,2,2", want: "p 3 | d 2", warning: "may bear on the times"},
		{text: "p (h.mm),d (hhmm)\n1.30,215", want: "p 1.5 | d 2.25"},
		{text: "p (h.mm),d (h)\n1.75,2", refusal: "is not hours and minutes"},
		{text: "p (h:mm),d (h)\n1.30,2\n0:45,2", want: "p 1.3 0.75 | d 2 2", warning: `"processing (h.mm)=`},
		{text: "p (h),d\n1,-1 days +23:00:00", want: "p 1 | d -1"},
		{text: "job,Time (min),,due (h)\n,setup,run,h\nA,5,30,1", refusal: "one heading spans several columns"},
		{
			text:    "job,Time (min),,due (h)\n,setup,run,h\nA,5,30,1",
			options: options{Columns: "job,-,processing (min),due"}, want: "p 30 | d 60",
		},
		{text: "p (min per piece),d (h)\n0.5,2", refusal: `--columns "quantity=HEADING"`},
	})
}

func TestTimesGoToAFinerUnitRatherThanBeRounded(t *testing.T) {
	checkReadings(t, []reading{
		{text: "p (h),d (h)\n0:20,1", want: "p 20 | d 60", warning: "count in min"},
		{text: "p (d),d (d)\n0:00:01,1", want: "p 1 | d 86400", warning: "count in s"},
		{text: "p (h),d (h)\n0.166666666666667,1", want: "p 10 | d 60", warning: "count in min"},
		{text: "p,d\n0.30000000000000004,0.0999999999999996", want: "p 0.3 | d 0.1"},
		{text: "p (h),d (h)\n0.142857142857143,1", refusal: "give --round"},
		{text: "p,w,d\n0.142857142857143,0.666,1", options: options{Round: "2"}, want: "p 0.14 | w 0.67 | d 1"},
	})
}

func TestACaptionGivesItsUnit(t *testing.T) {
	const jobs, setups = "job,p (h),d (h)\nA,1,2\nB,2,3\n", "from,A,B\nA,0,30\nB,15,0\n"
	const converted, unconverted = "p 1 2 | d 2 3 | s 0 0 0 0.5 0.25 0", "p 1 2 | d 2 3 | s 0 0 0 30 15 0"
	var readings []reading
	for _, caption := range []string{
		"Changeover matrix (in minutes)", "Setups [min]", "Changeover minutes", "Set-up times, minutes", "Unit: min",
		"Unit:,minutes", "# setups in minutes", "(all values in minutes unless noted)", "Rüstzeiten in Minuten",
	} {
		readings = append(readings,
			reading{text: jobs + "\n" + caption + "\n" + setups, want: converted},
			reading{text: jobs + "\n" + setups + "\n" + caption, want: converted})
	}
	for _, title := range []string{
		"Day shift", "Week 12", "Order(s) for the next 5 days", "Second line", "Min. changeover times", "Hall - D",
		"Orders for delivery in weeks 11-12", "Deliveries are due in weeks 11 and 12", "# solved in seconds",
	} {
		readings = append(
			readings,
			reading{text: jobs + "\n" + title + "\n" + setups, want: unconverted, warning: "so h is assumed"},
		)
	}
	checkReadings(t, append(readings, []reading{
		{text: "Setups are in minutes\n" + jobs + setups, want: converted},
		{text: jobs + edit(setups, "from", "minutes"), want: converted},
		{text: jobs + "from,to,setup,unit\nA,B,30,min\nB,A,0.25,h", want: converted},
		{text: jobs + "from,to,setup\n,,min\nA,B,30\nB,A,15", want: converted},
		{
			text:    jobs + "from,to,setup (min),cleaning\nA,B,30,5\nB,A,15,5",
			want:    converted,
			warning: `ignoring "cleaning"`,
		},
		{text: jobs + "\nChangeover cost (EUR)\n" + setups, want: unconverted, warning: "speaks of something else"},
		{text: jobs + "\n# setups in minutes\n0,30\n15,0", want: converted},
		{text: jobs + setups, options: options{SetupsUnit: "min"}, want: converted},
		{text: "All times in hours\njob,p,d\nA,1,2\nB,2,3\n" + edit(setups, "from", "from (min)"), want: converted},
		{text: jobs + "\nAdd 10 min when cold\n" + setups, want: unconverted, warning: `all of "Add 10 min when cold"`},
		{text: jobs + "\nSetups in s\n" + edit(setups, "from", "from (min)"), want: converted, warning: "and not in s"},
		{text: "Setups in hours\n" + jobs + "\nSetups in minutes\n" + setups, refusal: "--setups-unit"},
		{text: jobs + "\nSetups in shifts\n" + setups, refusal: "--setups-unit"},
	}...))
}
