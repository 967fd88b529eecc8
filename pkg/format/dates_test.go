package format_test

import "testing"

func TestADateIsUnderstoodHoweverItIsWritten(t *testing.T) {
	var readings []reading
	for _, date := range []string{
		"2026-03-25 14:00", "2026/3/25 14:00:00", "2026-03-25T14:00:00.000", "25.03.2026 14:00", "25/03/2026 2 pm",
		"3/25/26 2:00 PM", "25 Mar 2026 14:00", "25-Mar-26 14:00", `"March 25th, 2026 at 2:00 p.m."`,
		"Wed 25 March 2026 14:00", "25. März 2026 14:00 Uhr", "25 mars 2026 14:00", "2026年3月25日 14:00",
	} {
		readings = append(readings, reading{
			text: "p (h),due\n1," + date, options: options{Start: "2026-03-24"},
			want: "p 1 | d 38", said: "is Wed 25 Mar 2026 14:00",
		})
	}
	checkReadings(t, readings)
}

func TestWhatADateLeavesOpenIsSettledByItsColumnOrSaid(t *testing.T) {
	const header = "p (h),due\n"
	start := options{Start: "2026-03-01", DueAt: "00:00"}
	with := func(change func(*options)) options {
		o := start
		change(&o)
		return o
	}
	early := options{Start: "2026-03-01 06:00"}
	checkReadings(t, []reading{
		{text: header + "1,03/04/2026", options: start, refusal: "give --dates"},
		{text: header + "1,03/04/2026", options: with(func(o *options) { o.Dates = "mdy" }), want: "p 1 | d 72"},
		{text: "p (h),due (mm/dd/yyyy)\n1,03/04/2026", options: start, want: "p 1 | d 72"},
		{text: header + "1,03/04/2026\n1,03/13/2026", options: start, want: "p 1 1 | d 72 288"},
		{text: header + "1,13/03/2026\n1,03/13/2026", options: start, refusal: "give --dates"},
		{text: header + "1,03/03/2026", options: start, want: "p 1 | d 48"},
		{text: header + "1,04.03.2026", options: start, want: "p 1 | d 72", warning: "with the day first"},
		{text: header + "1,2026-02-30", options: start, refusal: `"2026-02-30" is no whole date`},
		{text: header + "1,3 Mar", options: start, refusal: "is no whole date"},
		{text: header + "1,2026-03-02", refusal: "give --start"},
		{text: "p,due\n1,2026-03-02", options: start, refusal: "give --unit"},

		{text: header + "1,20260302", options: start, want: "p 1 | d 24", warning: "are read as dates"},
		{
			text:    header + "1,46083.5\n1,2026-03-03",
			options: start,
			want:    "p 1 1 | d 36 48",
			warning: "are read as dates",
		},
		{text: "p (h),due (h)\n1,46083", options: early, want: "p 1 | d 46083", warning: "look like a spreadsheet's"},
		{text: header + "1,5\n1,2026-03-03", options: start, want: "p 1 1 | d 5 48", warning: "both dates and times"},

		{
			text:    header + "1,2026-03-02 00:00:00",
			options: with(func(o *options) { o.DueAt = "5 pm" }),
			want:    "p 1 | d 41",
		},
		{
			text:    header + "1,2026-03-02 00:00\n1,2026-03-02 08:00\n1,2026-03-02",
			options: with(func(o *options) { o.DueAt = "24:00" }), want: "p 1 1 1 | d 24 32 48",
		},
		{text: "p (h),due date,due time\n1,2026-03-02,14:00", options: early, want: "p 1 | d 32"},
		{text: header + "1,14:00", options: early, want: "p 1 | d 8", warning: "times of day on 2026-03-01"},
		{text: header + "1,14h30", options: early, want: "p 1 | d 8.5", warning: "times of day"},
		{text: header + "1,02:00", options: early, refusal: "is before the start"},
		{text: header + "1,14:00\n1,30:00", options: early, want: "p 1 1 | d 14 30"},
		{text: header + "1,2 pm", refusal: "give --start"},
		{
			text:    header + "1,2026-03-01 09:00+01:00",
			options: early,
			want:    "p 1 | d 2",
			warning: "--start is taken as UTC",
		},
		{text: header + "1,2026-03-01 09:00Z\n1,2026-03-01 09:00", options: options{Start: "2026-03-01 06:00+01:00"},
			want: "p 1 1 | d 4 3"},
	})
}

