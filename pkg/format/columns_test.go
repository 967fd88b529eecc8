package format_test

import "testing"

func TestColumnsAreChosenByHeadingOrByTheUser(t *testing.T) {
	const want = "p 4 3 | w 2 1 | d 6 5"
	const rows = "\nA,4,2,6\nB,3,1,5\n"
	checkReadings(t, []reading{
		{
			text: "job,pi,wi,di" + rows,
			want: want,
			said: `2 jobs: job from "job", processing from "pi", weight from "wi"`,
		},
		{text: "Week 12\njob,A,B\nprocessing,4,3\nweight,2,1\ndue,6,5", want: want},
		{text: "p: 4 3\nw: 2 1\nd: 6 5", want: want},
		{
			text:    "job,p,\"Cost, late\",Ship by" + rows,
			options: options{Columns: "weight=cost, late,due=Ship by"},
			want:    want,
		},
		{
			text:    "job,p,w,Ship by" + rows,
			refusal: `f:1: no column holds the due date; name one "due", or give --columns`,
		},
		{
			text:    "job,p,w,d" + rows,
			options: options{Columns: "weight=cost"},
			refusal: `--columns: unknown column "cost"`,
		},
		{text: "job,p,w,d" + rows, options: options{Columns: "-=w"}, want: "p 4 3 | d 6 5"},
		{text: "job,p,w,d" + rows, options: options{Columns: "wait=w"}, refusal: `unknown meaning "wait"`},
		{
			text:    "job,p,w,d" + rows,
			options: options{Columns: "job,processing,due,weight"},
			refusal: `makes "w" the due date`,
		},
		{
			text:    "job,p,due,dd" + rows,
			refusal: `both "due" and "dd" could be the due date; choose one, as in --columns`,
		},
		{
			text:    "job,p,due,dd" + rows,
			options: options{Columns: "due=dd"},
			want:    "p 4 3 | d 6 5",
			warning: `ignoring "due"`,
		},
		{text: "job,p,d,d" + rows, options: options{Columns: "job,processing,-,due"}, want: "p 4 3 | d 6 5"},
		{text: "job,duration,length,d" + rows, want: "p 4 3 | d 6 5", warning: `ignoring "length"`},
		{text: "job,p,,d" + rows, want: "p 4 3 | d 6 5", warning: "ignoring column 3"},

		{text: rows, refusal: "f:2: there is no header; say what the columns are, as in --columns"},
		{text: rows, options: options{Columns: "job,processing,weight,due"}, want: want},
		{text: "Nr,Zeit,Kosten,Bis" + rows, refusal: `none of "Nr", "Zeit", "Kosten" and "Bis" is known`},
		{text: "Nr,Zeit,Kosten,Bis" + rows, options: options{Columns: "job,processing,weight,due"}, want: want},
		{text: "job,p,w,d\nA,4,2,6\nA,3,1,5", refusal: `is listed twice; if both are meant, give --columns "-=job"`},
		{text: "job,p,w,d\nA,4,2,6\nA,3,1,5", options: options{Columns: "-=job"}, want: want},
		{
			text:    "Plant,12,Week,10\n\njob,p,w,d" + rows,
			want:    want,
			warning: `ignoring what is in no table: "Plant 12 Week 10"`,
		},
		{text: "job,p,w,d" + rows + "\nprocessing,due\n1,2", refusal: "f:5: a second table of jobs"},
	})
}

