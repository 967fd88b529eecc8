// Package format reads and writes instance files: the benchmark's format,
// OR-Library's, JSON, CSV and XLSX. It tells them apart by content.
//
// Every error names the file, the line where there is one, and the cause.
package format

import (
	"errors"
	"io"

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
	file, err := newSource(name, content, options)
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
	names := []string{string(Benchmark), string(ORLibrary), string(JSON), string(CSV), string(XLSX)}
	return spelling.Unknown("instance format", string(f), names)
}
