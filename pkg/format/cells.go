package format

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// cellReader turns a table's cells into exact numbers in one unit of time.
type cellReader struct {
	// decimalMark is the one that the user chose, if any.
	decimalMark string
	unit        time.Duration
	start       time.Time
}

func newCellReader(options Options) (*cellReader, error) {
	r := &cellReader{decimalMark: options.Decimal, unit: timeUnits[fold(options.Unit)]}
	if !slices.Contains([]string{"", ".", ","}, r.decimalMark) {
		return nil, fmt.Errorf(`the decimal option must be "." or ",", not %q`, r.decimalMark)
	}
	if options.Unit != "" && r.unit == 0 {
		return nil, spelling.Unknown("unit", options.Unit, []string{"s", "min", "h", "d"})
	}
	if options.Start == "" {
		return r, nil
	}

	start, ok := parseDate(options.Start)
	if !ok {
		return nil, fmt.Errorf("the start option must look like %s, not %q", dateExamples, options.Start)
	}
	r.start = start
	return r, nil
}

// These match numbers whose digits are, or may be, grouped in thousands.
var (
	groupedBySpaces = regexp.MustCompile(`^[+-]?\d{1,3}([ \x{a0}\x{202f}'’]\d{3})+([.,]\d*)?$`)
	groupedByCommas = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoints = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
)

var spaceRemover = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "")

// number reads a cell. fileMark is the decimal mark that the cell's file is
// known to use, if any; it decides what 1,234 and 1.234 mean.
func (r *cellReader) number(cell, fileMark string) (decimal.Number, error) {
	if strings.Trim(cell, "0123456789") == "" {
		return decimal.Parse(cell)
	}

	const minusSign = "\u2212"
	text, ok := ungroup(strings.Replace(cell, minusSign, "-", 1), cmp.Or(r.decimalMark, fileMark))
	if !ok {
		const advice = `set the decimal option to "." or ","`
		return decimal.Number{}, fmt.Errorf("%q could be a fraction or thousands; %s", cell, advice)
	}

	plain := strings.Replace(text, ",", ".", 1)
	value, err := decimal.Parse(plain)
	if err != nil && (text != cell || plain != text) {
		// Parse's message would quote a text that the user never wrote.
		return value, fmt.Errorf("%q is not a number", spelling.Clip(cell))
	}
	return value, err
}

// ungroup removes the separators of thousands. It reports false if that needs a decimal mark and there is none.
func ungroup(text, decimalMark string) (string, bool) {
	if groupedBySpaces.MatchString(text) {
		text = spaceRemover.Replace(text)
	}

	var separator string
	switch {
	case groupedByCommas.MatchString(text):
		separator = ","
	case groupedByPoints.MatchString(text):
		separator = "."
	default:
		return text, true
	}

	couldBeFraction := strings.Count(text, ",")+strings.Count(text, ".") == 1
	switch {
	case couldBeFraction && decimalMark == "":
		return "", false
	case couldBeFraction && decimalMark == separator:
		return text, true
	}
	return strings.ReplaceAll(text, separator, ""), true
}

// adoptFinest makes the finest of the units that headings name the instance's, unless it has one.
func (r *cellReader) adoptFinest(units ...time.Duration) {
	if r.unit != 0 {
		return
	}
	for _, unit := range units {
		if unit != 0 && (r.unit == 0 || unit < r.unit) {
			r.unit = unit
		}
	}
}

// duration reads a cell of a column whose heading names unit, or none.
func (r *cellReader) duration(cell, fileMark string, unit time.Duration) (decimal.Number, error) {
	value, err := r.number(cell, fileMark)
	if err != nil {
		return value, err
	}
	if unit == 0 || r.unit == 0 || unit == r.unit {
		return value, nil
	}

	exact, _ := new(big.Rat).SetString(value.String()) // a decimal always parses
	exact.Mul(exact, big.NewRat(int64(unit), int64(r.unit)))
	return r.asDecimal(cell, exact)
}

// asDecimal turns the value of a cell, in the instance's unit, into a decimal without rounding.
func (r *cellReader) asDecimal(cell string, value *big.Rat) (decimal.Number, error) {
	if places, exact := value.FloatPrec(); !exact || places > problem.MaxDecimals {
		const advice = "write all times in a finer unit"
		return decimal.Number{}, fmt.Errorf("%s is no exact decimal in units of %v; %s", cell, r.unit, advice)
	}
	return decimal.Parse(value.FloatString(problem.MaxDecimals))
}

// calendarDate matches what is meant as a date, whether or not it can be read.
var calendarDate = regexp.MustCompile(strings.Join([]string{
	`^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}([ T].*)?$`, // 2026-01-05, 5.1.26 08:00
	`^\d{1,2}[ -]\pL{3,}\.?[ -]\d{2,4}`,          // 5 Jan 2026
	`^\pL{3,} \d{1,2},? \d{4}`,                   // January 5, 2026
}, "|"))

// dueDate reads a duration, or a calendar date as the time since the start.
func (r *cellReader) dueDate(cell, fileMark string, unit time.Duration) (decimal.Number, error) {
	value, err := r.duration(cell, fileMark, unit)
	if err != nil && calendarDate.MatchString(cell) {
		return r.timeSinceStart(cell)
	}
	return value, err
}

func (r *cellReader) timeSinceStart(cell string) (decimal.Number, error) {
	if r.start.IsZero() || r.unit == 0 {
		const advice = "give the unit option (s, min, h or d: that of the processing times) " +
			"and the start option (when the machine starts), or write numbers"
		return decimal.Number{}, fmt.Errorf("%q is a calendar date: %s", spelling.Clip(cell), advice)
	}
	date, ok := parseDate(cell)
	if !ok {
		const advice = "write dates as " + dateExamples
		return decimal.Number{}, fmt.Errorf("%s could be read in several ways; %s", spelling.Clip(cell), advice)
	}

	seconds := date.Unix() - r.start.Unix()
	return r.asDecimal(cell, big.NewRat(seconds, int64(r.unit.Seconds())))
}

const dateExamples = "2026-01-05 or 2026-01-05 08:00"

var dateLayouts = []string{"2006-01-02", "2006-01-02 15:04", "2006-01-02 15:04:05", "2006-01-02 15:04:05Z07:00"}

func parseDate(text string) (time.Time, bool) {
	text = strings.Replace(text, "T", " ", 1)
	text = strings.ReplaceAll(text, "/", "-")
	for _, layout := range dateLayouts {
		if date, err := time.Parse(layout, text); err == nil {
			return date, true
		}
	}
	return time.Time{}, false
}