func TestWeightsAreReadOrSaidToBeAssumed(t *testing.T) {
	checkReadings(t, []reading{
		{text: "p,weight (kg),d\n1,250,1", want: "p 1 | d 1", warning: "all weights are 1"},
		{text: "p,weight_kg,height,d\n1,250,3,1", want: "p 1 | d 1", warning: `ignoring "weight_kg" and "height"`},
		{text: "p,weight (kg),penalty,d\n1,250,3,1", want: "p 1 | w 3 | d 1", warning: `ignoring "weight (kg)"`},
		{text: "p,w,d\nh,kg,h\n1,250,1", want: "p 1 | d 1", warning: "all weights are 1"},
		{text: "p,weight (kg),d\n1,250,1", options: options{Columns: "weight=weight (kg)"}, want: "p 1 | w 250 | d 1"},
		{text: "p,priority,d\n1,High,1\n1,low,1", want: "p 1 1 | w 3 1 | d 1 1", warning: `--weights "high=3,low=1"`},
		{text: "p,priority,d\n1,1,1\n1,2,1", want: "p 1 1 | w 1 2 | d 1 1", warning: "a higher number matters more"},
		{text: "p,priority,d\n1,1,1\n1,2,1", options: options{Weights: "1=5,2=1"}, want: "p 1 1 | w 5 1 | d 1 1"},
		{text: "p,priority,d\n1,1,1\n1,3,1", options: options{Weights: "1=5,2=1"}, refusal: `no number for "3"`},
		{text: "p,priority (1=highest),d\n1,1,1", refusal: "holds ranks"},
		{text: "p,penalty per piece,d,qty\n1,2,1,9", want: "p 1 | w 2 | d 1", warning: "not multiplied"},
		{text: "p,w,d\n1,A,1", refusal: `--weights "A=2,…"`},
		{text: "p,w,d\n1,,1\n1,4,1", options: options{Weights: "blank=2"}, want: "p 1 1 | w 2 4 | d 1 1"},
		{text: "p,w,d\n1,$2.50,1\n1,3 €,1\n1,50%,1", want: "p 1 1 1 | w 2.5 3 0.5 | d 1 1 1"},
		{
			text:    "p (h),penalty (€/day),d (h)\n1,2,1",
			want:    "p 1 | w 2 | d 1",
			warning: "is per d, but tardiness counts in h",
		},
	})
}

func TestAColumnThatMayChangeTheProblemIsNeverJustIgnored(t *testing.T) {
	const want = "p 4 3 | d 6 5"
	table := func(title, first, second string) string {
		return "job,p,d," + title + "\nA,4,6," + first + "\nB,3,5," + second
	}
	checkReadings(t, []reading{
		{
			text:    table("Steel arrives", "2", "0"),
			refusal: `may hold release dates; give --columns "release=Steel arrives"`,
		},
		{text: table("Steel arrives", "2", "0"), options: options{Columns: "-=Steel arrives"}, want: want},
		{text: table("Not before", "2", ""), want: want + " | r 2 0"},
		{text: table("Material available", "-1", "1.5"), want: want + " | r 0 1.5"},
		{
			text:    table("Steel arrives", "2", "0"),
			options: options{Columns: "release=Steel arrives"},
			want:    want + " | r 2 0",
		},
		{text: table("release", "0", ""), want: want},
		{text: table("ready", "yes", "no"), want: want, warning: "is not read as release dates"},
		{text: table("ready", "1", "0"), want: want, warning: "is not read as release dates"},
		{text: table("R", "0.2", "0.2"), want: want, warning: "is not read as release dates"},
		{text: table("from A,from B", "0,7", "4,0"), refusal: "seems to head setups"},
		{text: table("Planned start", "2", "0"), want: want, warning: "is not read as release dates"},
		{text: table("deadline", "9", "9"), want: want, warning: "looks like hard deadlines"},
		{text: table("depends on", "", "A"), want: want, warning: "looks like precedences"},
		{text: table("Machine", "M1", "M2"), want: want, warning: "names 2 machines"},
		{
			text: table("setup time", "1", "2"),
			want: want + " | s 1 2 0 2 1 0",
			said: `each job's setup from "setup time"`,
		},
		{text: table("family,setup", "x,1", "x,2"), refusal: `--columns "setup=setup"`},
		{text: table("setup", "1", "2") + "\n\n" + matrixCSV, refusal: "may hold setups"},
		{text: table("family,,from,x,y", "x,,x,0,1", "y,,y,1,0"), refusal: "seems to head setups"},
	})
}

