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
		return rune(hint[1][0]), text[len(hint[0])-1:]
	}
	const linesRead = 30
	best, most := ' ', 0
	for _, candidate := range "\t;|," {
		lines, split := 0, 0
		_ = Records(text, candidate, func(_ int, cells []string) error {
			if len(cells) > 1 {
				split++
			}
			if lines++; lines == linesRead {
				return io.EOF
			}
			return nil
		})
		// Commas come last and must win clearly, since they also mark decimals.
		if split > most+most/2 && 3*split >= lines {
			best, most = candidate, split
		}
	}
	return best, text
}

// Records visits each record with its line number, and stops at the first
// error. It skips comments, and undoes Defuse.
func Records(text string, separator rune, visit func(line int, cells []string) error) error {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.LazyQuotes = separator, -1, true
	reader.TrimLeadingSpace = separator != '\t'
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		// A lone "#" may head a column of numbers, and "#12" may be a name.
		if first := cells[0]; strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "//") ||
			strings.HasPrefix(first, "#") && (separator == ' ' || strings.Join(cells[1:], "") == "") {
			continue
		}
		for i, cell := range cells {
			if rest, quoted := strings.CutPrefix(cell, "'"); quoted && Defuse(rest) != rest {
				cells[i] = rest
			}
		}
		line, _ := reader.FieldPos(0)
		if err := visit(line, cells); err != nil {
			return err
		}
	}
}

// Defuse puts an apostrophe before text that a spreadsheet would run as a
// formula, or that Records would skip as a comment.
func Defuse(text string) string {
	bare := strings.TrimLeft(text, "'")
	if bare != "" && strings.ContainsRune("=+-@\t\r", rune(bare[0])) || strings.HasPrefix(bare, "# ") || strings.HasPrefix(bare, "//") {
		return "'" + text
	}
	return text
}
