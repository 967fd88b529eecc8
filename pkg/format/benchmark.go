package format

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// benchmarkReader reads the format of Cicirello's files, a line at a time.
type benchmarkReader struct {
	draft
	*settings
	fileBytes int
	// jobs is the declared problem size, and 0 until that is read.
	jobs int
	// section is what the values at hand are, and empty before the first heading.
	section heading.Field
	seen    map[heading.Field]bool
	// grid stays nil if the file is too short for its setups, so that a small file cannot claim much memory.
	grid        *setupGrid
	inGenerator bool
	ended       bool
}

// benchmarkSections maps folded headings to what follows them.
var benchmarkSections = map[string]heading.Field{
	"processtimes":    heading.Processing,
	"processingtimes": heading.Processing,
	"weights":         heading.Weight,
	"duedates":        heading.Due,
	"setuptimes":      heading.Setup,
}

var errCutOff = errors.New(`the file is cut off: it ends before "End Problem Specification"`)

func readBenchmark(file source, s *settings) (*problem.Instance, error) {
	r := benchmarkReader{settings: s, fileBytes: len(file.text), seen: map[heading.Field]bool{}}
	lastLine := 0
	for number, line := range textfile.Lines(file.text) {
		lastLine = number
		if err := r.readLine(line); err != nil {
			if !r.ended && isCutOffAt(file.text, number) {
				err = errCutOff
			}
			return nil, file.at(number).Wrap(err)
		}
	}
	if !r.ended {
		return nil, file.at(lastLine).Wrap(errCutOff)
	}

	if s.Columns != "" || s.Setups == NoSetups {
		s.warn(file.at(0), "--columns and --setups are for tables, and change nothing here")
	}
	if r.grid != nil {
		r.grid.warnOfDiagonal(file.at(0))
	}
	in, err := r.finish()
	if err == nil {
		err = s.acceptFixed(file)
	}
	return in, file.at(0).Wrap(err)
}

// isCutOffAt reports whether a line is the last of a file that lacks its end, and so probably cut short itself.
func isCutOffAt(text string, line int) bool {
	const tailBytes = 1000
	tail := text[max(0, len(text)-tailBytes):]
	lastLine := textfile.LineAt(text, len(strings.TrimSpace(text)))
	return line >= lastLine && !strings.Contains(heading.Fold(tail), "endproblem")
}

func (r *benchmarkReader) readLine(line string) error {
	if r.ended {
		if benchmarkLine.MatchString(line) || numbersLine.MatchString(line) {
			return errors.New(`there is more data after "End Problem Specification"; a file holds one instance`)
		}
		return nil
	}
	if r.section != "" && !unicode.IsLetter(rune(line[0])) {
		return r.readValues(line)
	}
	return r.readLabelled(line)
}

// readLabelled reads a heading, or a label and its value.
func (r *benchmarkReader) readLabelled(line string) error {
	label, value, _ := strings.Cut(line, ":")
	value = strings.TrimSpace(value)
	key := heading.Fold(label)

	if section, ok := benchmarkSections[key]; ok {
		if err := r.openSection(section); err != nil {
			return err
		}
		if value == "" {
			return nil
		}
		return r.readValues(value)
	}

	// Anything may come before the size, as a title.
	allowed := r.section == "" && (r.jobs == 0 || key == "probleminstance")
	switch {
	case key == "problemsize":
		return r.readSize(value)
	case key == "begingeneratorparameters":
		r.inGenerator = true
	case key == "endgeneratorparameters", key == "beginproblemspecification":
		r.inGenerator = false
	case key == "endproblemspecification":
		return r.end()
	case r.inGenerator:
		return setParameter(&r.header, label, strings.Replace(value, ",", ".", 1))
	case !allowed && heading.Parse(label).Is(heading.Release):
		return errors.New("this format has no place for release dates; use a table or JSON")
	case !allowed:
		return fmt.Errorf(`expected a number or a heading such as "Weights:", found %q`, spelling.Clip(line))
	}
	return nil
}

