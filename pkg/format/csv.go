package format

import (
	"encoding/csv"
	"errors"
	"regexp"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
)

func csvRows(file source, options Options) rowSource {
	separator, text := csvtext.Separator(file.text)
	mark := options.Decimal
	if mark == "" {
		mark = findDecimalMark(text, separator)
	}

	return func(visit func(row) error) error {
		sheet := sheetRows{decimalMark: mark, visit: visit}
		err := csvtext.Records(text, separator, func(line int, cells []string) error {
			return sheet.add(file.at(line), cells)
		})
		if parseErr, ok := errors.AsType[*csv.ParseError](err); ok {
			return file.at(parseErr.StartLine).Wrap(parseErr.Err)
		}
		return err
	}
}

// These match a cell whose mark cannot be a thousands separator.
var (
	decimalComma = regexp.MustCompile(`(?m)(^|[;|"\s])-?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+)([;|"\s]|$)`)
	decimalPoint = regexp.MustCompile(`(?m)(^|[;|"\s])-?(\d+\.(\d{1,2}|\d{4,})|(0|\d{4,})\.\d+)([;|"\s]|$)`)
	quotedComma  = regexp.MustCompile(`"-?(\d+,(\d{1,2}|\d{4,})|(0|\d{4,}),\d+)"`)
)

// findDecimalMark returns the mark that the first part of a file shows it to use, if any.
func findDecimalMark(text string, separator rune) string {
	const enoughBytes = 1 << 18
	text = text[:min(len(text), enoughBytes)]
	switch {
	case separator == ',' && quotedComma.MatchString(text):
		return ","
	case separator == ',':
		return "."
	}

	comma := decimalComma.MatchString(text)
	point := decimalPoint.MatchString(text)
	switch {
	case comma && !point:
		return ","
	case point && !comma:
		return "."
	}
	return ""
}
