package format

import (
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// field is what a column means.
type field string

const (
	nameField       field = "job name"
	processingField field = "processing time"
	weightField     field = "weight"
	dueField        field = "due date"
	familyField     field = "family"
	releaseField    field = "release date"
	fromField       field = "from"
	toField         field = "to"
	setupField      field = "setup"
)

var (
	// jobFields are those that a table of jobs may have.
	jobFields = []field{nameField, processingField, weightField, dueField, familyField, releaseField}
	// numberFields are a job's three numbers, in the order of OR-Library's files.
	numberFields = []field{processingField, weightField, dueField}
)

// synonyms lists each field's headings, folded. Of several that could name the
// jobs or their families, the earliest in the list wins.
var synonyms = map[field][]string{
	nameField: strings.Fields(`job jobname name jobid id jobs names jobno jobnumber
		order orderid orderno ordernumber workorder task taskname taskid item label j`),
	processingField: strings.Fields(`processing processingtime processingtimes processtime processtimes process
		proctime proc ptime pt p pj duration durations runtime length worktime time`),
	weightField: strings.Fields(`weight weights w wj wt priority importance penalty
		tardinessweight tardinesscost tardinesspenalty`),
	dueField: strings.Fields(`due duedate duedates duetime dueby dueat deadline deadlines deliverydate dd d dj`),
	familyField: strings.Fields(`family productfamily setupfamily families setupgroup group productgroup
		producttype product type class category`),
	releaseField: strings.Fields(`release releasedate releasetime readytime rj`),
	fromField:    strings.Fields(`from fromjob fromfamily fromproduct previous prev predecessor i`),
	toField:      strings.Fields(`to tojob tofamily toproduct next successor j`),
	setupField: strings.Fields(`setup setups setuptime setuptimes changeover changeovers changeovertime
		time duration value s sij minutes hours`),
}

var (
	// startWords name the machine's state before the first job.
	startWords = strings.Fields(`start initial init first begin idle none empty -1`)
	// cornerWords head the first column of a setup matrix.
	cornerWords = slices.Concat(synonyms[fromField],
		strings.Fields(`fromto setup setups setuptime setuptimes changeover changeovers`))
	// totalWords open a row of sums.
	totalWords = strings.Fields(`total totals sum grandtotal`)
)

// fold drops from a heading what people vary freely: case, spaces and punctuation.
func fold(heading string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, heading)
}

// tidy trims a cell and makes its invisible variations equal.
func tidy(cell string) string {
	const zeroWidthSpace = '\u200b'
	cell = strings.TrimFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || c == zeroWidthSpace })
	return norm.NFC.String(cell)
}

var timeUnits = map[string]time.Duration{
	"s": time.Second, "sec": time.Second, "secs": time.Second, "second": time.Second, "seconds": time.Second,
	"min": time.Minute, "mins": time.Minute, "minute": time.Minute, "minutes": time.Minute,
	"h": time.Hour, "hr": time.Hour, "hrs": time.Hour, "hour": time.Hour, "hours": time.Hour,
	"d": 24 * time.Hour, "day": 24 * time.Hour, "days": 24 * time.Hour,
}

// headingSuffix splits "Due (h)" or "due in hours" into a title, and a remark in brackets or else a last word.
var headingSuffix = regexp.MustCompile(`^(.+?)(?:\s*[(\[](.*)[)\]]|[\s_/]+(?:in\s+)?(\pL+))$`)

// heading is a column's title, folded, and the unit of time it names, if any.
type heading struct {
	word string
	unit time.Duration
}

func parseHeading(cell string) heading {
	if parts := headingSuffix.FindStringSubmatch(cell); parts != nil {
		title, remark, lastWord := parts[1], parts[2], parts[3]
		if lastWord == "" {
			return heading{word: fold(title), unit: timeUnits[fold(remark)]}
		}
		if unit := timeUnits[fold(lastWord)]; unit != 0 {
			return heading{word: fold(title), unit: unit}
		}
	}

	word := fold(cell)
	if len(word) == 1 {
		return heading{word: word} // "d" and "s" head due dates and setups, not days and seconds
	}
	return heading{word: word, unit: timeUnits[word]}
}

// findColumns returns the columns that could hold a field, the likeliest first.
func findColumns(headings []heading, f field) (columns []int) {
	for _, word := range synonyms[f] {
		for i, h := range headings {
			if h.word == word {
				columns = append(columns, i)
			}
		}
	}
	return columns
}

func hasColumn(headings []heading, f field) bool { return len(findColumns(headings, f)) > 0 }

func parseHeadings(cells []string) []heading {
	headings := make([]heading, len(cells))
	for i, cell := range cells {
		if cell != "" && !looksNumeric(cell) {
			headings[i] = parseHeading(cell)
		}
	}
	return headings
}

func looksNumeric(cell string) bool {
	return strings.Trim(cell, "+-.,0123456789") == "" && strings.ContainsAny(cell, "0123456789")
}
