package format

import "time"

// NoSetups as Options.Setups says that the file has none, whatever else stands beside the jobs.
const NoSetups = "none"

// Options settles what a file leaves open. The zero value suits most files.
type Options struct {
	// Columns is what a headerless file's columns or lines are, as in "processing,weight,due",
	// or which heading is which, as in "weight=Late cost,due (h)=Ship by,-=Notes".
	Columns string
	// Sheet and SetupsSheet name the sheets that hold the jobs and the setups.
	Sheet, SetupsSheet string
	// Hidden is "read" or "skip", for the jobs in a workbook's hidden rows.
	Hidden string
	// Jobs is the number of jobs per instance in an OR-Library file.
	Jobs int
	// Encoding names the code page of a file that is not Unicode.
	Encoding string
	// Decimal is "." or ",", for tables where 1.234 or 1,234 could mean either.
	Decimal string
	// Round is a number of decimal places to round times and weights to.
	Round string
	// Weights gives numbers for what the column of weights holds, as in "High=5,Low=1".
	Weights string
	// Unit is that of times in a table whose columns name none: s, min, h or d.
	// Columns that name another are converted to it.
	Unit string

	// Start, as in "2026-01-05 08:00", is time 0 for due dates that are calendar dates.
	Start string
	// DueAt, as in "17:00", is the time of day for a due date that has none.
	DueAt string
	// Dates is "dmy", "mdy" or "ymd", for dates such as 03/04/26.
	Dates string
	// NoDue is what stands for no due date beside an empty cell, such as "-1".
	NoDue string
	// Shifts, as in "Mon-Fri 06:00-22:00", and Closed days, as in "2027-01-06" or "2027-01-06..2027-01-08",
	// say when the machine works. The instance's times are then working time since Start.
	Shifts, Closed []string

	// Setups is the path of a second CSV or XLSX file that holds the setups, or NoSetups.
	Setups string
	// SetupsUnit is the unit of the setups, whatever their table says.
	SetupsUnit string
	// Rows is "from" or "to": whether a matrix's row is the job before, or the job after.
	Rows string
	// Diagonal is "first" if a matrix's diagonal holds the first job's setups, or "ignore".
	Diagonal string
	// Current names the family or job that the machine is set up for at the start.
	Current string

	// Warn, if set, hears of what was passed over or assumed.
	Warn func(message string)
	// Found, if set, hears what was read beside the numbers.
	Found func(Details)
}

// Details are what a table says beside its instance's numbers.
type Details struct {
	// Summary says in two lines which columns served as what, in which units, and
	// where the setups are. It and Jobs are empty for a format that leaves nothing open.
	Summary string
	// Unit is that of the instance's times, or 0 if nothing names it.
	Unit time.Duration
	// Start is time 0 on the factory's clock, which is given as UTC. It is zero without Options.Start.
	Start time.Time
	// Others are the headings of the columns that hold none of the instance's numbers.
	Others []string
	Jobs   []JobDetails
}

// JobDetails are what a table says of one job.
type JobDetails struct {
	Family string
	// Due and Release are zero unless the table has them as dates.
	Due, Release time.Time
	// HasNoDue says that the job's due date is only there to be never missed.
	HasNoDue bool
	// Others are its cells under Details.Others.
	Others []string
}