func TestSetupsGoByWhicheverColumnHasTheirLabels(t *testing.T) {
	const jobs = "job,product,Farbe,p,d\nA,door,red,4,6\nB,gate,blue,3,5\n\n"
	const numbered = "job,family,p,d\n1,2,4,6\n2,1,3,5\n\n"
	const want = "p 4 3 | d 6 5 | s 0 0 0 4 7 0"
	checkReadings(t, []reading{
		{
			text:    jobs + ",red,blue\nred,0,4\nblue,7,0",
			want:    want,
			said:    `family from "Farbe"`,
			warning: `ignoring "product"`,
		},
		{
			text:    jobs + "previous colour,next colour,minutes\nred,blue,4\nblue,red,7",
			want:    want,
			warning: "min is assumed",
		},
		{
			text: jobs + "Alt,Neu,Zeit\nA,B,4\nB,A,7", options: options{Columns: "from=Alt,to=Neu,setup=Zeit,-=Farbe"},
			want: want,
		},
		{
			text:    jobs + "from,x,y,z,red,blue\nred,1,1,1,0,4\nblue,1,1,1,7,0\nx,0,1,1,1,1",
			want:    want,
			warning: "product",
		},
		{text: "p,d\n4,6\n3,5\n\nfrom,to,setup\n0,1,1\n0,2,2\n1,2,4\n2,1,7", want: "p 4 3 | d 6 5 | s 1 2 0 4 7 0"},
		{text: numbered + "from_family,to_family,setup\n2,1,4\n1,2,7", want: want},
		{text: numbered + "family,1,2\n1,0,7\n2,4,0", want: want},
		{text: numbered + ",1,2\n1,0,7\n2,4,0", options: options{Columns: "family=family"}, want: want},
		{text: numbered + ",1,2\n1,0,4\n2,7,0", want: want, warning: "could be families"},
		{text: "family,p,d\n1.1,4,6\n1.10,3,5\n\n,1.1,1.10\n1.1,0,4\n1.10,7,0", want: want},
		{text: "family,p,d\nx,4,6\ny,3,5\n\nfamily,setup\nx,7\ny,4", want: "p 4 3 | d 6 5 | s 7 4 0 4 7 0"},
		{text: "p,d\n4,6\n3,5\n\n0,4\n7,0", want: want},
		{text: "p,d\n4,6\n3,5\n\n1,4\n7,2", want: "p 4 3 1 7 | d 6 5 4 2"},
		{text: "p,d\n4,6\n3,5\n\n,From\nTo,0,1\n0,0,7\n1,4,0", want: want, warning: "--rows from"},
		{text: "p,d\n4,6\n3,5\n\nrows = to; columns = from\n,0,1\n0,0,7\n1,4,0", want: want, warning: "--rows from"},
		{
			text:    jobsCSV + "to\\from,A,B\nA,0,7\nB,4,0",
			want:    "p 4 3 | w 2 1 | d 6 5 | s 0 0 0 4 7 0",
			warning: "--rows from",
		},
		{
			text: jobsCSV + ",start,A,B\nA,1,0,7\nB,2,4,0", options: options{Rows: "to"},
			want: "p 4 3 | w 2 1 | d 6 5 | s 1 2 0 4 7 0",
		},
		{
			text:    jobsCSV + ",start,A,B\nA,1,0,4\nB,2,7,0",
			want:    "p 4 3 | w 2 1 | d 6 5 | s 0 0 0 4 7 0",
			warning: "--rows to",
		},
		{
			text:    jobsCSV + matrixCSV,
			options: options{Setups: "none"},
			want:    "p 4 3 | w 2 1 | d 6 5",
			warning: "ignoring the setups",
		},
	})
}
