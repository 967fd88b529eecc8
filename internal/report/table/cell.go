package table

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
)

type kind uint8

const (
	emptyKind kind = iota
	textKind
	exactKind
	floatKind
	boolKind
	dateKind
)

// Cell is a value; the zero Cell is an empty one.
type Cell struct {
	// A cell of floatKind has its value in number, and all others in text. A date has both.
	text   string
	number float64
	kind   kind
	// People see number with this many decimals, or if significant is set, significant digits.
	precision            int8
	significant          bool
	isChance, inBrackets bool
	// Best marks the best value of its group.
	Best bool
	// Mark follows the value where people read it, and the table's notes say what it means.
	Mark string
}

// Text returns a cell of text, or an empty one for "".
func Text(text string) Cell {
	if text == "" {
		return Cell{}
	}
	return Cell{kind: textKind, text: text}
}

// Int returns a cell with a whole number.
func Int[T int | int32 | int64](value T) Cell {
	return Cell{kind: exactKind, text: strconv.FormatInt(int64(value), 10)}
}

// Exact returns a cell with a number that is never rounded.
func Exact(value decimal.Number) Cell { return Cell{kind: exactKind, text: value.String()} }

// Date returns a cell with a reading of the clock, to the minute, or an empty one for the zero time.
func Date(date time.Time) Cell {
	if date.IsZero() {
		return Cell{}
	}
	// A spreadsheet counts days, from 25,569 before Unix time.
	const secondsPerDay, daysBeforeUnix = 86400, 25569
	days := float64(date.Unix())/secondsPerDay + daysBeforeUnix
	// A workbook keeps ten places of that, and some programs show what is a shade under 06:15 as 06:14.
	days = math.Ceil(days*1e10) / 1e10
	return Cell{kind: dateKind, text: date.Round(time.Minute).Format("2006-01-02 15:04"), number: days}
}

// Bool returns a cell with true or false.
func Bool(value bool) Cell { return Cell{kind: boolKind, text: strconv.FormatBool(value)} }

// Float returns a cell that people see with some decimals, or an empty one for NaN.
func Float(value float64, places int8) Cell {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return Cell{}
	}
	return Cell{kind: floatKind, number: value, precision: places}
}

// Digits is Float for some significant digits.
func Digits(value float64, digits int8) Cell {
	cell := Float(value, digits)
	cell.significant = cell.kind == floatKind
	return cell
}

// Chance returns a cell that people see as journals print a p-value.
func Chance(p float64) Cell {
	cell := Float(p, 3)
	cell.isChance = true
	return cell
}

// InBrackets sets a cell of Float apart for people.
func (c Cell) InBrackets() Cell {
	c.inBrackets = true
	return c
}

// Value returns a number if the text spells one as it would be written, and else text.
func Value(text string) Cell {
	if number, err := decimal.Parse(text); err == nil && number.String() == text {
		return Exact(number)
	}
	return Text(text)
}

func (c Cell) isNumber() bool { return c.kind == exactKind || c.kind == floatKind }

// Full returns the value as programs get it.
func (c Cell) Full() string {
	if c.kind != floatKind {
		return c.text
	}
	if c.number != 0 && math.Abs(c.number) < 1e-9 {
		return strconv.FormatFloat(c.number, 'g', -1, 64)
	}
	return strconv.FormatFloat(c.number, 'f', -1, 64)
}

// String returns the value as people see it: rounded, and on one line. It lacks the mark.
func (c Cell) String() string {
	switch {
	case c.kind == emptyKind:
		return "-"
	case c.kind != floatKind:
		return OneLine(c.text)
	case c.isChance && c.number < 0.001:
		return "<0.001"
	case c.inBrackets:
		return "(" + strconv.FormatFloat(c.number, 'f', int(c.precision), 64) + ")"
	case c.significant:
		return formatSignificant(c.number, int(c.precision))
	default:
		return strconv.FormatFloat(c.number, 'f', int(c.precision), 64)
	}
}

// formatSignificant keeps every digit before the point, and uses no exponent.
func formatSignificant(number float64, digits int) string {
	if math.Abs(number) >= math.Pow10(digits) {
		return strconv.FormatFloat(number, 'f', 0, 64)
	}
	text := strconv.FormatFloat(number, 'g', digits, 64)
	rounded, _ := strconv.ParseFloat(text, 64) // strconv reads what it writes
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}

// OneLine replaces line ends and other control characters, which could steer a terminal, by spaces.
func OneLine(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return ' '
		}
		return c
	}, text)
}
