// Package decimal reads and writes fractional numbers exactly.
package decimal

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Number is Units / 10^Places.
type Number struct {
	Units  int64
	Places int
}

// String writes the number without trailing zeros.
func (n Number) String() string {
	digits := strconv.FormatInt(n.Units, 10)
	if n.Places <= 0 {
		return digits
	}

	digits, negative := strings.CutPrefix(digits, "-")
	digits = strings.Repeat("0", max(0, n.Places+1-len(digits))) + digits
	point := len(digits) - n.Places

	text := digits[:point]
	if fraction := strings.TrimRight(digits[point:], "0"); fraction != "" {
		text += "." + fraction
	}
	if negative {
		return "-" + text
	}
	return text
}

// MarshalJSON writes the number as a JSON number.
func (n Number) MarshalJSON() ([]byte, error) { return []byte(n.String()), nil }

// Float returns the nearest floating-point value.
func (n Number) Float() float64 { return float64(n.Units) / math.Pow10(n.Places) }

// Scaled returns the number in units of 10^-places, rounded down. It reports
// false on overflow.
func (n Number) Scaled(places int) (int64, bool) {
	units := n.Units
	for range places - n.Places {
		if units > math.MaxInt64/10 || units < math.MinInt64/10 {
			return 0, false
		}
		units *= 10
	}
	for range n.Places - places {
		remainder := (units%10 + 10) % 10 // never negative, unlike that of %
		units = (units - remainder) / 10
	}
	return units, true
}

var plainForm = regexp.MustCompile(`^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,3}))?$`)

// Parse reads a number with an optional decimal point and exponent, into the
// fewest places that hold it.
func Parse(text string) (Number, error) {
	if units, err := strconv.ParseInt(text, 10, 64); err == nil {
		return Number{Units: units}, nil
	}

	parts := plainForm.FindStringSubmatch(text)
	if parts == nil {
		return Number{}, notANumber(text)
	}
	sign := parts[1]
	whole, fraction := parts[2], parts[3]
	exponent, _ := strconv.Atoi(parts[4]) // absent means 0
	if whole == "" && fraction == "" {
		return Number{}, notANumber(text)
	}

	digits := strings.TrimRight(whole+fraction, "0")
	if digits == "" {
		return Number{}, nil
	}
	places := len(digits) - len(whole) - exponent
	if places < 0 {
		digits += strings.Repeat("0", -places)
		places = 0
	}

	units, err := strconv.ParseInt(sign+digits, 10, 64)
	if err != nil {
		return Number{}, fmt.Errorf("%s has too many digits for 64 bits", spelling.Clip(text))
	}
	return Number{Units: units, Places: places}, nil
}

func notANumber(text string) error { return fmt.Errorf("%q is not a number", spelling.Clip(text)) }
