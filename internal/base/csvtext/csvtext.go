// Package csvtext reads delimited text as spreadsheets and people write it, and
// keeps text from turning into a formula on the way back.
package csvtext

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"
)

var separatorHint = regexp.MustCompile(`^"?sep=([,;|\t])"?[ ,;]*\n`)

// Separator returns the separator that splits the most of the first lines, a
// space if none splits any, and the text with Excel's "sep=" line blanked.
func Separator(text string) (rune, string) {
	if hint := separatorHint.FindStringSubmatch(text); hint != nil {
		line, separator := hint[0], hint[1]
		// The line's end stays, so that the other lines keep their numbers.
		return rune(separator[0]), text[len(line)-1:]
	}

	best := ' '
	mostSplit := 0
	for _, candidate := range "\t;|," {
		split, read := countSplitRecords(text, candidate)
		// Commas come last and must win clearly, since they also mark decimals.
		if split > mostSplit+mostSplit/2 && 3*split >= read {
			best, mostSplit = candidate, split
		}
	}
	return best, text
}

// countSplitRecords reads the first records, and counts those that a separator splits.
func countSplitRecords(text string, separator rune) (split, read int) {
	const enough = 30
	// An error only ends the count early.
	_ = Records(text, separator, func(_ int, cells []string) error {
		read++
		if len(cells) > 1 {
			split++
		}
		if read == enough {
			return io.EOF
		}
		return nil
	})
	return split, read
}

// Records visits each record with its line number, and stops at the first
// error. It skips comments, and undoes Defuse.
func Records(text string, separator rune, visit func(line int, cells []string) error) error {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma = separator
	reader.FieldsPerRecord = -1 // any number
	reader.LazyQuotes = true
	reader.TrimLeadingSpace = separator != '\t'

	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		if isComment(cells, separator) {
			continue
		}

		for i, cell := range cells {
			if rest, quoted := strings.CutPrefix(cell, "'"); quoted && needsDefusing(rest) {
				cells[i] = rest
			}
		}
		line, _ := reader.FieldPos(0)
		if err := visit(line, cells); err != nil {
			return err
		}
	}
}

func isComment(cells []string, separator rune) bool {
	if startsComment(cells[0]) {
		return true
	}
	// Before other cells, a lone "#" may head a column of numbers, and "#12" may be a name.
	return strings.HasPrefix(cells[0], "#") && (separator == ' ' || strings.Join(cells[1:], "") == "")
}

// Comment returns the text of a line that Records skips as a comment.
func Comment(line string, separator rune) (string, bool) {
	line = strings.TrimRight(strings.TrimLeft(line, " "), "\n"+string(separator))
	if !strings.HasPrefix(line, "#") && !strings.HasPrefix(line, "//") {
		return "", false
	}
	return strings.TrimLeft(line, "#/ "), isComment(strings.Split(line, string(separator)), separator)
}

func startsComment(cell string) bool {
	return strings.HasPrefix(cell, "# ") || strings.HasPrefix(cell, "//")
}

// Defuse puts an apostrophe before text that a spreadsheet would run as a
// formula, or that Records would skip as a comment.
func Defuse(text string) string {
	if needsDefusing(text) {
		return "'" + text
	}
	return text
}

// needsDefusing looks past apostrophes, so that text which only looks defused also reads back as it was.
func needsDefusing(text string) bool {
	bare := strings.TrimLeft(text, "'")
	startsFormula := bare != "" && strings.ContainsRune("=+-@\t\r", rune(bare[0]))
	return startsFormula || startsComment(bare)
}
