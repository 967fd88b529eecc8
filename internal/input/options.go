package input

import (
	"fmt"
	"strconv"

	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Option is a way to settle what a file leaves open: both a flag, and a key of an experiment's entry of files.
type Option struct {
	// Name is the flag's. In Usage, a word in backquotes stands for the value.
	Name, Usage string
	// IsList says that it may be given several times.
	IsList bool
	Set    func(options *format.Options, value string) error
}

// Options lists them all.
var Options = []Option{
	joined("columns", `what the `+"`columns`"+` are: "processing,weight,due", or "weight=Late cost,-=Notes"`,
		func(o *format.Options) *string { return &o.Columns }),
	text("sheet", "the `name` of the sheet that holds the jobs", func(o *format.Options) *string { return &o.Sheet }),
	text("hidden", "`read` or skip the jobs in a workbook's hidden rows",
		func(o *format.Options) *string { return &o.Hidden }),
	text("unit", "the `unit` of times that name none: s, min, h or d",
		func(o *format.Options) *string { return &o.Unit }),
	joined("weights", "numbers for the `labels` in the column of weights, as in \"High=5,Low=1\"",
		func(o *format.Options) *string { return &o.Weights }),
	text("start", "the `date` when the machine starts, as in \"2026-01-05 08:00\"",
		func(o *format.Options) *string { return &o.Start }),
	text("due-at", "the `time` of day for a due date that has none; 24:00 is the day's end",
		func(o *format.Options) *string { return &o.DueAt }),
	text("dates", "the `order` in dates such as 03/04/26: dmy, mdy or ymd",
		func(o *format.Options) *string { return &o.Dates }),
	text("no-due", "a `value` that stands for no due date, as in --no-due=-1",
		func(o *format.Options) *string { return &o.NoDue }),
	list("shifts", "working `hours`, as in \"Mon-Fri 06:00-22:00\"; may be repeated",
		func(o *format.Options) *[]string { return &o.Shifts }),
	list("closed", "a `day` without work, or a range A..B; may be repeated",
		func(o *format.Options) *[]string { return &o.Closed }),
	text("current", "the family or job, by `name`, that the machine is set up for at the start",
		func(o *format.Options) *string { return &o.Current }),
	text("setups", "a second CSV or XLSX `file` that holds the setups, or none",
		func(o *format.Options) *string { return &o.Setups }),
	text("setups-sheet", "the `name` of the sheet that holds the setups",
		func(o *format.Options) *string { return &o.SetupsSheet }),
	text("setups-unit", "the `unit` of the setups", func(o *format.Options) *string { return &o.SetupsUnit }),
	text("rows", "`from` or to: whether a matrix's row is the job before, or the job after",
		func(o *format.Options) *string { return &o.Rows }),
	text("diagonal", "`first` if a matrix's diagonal holds the first job's setups, or ignore",
		func(o *format.Options) *string { return &o.Diagonal }),
	text("decimal", "a table's decimal `mark`, . or ,", func(o *format.Options) *string { return &o.Decimal }),
	text("round", "round times and weights to so many decimal `places`",
		func(o *format.Options) *string { return &o.Round }),
	text("encoding", "the code `page` of a file that is not Unicode, as in windows-1251",
		func(o *format.Options) *string { return &o.Encoding }),
	{Name: "jobs", Usage: "the `number` of jobs per instance in an OR-Library file", Set: setJobs},
}

func text(name, usage string, field func(*format.Options) *string) Option {
	return Option{Name: name, Usage: usage, Set: func(o *format.Options, value string) error {
		*field(o) = value
		return nil
	}}
}

// joined returns an option whose values make one list between commas.
func joined(name, usage string, field func(*format.Options) *string) Option {
	return Option{Name: name, Usage: usage, IsList: true, Set: func(o *format.Options, value string) error {
		if *field(o) != "" {
			value = *field(o) + "," + value
		}
		*field(o) = value
		return nil
	}}
}

func list(name, usage string, field func(*format.Options) *[]string) Option {
	return Option{Name: name, Usage: usage, IsList: true, Set: func(o *format.Options, value string) error {
		*field(o) = append(*field(o), value)
		return nil
	}}
}

func setJobs(o *format.Options, value string) (err error) {
	o.Jobs, err = strconv.Atoi(value)
	if err != nil || o.Jobs < 0 || o.Jobs > problem.MaxJobs {
		return fmt.Errorf("jobs must be a whole number from 1 to %d", problem.MaxJobs)
	}
	return nil
}

// Summaries returns a listener that says what was read from the first few tables of many.
func Summaries(say func(string)) func(format.Details) {
	const most = 5
	said := map[string]bool{}
	return func(details format.Details) {
		if details.Summary == "" || said[details.Summary] || len(said) > most {
			return
		}
		said[details.Summary] = true
		if len(said) > most {
			say("(what was read from further tables is not shown, but their warnings are)")
			return
		}
		say(details.Summary)
	}
}