func TestAJobWithNoDueDateIsNeverLate(t *testing.T) {
	checkReadings(t, []reading{
		{
			text:    "job,p,d\nA,2,\nB,3,n/a\nC,4,1",
			want:    "p 2 3 4 | d 9 9 1",
			warning: `2 jobs with no due date, and so never late: "A" and "B"`,
		},
		{text: "p,d\n4,1\n2\n3", want: "p 4 2 3 | d 1 9 9", warning: "2 jobs with no due date"},
		{text: "p,d\n2,-1\n3,4", want: "p 2 3 | d -1 4", warning: "give --no-due=-1"},
		{
			text:    "p,d\n2,-1\n3,4",
			options: options{NoDue: "-1"},
			want:    "p 2 3 | d 5 4",
			warning: "1 job with no due date",
		},
		{text: "p,d\n2,-1\n3,-4", want: "p 2 3 | d -1 -4"},
		{text: "p,d\n2,#N/A", refusal: `"#N/A" is not a number`},
		{text: "job,p,d\nA,2,1\nB,3,1\n,5,", want: "p 2 3 | d 1 1", warning: "seems to be a row of totals"},
		{text: "job,p,d\nA,3.3,4\nB,4.3,5\nTotal (2 jobs),8,9", want: "p 3.3 4.3 | d 4 5", warning: "a row of totals"},
		{text: "job,p,d\nA,2,4\nB,4,6\nAverage,3,5\n,6,10", want: "p 2 4 | d 4 6", warning: "a row of totals"},
		{
			text:    "job,p,d\nA,2,4\nB,4,6\nWeek 10,6,10",
			want:    "p 2 4 6 | d 4 6 10",
			warning: "holds the sums of those above",
		},
		{text: "job,p,d\nA,2,4\n\nExported 2 March, by J. Smith", want: "p 2 | d 4", warning: "in no table"},
		{text: "job,p,d\nA,2,1\nred total,2,\nB,3,1\nSumme,5,", want: "p 2 3 | d 1 1", warning: "a row of totals"},
	})
}

func TestShiftsTurnDatesIntoWorkingTime(t *testing.T) {
	week := options{Start: "2027-01-04 08:00", Shifts: []string{"Mon-Fri 06:00-22:00"}, Closed: []string{"2027-01-06"}}
	atFive := week
	atFive.DueAt = "17:00"
	checkReadings(t, []reading{
		{
			text: "p (h),due,release\n1,2027-01-04,2027-01-01\n" +
				"1,2027-01-07 07:00,2027-01-05\n1,2027-01-09,2027-01-05 23:00",
			options: week, want: "p 1 1 1 | d 14 31 62 | r 0 14 30", said: "h of working time from 2027-01-04 08:00",
		},
		{text: "p (h),due\n1,2027-01-01 21:00\n1,2027-01-05", options: atFive, want: "p 1 1 | d -3 25"},
		{text: "p (h),due\n1 day 2:00:00,2027-01-05", options: week, refusal: `f:2: job 0: processing time: "1 day`},
		{text: "p (h),due,release\n1,2027-01-05,TBD\n1,2027-01-05,0", options: week, refusal: `"TBD" is not a number`},
		{text: "p (h),due,release\n1,2027-01-05,02:00", options: week, refusal: "is before the start"},
		{text: "p (h),due,release\n1,13/01/2027,01/14/2027", options: week, refusal: "in another order than"},
		{
			text:    "p (h),due,release date,release time\n1,2027-01-04,2027-01-04,10:00",
			options: week,
			want:    "p 1 | d 14 | r 2",
		},
		{text: "p (days),due\n1,2027-01-05", options: week, refusal: "with --shifts have no one length"},
		{text: "p,d\n1,2", options: week, refusal: "give --unit"},
		{text: "p,d\n1,2", options: options{Shifts: week.Shifts}, refusal: "need --start"},
	})
}

func TestTheCurrentFamilyOrJobGivesTheFirstSetups(t *testing.T) {
	const byFamily = "job,family,p,d\nA,x,4,6\nB,y,3,5\n\nfrom,x,y,z\nstart,9,9,9\nx,1,4,9\ny,7,0,9\nz,2,3,0"
	const jobs, weighted = "p 4 3 | d 6 5 | s ", "p 4 3 | w 2 1 | d 6 5 | s "
	checkReadings(t, []reading{
		{text: byFamily, options: options{Current: "X"}, want: jobs + "1 4 0 4 7 0", said: `starting from "X"`},
		{text: byFamily, options: options{Current: "B"}, want: jobs + "7 0 0 4 7 0"},
		{text: byFamily, options: options{Current: "z"}, want: jobs + "2 3 0 4 7 0"},
		{text: byFamily, options: options{Current: "w"}, refusal: `--current: unknown family "w"`},
		{text: jobsCSV + matrixCSV, options: options{Current: "B"}, want: weighted + "7 0 0 4 7 0"},
		{
			text:    jobsCSV + listCSV + "Old,A,5\nOld,B,6",
			options: options{Current: "Old"},
			want:    weighted + "5 6 0 4 7 0",
		},
		{
			text:    jobsCSV + listCSV + "Old,A,5",
			options: options{Current: "Old"},
			refusal: "the setup from Old to B is missing",
		},
		{text: asBenchmark, options: options{Current: "0"}, want: weighted + "0 4 0 4 7 0"},
		{text: jobsCSV, options: options{Current: "A"}, refusal: "there are no setups"},
	})
}
