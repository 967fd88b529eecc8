package cell

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// These match numbers whose digits are, or may be, grouped in thousands.
var (
	groupedBySpaces = regexp.MustCompile(`^[+-]?\d{1,3}([ \x{a0}\x{202f}'’]\d{3})+([.,]\d*)?$`)
	groupedByCommas = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	groupedByPoints = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$`)
	// twoFaced is a fraction with one decimal mark, and thousands with the other.
	twoFaced = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.,])\d{3}$`)
)

var spaceRemover = strings.NewReplacer(" ", "", "\u00a0", "", "\u202f", "", "'", "", "’", "")

// Number reads the cell as a number without a unit.
func (c Cell) Number() (decimal.Number, error) {
	if units, err := strconv.ParseInt(c.Text, 10, 64); err == nil {
		return decimal.Number{Units: units}, nil
	}
	if err := c.Check(); err != nil {
		return decimal.Number{}, err
	}
	if c.Kind == Stored {
		return decimal.Parse(c.Text)
	}

	const minusSign = "\u2212"
	text := strings.Replace(c.Text, minusSign, "-", 1)
	if c.Mark == 0 && twoFaced.MatchString(text) {
		return decimal.Number{}, fmt.Errorf(`%q could be a fraction or thousands; give --decimal "." or ","`, c.Text)
	}
	value, err := decimal.Parse(strings.Replace(ungroup(text, c.Mark), ",", ".", 1))
	if err != nil && strings.ContainsAny(c.Text, ", "+minusSign) {
		// Parse's message would quote a text that the user never wrote.
		return value, fmt.Errorf("%q is not a number", spelling.Clip(c.Text))
	}
	return value, err
}

// IsThousandsByMark reports whether only the file's decimal mark keeps the cell from being a fraction.
func (c Cell) IsThousandsByMark() bool {
	parts := twoFaced.FindStringSubmatch(c.Text)
	return c.Kind == Typed && parts != nil && c.Mark != 0 && c.Mark != Mark(parts[1][0])
}

// ungroup removes the separators of thousands.
func ungroup(text string, mark Mark) string {
	if groupedBySpaces.MatchString(text) {
		return spaceRemover.Replace(text)
	}
	parts := twoFaced.FindStringSubmatch(text)
	switch {
	case parts != nil && Mark(parts[1][0]) == mark:
		return text
	case groupedByCommas.MatchString(text):
		return strings.ReplaceAll(text, ",", "")
	case groupedByPoints.MatchString(text):
		return strings.ReplaceAll(text, ".", "")
	}
	return text
}

// These match a number whose mark cannot be a separator of thousands.
var (
	decimalComma = regexp.MustCompile(`(?m)(^|[;|"\s])-?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+)([;|"\s]|$)`)
	decimalPoint = regexp.MustCompile(`(?m)(^|[;|"\s])-?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+)([;|"\s]|$)`)
	quotedComma  = regexp.MustCompile(`"-?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+)"`)
)

// EvidenceBytes is how much of a text MarkOf looks at.
const EvidenceBytes = 1 << 18

// MarkOf returns the decimal mark that cells with some separator show themselves to use, if any.
func MarkOf(text string, separator rune) Mark {
	text = text[:min(len(text), EvidenceBytes)]
	switch {
	case separator == ',' && quotedComma.MatchString(text):
		return ','
	case separator == ',':
		return '.'
	}

	comma := decimalComma.MatchString(text)
	point := decimalPoint.MatchString(text)
	switch {
	case comma && !point:
		return ','
	case point && !comma:
		return '.'
	}
	return 0
}

// amount matches a number with a currency or a per cent sign.
var amount = regexp.MustCompile(`^(?:\p{Sc}|[A-Z]{3} )?\s*(.*?\d)\s*(\p{Sc}|[A-Z]{3}|%)?$`)

// Amount is Number for a cell that may show a currency, or per cent.
func (c Cell) Amount() (decimal.Number, error) {
	value, err := c.Number()
	parts := amount.FindStringSubmatch(c.Text)
	if err == nil || c.Kind != Typed || parts == nil {
		return value, err
	}
	value, err = Cell{Text: parts[1], Mark: c.Mark}.Number()
	if err == nil && parts[2] == "%" {
		return decimal.Parse(decimal.Number{Units: value.Units, Places: value.Places + 2}.String())
	}
	return value, err
}
