package format

import (
	"bytes"
	"errors"
	"regexp"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// source is a file's text, or its bytes if it is a workbook.
type source struct {
	name     string
	text     string
	workbook []byte
}

func (s source) at(line int) textfile.Place { return textfile.Place{File: s.name, Line: line} }

// Workbooks are known by their first bytes.
const (
	zipSignature         = "PK\x03\x04"
	oldWorkbookSignature = "\xd0\xcf\x11\xe0"
)

var errOldWorkbook = errors.New("this is an old or password-protected workbook; save it as plain .xlsx or CSV")

func newSource(name string, content []byte, s *settings) (source, error) {
	at := textfile.Place{File: name}
	switch {
	case bytes.HasPrefix(content, []byte(zipSignature)):
		return source{name: name, workbook: content}, nil
	case bytes.HasPrefix(content, []byte(oldWorkbookSignature)):
		return source{}, at.Wrap(errOldWorkbook)
	}

	text, err := decodeText(at, content, s)
	if err != nil {
		return source{}, at.Wrap(err)
	}
	if strings.TrimSpace(text) == "" {
		return source{}, at.Wrap(errors.New("the file is empty"))
	}
	return source{name: name, text: text}, nil
}

func decodeText(at textfile.Place, content []byte, s *settings) (string, error) {
	text, isGuess, err := textfile.DecodeOrGuess(content, s.Encoding)
	if isGuess {
		s.warn(at, "not Unicode, so read as windows-1252; if names look wrong, give --encoding")
	}
	return text, err
}

var (
	// benchmarkLine matches the lines that only the benchmark's format has.
	benchmarkLine = regexp.MustCompile(
		`(?i)^(problem\s*(size|instance)\s*:|begin\s+(problem|generator)|process(ing)?\s*times\s*:$)`)
	numbersLine = regexp.MustCompile(`^[-+.\d\s]+$`)
	// sizeLine matches a number of jobs with anything after it, which is how Gagné's files begin.
	sizeLine = regexp.MustCompile(`^\d+\s`)
)

// detect tells the format from the beginnings of the first lines. ORLibrary stands for any numbers between spaces.
func (s source) detect() Format {
	if s.workbook != nil {
		return XLSX
	}

	const enoughLines, enoughBytes = 20, 200
	seen := 0
	onlyNumbers, hasNumbers := true, false
	for _, line := range textfile.Lines(s.text) {
		line = line[:min(len(line), enoughBytes)]
		switch {
		case seen == 0 && s.opensJSON(line):
			return JSON
		case benchmarkLine.MatchString(line):
			return Benchmark
		}

		isNumbers := numbersLine.MatchString(line)
		onlyNumbers = onlyNumbers && (isNumbers || seen == 0 && sizeLine.MatchString(line))
		hasNumbers = hasNumbers || isNumbers
		seen++
		if seen == enoughLines {
			break
		}
	}

	if onlyNumbers && hasNumbers {
		return ORLibrary
	}
	return CSV
}

// opensJSON takes a bracket for JSON only if an object follows, since a table's title may start with one.
func (s source) opensJSON(firstLine string) bool {
	if strings.HasPrefix(firstLine, "[") {
		return strings.Contains(s.text, "{")
	}
	return strings.HasPrefix(firstLine, "{")
}
