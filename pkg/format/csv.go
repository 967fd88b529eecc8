package format

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

func csvRows(file source, options Options) rowSource {
	separator, text := csvtext.Separator(file.text)
	mark := options.Decimal
	if mark == "" {
		mark = findDecimalMark(text, separator)
	}
	return func(visit func(row) error) error {
		sheet := sheetRows{mark: mark, visit: visit}
		err := csvtext.Records(text, separator, func(line int, cells []string) error { return sheet.add(file.at(line), cells) })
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

func findDecimalMark(text string, separator rune) string {
	text = text[:min(len(text), 1<<18)]
	switch {
	case separator == ',' && quotedComma.MatchString(text):
		return ","
	case separator == ',':
		return "."
	}
	switch comma, point := decimalComma.MatchString(text), decimalPoint.MatchString(text); {
	case comma && !point:
		return ","
	case point && !comma:
		return "."
	}
	return ""
}

func writeCSV(w io.Writer, in *problem.Instance) error {
	out := csv.NewWriter(w)
	write := func(cells []string, texts int) {
		for i := range texts {
			cells[i] = csvtext.Defuse(cells[i])
		}
		_ = out.Write(cells) // Error reports it
	}
	for _, cells := range tableOfJobs(in) {
		write(cells, 1)
	}
	if in.HasSetups() {
		write(nil, 0)
		write(matrixRow(in, 0), in.Size()+1)
		for index := 1; index < in.Size()+2; index++ {
			write(matrixRow(in, index), 1)
		}
	}
	out.Flush()
	return out.Error()
}
