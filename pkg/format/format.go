// Package format reads and writes instance files: the benchmark's format,
// files of bare numbers, JSON, CSV and XLSX. It tells them apart by content.
//
// Whatever bears on the numbers is understood, or refused with its cause and the option
// that would cure it. Whatever is assumed or passed over goes to Options.Warn. Every error
// names the file, and the line where there is one. Messages spell options as wtgrid's flags.
package format

import (
	"errors"
	"fmt"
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
	s, err := newSettings(options)
	if err != nil {
		return nil, textfile.Place{File: name}.Wrap(err)
	}
	file, err := newSource(name, content, s)
	if err != nil {
		return nil, err
	}

	format := file.detect()
	if s.Setups != "" && s.Setups != NoSetups && (format == Benchmark || format == JSON) {
		return nil, file.at(0).Wrap(errors.New("--setups goes only with jobs in a table"))
	}
	if format == ORLibrary {
		if jobs := orLibraryJobs(file, s); jobs > 0 {
			return readORLibrary(file, jobs, s)
		}
	}

	var in *problem.Instance
	switch format {
	case Benchmark:
		in, err = readBenchmark(file, s)
	case JSON:
		in, err = readJSON(file, s)
	default:
		in, err = readTables(file, s)
	}
	if err != nil {
		return nil, err
	}
	return []*problem.Instance{in}, nil
}

// Write writes an instance. The benchmark's format and OR-Library's have no
// place for job names, and CSV and XLSX none for the generator's header.
func Write(w io.Writer, in *problem.Instance, format Format) error {
	if err := format.Holds(in); err != nil {
		return err
	}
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

// Holds returns an error if the format has no place for some of an instance's numbers.
func (f Format) Holds(in *problem.Instance) error {
	switch {
	case f == ORLibrary && in.HasSetups():
		return errors.New("the OR-Library format cannot hold this instance's setups")
	case (f == ORLibrary || f == Benchmark) && in.HasReleases():
		return fmt.Errorf("the format %s cannot hold this instance's release dates; json, csv and xlsx can", f)
	}
	return nil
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
