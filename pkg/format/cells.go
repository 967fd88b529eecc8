package format

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// cellReader turns a table's cells into exact numbers in one unit of time.
type cellReader struct {
	// mark is the decimal mark that the user chose.
	mark  string
	unit  time.Duration
	start time.Time
}

func newCellReader(options Options) (*cellReader, error) {
	r := &cellReader{mark: options.Decimal, unit: timeUnits[fold(options.Unit)]}
	if r.mark != "" && r.mark != "." && r.mark != "," {
		return nil, fmt.Errorf(`the decimal option must be "." or ",", not %q`, r.mark)
	}
	if options.Unit != "" && r.unit == 0 {
		return nil, spelling.Unknown("unit", options.Unit, []string{"s", "min", "h", "d"})
	}
	if options.Start != "" {
		var ok bool
		if r.start, ok = parseDate(options.Start); !ok {
			return nil, fmt.Errorf("the start option must look like 2026-01-05 or 2026-01-05 08:00, not %q", options.Start)
		}
	}
	return r, nil
}

var (
	spacedGroups = regexp.MustCompile(`^[+-]?\d{1,3}([ \x{a0}\x{202f}'’]\d{3})+([.,]\d*)?$`)
	groupedBy    = map[string]*regexp.Regexp{
		",": regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`),
		".": regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`),
	}
	calendarDate = regexp.MustCompile(`^\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}([ T].*)?$|^\d{1,2}[ -]\pL{3,}\.?[ -]\d{2,4}|^\pL{3,} \d{1,2},? \d{4}`)
)

// number reads a cell. fileMark is the decimal mark that the cell's file is
// known to use, if any; it decides what 1,234 and 1.234 mean.
func (r *cellReader) number(cell, fileMark string) (decimal.Number, error) {
	if strings.Trim(cell, "0123456789") == "" {
		return decimal.Parse(cell)
	}
	text := strings.Replace(cell, "\u2212", "-", 1)
	if spacedGroups.MatchString(text) {
		text = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "").Replace(text)
	}
	for separator, grouped := range groupedBy {
		if !grouped.MatchString(text) {
			continue
		}
		mark := cmp.Or(r.mark, fileMark)
		sure := strings.Count(text, ",")+strings.Count(text, ".") > 1
		if !sure && mark == "" {
			return decimal.Number{}, fmt.Errorf(`%q could be a fraction or thousands; set the decimal option to "." or ","`, cell)
		}
		if sure || mark != separator {
			text = strings.ReplaceAll(text, separator, "")
		}
		break
	}
	value, err := decimal.Parse(strings.Replace(text, ",", ".", 1))
	if err != nil && text != cell || err != nil && strings.Contains(text, ",") {
		err = fmt.Errorf("%q is not a number", spelling.Clip(cell))
	}
	return value, err
}

// adopt makes the finest of the units that headings name the instance's, unless it has one.
func (r *cellReader) adopt(units ...time.Duration) {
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
	if err != nil || unit == 0 || r.unit == 0 || unit == r.unit {
		return value, err
	}
	exact, _ := new(big.Rat).SetString(value.String())
	return r.inUnit(cell, exact.Mul(exact, big.NewRat(int64(unit), int64(r.unit))))
}

func (r *cellReader) inUnit(cell string, value *big.Rat) (decimal.Number, error) {
	if places, exact := value.FloatPrec(); !exact || places > problem.MaxDecimals {
		return decimal.Number{}, fmt.Errorf("%s is no exact decimal in units of %v; write all times in a finer unit", cell, r.unit)
	}
	return decimal.Parse(value.FloatString(problem.MaxDecimals))
}

// dueDate reads a duration, or a calendar date as the time since the start.
func (r *cellReader) dueDate(cell, fileMark string, unit time.Duration) (decimal.Number, error) {
	value, err := r.duration(cell, fileMark, unit)
	if err == nil || !calendarDate.MatchString(cell) {
		return value, err
	}
	date, ok := parseDate(cell)
	switch {
	case r.start.IsZero() || r.unit == 0:
		return value, fmt.Errorf("%q is a calendar date: give the unit option (s, min, h or d: that of the processing times) "+
			"and the start option (when the machine starts), or write numbers", spelling.Clip(cell))
	case !ok:
		return value, errors.New(spelling.Clip(cell) + " could be read in several ways; write dates as 2026-01-05 or 2026-01-05 08:00")
	}
	return r.inUnit(cell, big.NewRat(date.Unix()-r.start.Unix(), int64(r.unit.Seconds())))
}

func parseDate(text string) (time.Time, bool) {
	text = strings.ReplaceAll(strings.Replace(text, "T", " ", 1), "/", "-")
	for _, layout := range []string{"2006-01-02", "2006-01-02 15:04", "2006-01-02 15:04:05", "2006-01-02 15:04:05Z07:00"} {
		if date, err := time.Parse(layout, text); err == nil {
			return date, true
		}
	}
	return time.Time{}, false
}
