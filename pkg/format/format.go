// Package format reads and writes instance files: the benchmark's format,
// OR-Library's, JSON, CSV and XLSX. It tells them apart by content.
//
// Every error names the file, the line where there is one, and the cause.
package format

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Format names a file format.
type Format string

// The formats.
const (
	Benchmark Format = "wtsds"
	ORLibrary Format = "orlib"
	JSON      Format = "json"
	CSV       Format = "csv"
	XLSX      Format = "xlsx"
)

const maxFileBytes = 1 << 30

// Options settles what a file leaves open. The zero value suits most files.
type Options struct {
	// Setups is the path of a second CSV or XLSX file that holds the setups.
	Setups string
	// Jobs is the number of jobs per instance in an OR-Library file.
	Jobs int
	// Encoding names the code page of a file that is not Unicode.
	Encoding string
	// Decimal is "." or ",", for tables where 1.234 or 1,234 could mean either.
	Decimal string
	// Start, as in "2026-01-05 08:00", is time 0 for due dates that are calendar dates.
	Start string
	// Unit is that of times in a table whose columns name none: s, min, h or d.
	// Columns that name another are converted to it.
	Unit string
	// Warn, if set, hears of what was passed over or assumed.
	Warn func(message string)
}

func (o Options) warn(at textfile.Place, message string) {
	if o.Warn != nil {
		o.Warn(at.String() + ": " + message)
	}
}

// ReadFile returns the instances in a file. Only OR-Library files hold more than one.
func ReadFile(path string, options Options) ([]*problem.Instance, error) {
	content, err := textfile.Read(path, maxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, content, options)
}

// Parse is ReadFile for a file's content; name serves in messages.
func Parse(name string, content []byte, options Options) ([]*problem.Instance, error) {
	file, err := decode(name, content, options)
	if err != nil {
		return nil, err
	}
	format := file.detect()
	if options.Setups != "" && format != CSV && format != XLSX {
		return nil, file.at(0).Wrap(errors.New("a separate setups file goes only with jobs in CSV or XLSX"))
	}
	var in *problem.Instance
	switch format {
	case ORLibrary:
		return readORLibrary(file, options.Jobs)
	case Benchmark:
		in, err = readBenchmark(file)
	case JSON:
		in, err = readJSON(file, options)
	default:
		in, err = readTables(file, options)
	}
	if err != nil {
		return nil, err
	}
	return []*problem.Instance{in}, nil
}

// Write writes an instance. The benchmark's format has no place for job names,
// OR-Library's none for setups, and CSV and XLSX none for the generator's header.
func Write(w io.Writer, in *problem.Instance, format Format) error {
	switch format {
	case Benchmark:
		return writeBenchmark(w, in)
	case ORLibrary:
		return writeORLibrary(w, in)
	case JSON:
		return writeJSON(w, in)
	case CSV:
		return writeCSV(w, in)
	case XLSX:
		return writeXLSX(w, in)
	}
	return format.Check()
}

// Check returns an error unless f is one of the formats.
func (f Format) Check() error {
	switch f {
	case Benchmark, ORLibrary, JSON, CSV, XLSX:
		return nil
	}
	return spelling.Unknown("instance format", string(f), []string{"wtsds", "orlib", "json", "csv", "xlsx"})
}

// source is a file's text, or its bytes if it is a workbook.
type source struct {
	name     string
	text     string
	workbook []byte
}

func (s source) at(line int) textfile.Place { return textfile.Place{File: s.name, Line: line} }

func decode(name string, content []byte, options Options) (source, error) {
	file := source{name: name}
	switch {
	case bytes.HasPrefix(content, []byte("PK\x03\x04")):
		file.workbook = content
		return file, nil
	case bytes.HasPrefix(content, []byte("\xd0\xcf\x11\xe0")):
		return file, file.at(0).Wrap(errors.New("this is an old or password-protected workbook; save it as plain .xlsx or CSV"))
	}
	var err error
	if file.text, err = textfile.Decode(content, options.Encoding); err == nil && !utf8.ValidString(file.text) {
		options.warn(file.at(0), "not Unicode, so read as windows-1252; if names look wrong, give the encoding option")
		file.text, err = textfile.Decode(content, "windows-1252")
	}
	if err == nil && strings.TrimSpace(file.text) == "" {
		err = errors.New("the file is empty")
	}
	return file, file.at(0).Wrap(err)
}

var (
	benchmarkLine = regexp.MustCompile(`(?i)^(problem\s*(size|instance)\s*:|begin\s+(problem|generator)|process(ing)?\s*times\s*:$)`)
	numbersLine   = regexp.MustCompile(`^[-+.\d\s]+$`)
)

func (s source) detect() Format {
	if s.workbook != nil {
		return XLSX
	}
	const linesRead = 20
	seen, onlyNumbers := 0, true
	for _, line := range textfile.Lines(s.text) {
		line = line[:min(len(line), 200)]
		switch {
		case seen == 0 && (line[0] == '{' || strings.HasPrefix(line, "[") && strings.Contains(s.text, "{")):
			return JSON
		case benchmarkLine.MatchString(line):
			return Benchmark
		}
		onlyNumbers = onlyNumbers && numbersLine.MatchString(line)
		if seen++; seen == linesRead {
			break
		}
	}
	if onlyNumbers && seen > 0 {
		return ORLibrary
	}
	return CSV
}