func (r *benchmarkReader) readSize(text string) error {
	size, err := decimal.Parse(text)
	switch {
	case r.jobs > 0:
		return errors.New("the problem size is given twice")
	case err != nil || size.Places > 0 || size.Units < 1:
		return fmt.Errorf("the problem size must be a whole number above 0, not %q", spelling.Clip(text))
	case size.Units > problem.MaxJobs:
		return fmt.Errorf("%d jobs are more than the limit of %d", size.Units, problem.MaxJobs)
	}
	r.jobs = int(size.Units)
	return nil
}

func (r *benchmarkReader) openSection(section heading.Field) error {
	if r.jobs == 0 {
		return errors.New(`"Problem Size:" must come before the data`)
	}
	if err := r.closeSection(); err != nil {
		return err
	}
	if r.seen[section] {
		return fmt.Errorf("the %ss are given twice", section)
	}

	r.section = section
	r.seen[section] = true
	r.inGenerator = false
	if section == heading.Setup && r.fileBytes >= r.jobs*r.jobs {
		r.grid = newSetupGrid(numberLabels(0, r.jobs), nil, r.settings)
	}
	return nil
}

func (r *benchmarkReader) closeSetups() (err error) {
	if r.grid == nil {
		return nil
	}
	if r.Current != "" {
		job, isKnown := labelSetOf(r.grid.labels).find(r.Current)
		if !isKnown {
			return fmt.Errorf("--current must be a job's number from 0 to %d here", r.jobs-1)
		}
		r.grid.current = job
	}
	r.setups, err = r.grid.byJob()
	return err
}

func (r *benchmarkReader) closeSection() error {
	switch r.section {
	case "":
		return nil
	case heading.Setup:
		return r.closeSetups()
	}

	if count := len(r.seriesOf(r.section).values); count != r.jobs {
		return fmt.Errorf("%d %ss end here, but the problem size is %d", count, r.section, r.jobs)
	}
	return nil
}

func (r *benchmarkReader) end() error {
	r.ended = true
	for _, required := range []heading.Field{heading.Processing, heading.Due} {
		if !r.seen[required] {
			return fmt.Errorf("the %ss are missing", required)
		}
	}
	return r.closeSection()
}

func isValueSeparator(c rune) bool { return c == ';' || unicode.IsSpace(c) }

func (r *benchmarkReader) readValues(line string) error {
	if r.section == heading.Setup {
		return r.readSetup(line)
	}

	for word := range strings.FieldsFuncSeq(line, isValueSeparator) {
		value, err := decimal.Parse(word)
		if err != nil {
			return err
		}
		if len(r.seriesOf(r.section).values) == r.jobs {
			return fmt.Errorf("there are more %ss than the problem size of %d", r.section, r.jobs)
		}
		if err := r.add(r.section, value); err != nil {
			return err
		}
	}
	return nil
}

func (r *benchmarkReader) readSetup(line string) error {
	var values [3]decimal.Number
	count := 0
	for word := range strings.FieldsFuncSeq(line, isValueSeparator) {
		value, err := decimal.Parse(word)
		if err != nil {
			return err
		}
		if count < len(values) {
			values[count] = value
		}
		count++
	}

	from, to, setup := values[0], values[1], values[2]
	switch {
	case r.grid == nil:
		return fmt.Errorf("the file is cut off: it is too short for the %d setups of %d jobs", r.jobs*r.jobs, r.jobs)
	case count != len(values):
		return fmt.Errorf(`a setup line is "from to time", but this has %d values`, count)
	case !r.isJobNumber(from, problem.Start) || !r.isJobNumber(to, 0):
		numbering := fmt.Sprintf("jobs are numbered from 0 to %d, and -1 is the start", r.jobs-1)
		return fmt.Errorf("there is no setup from %s to %s: %s", from, to, numbering)
	}
	return r.grid.set(int(from.Units), int(to.Units), setup)
}

func (r *benchmarkReader) isJobNumber(value decimal.Number, lowest int64) bool {
	return value.Places == 0 && value.Units >= lowest && value.Units < int64(r.jobs)
}
