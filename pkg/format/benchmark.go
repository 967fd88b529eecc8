package format

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// benchmarkReader reads the format of Cicirello's files, a line at a time.
type benchmarkReader struct {
	draft
	fileBytes   int
	jobs        int
	section     field
	seen        map[field]bool
	grid        *setupGrid
	inGenerator bool
	ended       bool
}

var benchmarkSections = map[string]field{
	"processtimes": processingField, "processingtimes": processingField,
	"weights": weightField, "duedates": dueField, "setuptimes": setupField,
}

func readBenchmark(file source) (*problem.Instance, error) {
	r := benchmarkReader{fileBytes: len(file.text), seen: map[field]bool{}}
	last := 0
	for number, line := range textfile.Lines(file.text) {
		last = number
		if err := r.readLine(line); err != nil {
			if !r.ended && !strings.Contains(fold(file.text[max(0, len(file.text)-1000):]), "endproblem") &&
				number >= textfile.LineAt(file.text, len(strings.TrimSpace(file.text))) {
				break // the last line is itself cut short
			}
			return nil, file.at(number).Wrap(err)
		}
	}
	if !r.ended {
		return nil, file.at(last).Wrap(errors.New(`the file is cut off: it ends before "End Problem Specification"`))
	}
	in, err := r.finish()
	return in, file.at(0).Wrap(err)
}

func (r *benchmarkReader) readLine(line string) error {
	if r.ended {
		if benchmarkLine.MatchString(line) || numbersLine.MatchString(line) {
			return errors.New(`there is more data after "End Problem Specification"; a file holds one instance`)
		}
		return nil
	}
	if !unicode.IsLetter(rune(line[0])) && r.section != "" {
		return r.readValues(line)
	}
	label, value, _ := strings.Cut(line, ":")
	value = strings.TrimSpace(value)
	key := fold(label)
	if section, ok := benchmarkSections[key]; ok {
		if err := r.open(section); err != nil || value == "" {
			return err
		}
		return r.readValues(value)
	}
	switch {
	case key == "problemsize":
		return r.readSize(value)
	case key == "begingeneratorparameters", key == "endgeneratorparameters", key == "beginproblemspecification":
		r.inGenerator = key == "begingeneratorparameters"
	case key == "endproblemspecification":
		return r.end()
	case r.inGenerator:
		return r.readParameter(label, value)
	case r.section != "" || r.jobs > 0 && key != "probleminstance":
		return fmt.Errorf("expected a number or a heading such as \"Weights:\", found %q", spelling.Clip(line))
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

func (r *benchmarkReader) readParameter(label, text string) error {
	return r.setParameter(label, strings.Replace(text, ",", ".", 1))
}

// setParameter records a generator parameter. Others than the benchmark's own change no result.
func (d *draft) setParameter(label, text string) error {
	for _, key := range problem.HeaderKeys() {
		if fold(string(key)) != fold(label) {
			continue
		}
		value, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return fmt.Errorf("%s must be a number, not %q", key, spelling.Clip(text))
		}
		if _, repeated := d.header[key]; repeated {
			return fmt.Errorf("%s is given twice", key)
		}
		if d.header == nil {
			d.header = problem.Header{}
		}
		d.header[key] = value
	}
	return nil
}

func (r *benchmarkReader) open(section field) error {
	if r.jobs == 0 {
		return errors.New(`"Problem Size:" must come before the data`)
	}
	if err := r.closeSection(); err != nil {
		return err
	}
	if r.seen[section] {
		return fmt.Errorf("the %ss are given twice", section)
	}
	r.section, r.seen[section], r.inGenerator = section, true, false
	if section == setupField && r.fileBytes >= r.jobs*r.jobs {
		r.grid = newSetupGrid(numberLabels(r.jobs), nil)
	}
	return nil
}

func (r *benchmarkReader) closeSection() (err error) {
	switch {
	case r.section == setupField && r.grid != nil:
		r.setups, err = r.grid.byJob()
	case r.section != "" && r.section != setupField && len(r.column(r.section).values) != r.jobs:
		err = fmt.Errorf("%d %ss end here, but the problem size is %d", len(r.column(r.section).values), r.section, r.jobs)
	}
	return err
}

func (r *benchmarkReader) end() error {
	r.ended = true
	for _, required := range []field{processingField, dueField} {
		if !r.seen[required] {
			return fmt.Errorf("the %ss are missing", required)
		}
	}
	return r.closeSection()
}

func (r *benchmarkReader) readValues(line string) error {
	var values [3]decimal.Number
	count := 0
	for word := range strings.FieldsFuncSeq(line, func(c rune) bool { return c == ';' || unicode.IsSpace(c) }) {
		value, err := decimal.Parse(word)
		switch {
		case err != nil:
			return err
		case r.section != setupField:
			if len(r.column(r.section).values) == r.jobs {
				return fmt.Errorf("there are more %ss than the problem size of %d", r.section, r.jobs)
			}
			if err := r.add(r.section, value); err != nil {
				return err
			}
		case count < len(values):
			values[count] = value
		}
		count++
	}
	if r.section != setupField {
		return nil
	}
	from, to := values[0].Units, values[1].Units
	switch n := int64(r.jobs); {
	case r.grid == nil:
		return fmt.Errorf("the file is cut off: it is too short for the %d setups of %d jobs", n*n, n)
	case count != len(values):
		return fmt.Errorf(`a setup line is "from to time", but this has %d values`, count)
	case values[0].Places+values[1].Places > 0 || from < problem.Start || from >= n || to < 0 || to >= n:
		return fmt.Errorf("there is no setup from %s to %s: jobs are numbered from 0 to %d, and -1 is the start", values[0], values[1], n-1)
	}
	return r.grid.set(int(from), int(to), values[2])
}

func writeBenchmark(w io.Writer, in *problem.Instance) error {
	data := in.Data()
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "Problem Instance: 1\nProblem Size: %d\nBegin Generator Parameters\n", in.Size())
	for _, key := range problem.HeaderKeys() {
		if value, ok := data.Header[key]; ok {
			fmt.Fprintf(out, "%s: %s\n", key, strconv.FormatFloat(value, 'f', -1, 64))
		}
	}
	fmt.Fprint(out, "End Generator Parameters\nBegin Problem Specification\n")
	for i, values := range jobColumns(in) {
		fmt.Fprintf(out, "%s:\n%s\n", []string{"Process Times", "Weights", "Duedates"}[i], strings.Join(values, "\n"))
	}
	fmt.Fprint(out, "Setup Times:\n")
	numbers := numberLabels(in.Size())
	for from := problem.Start; from < in.Size(); from++ {
		prefix := strconv.Itoa(from) + "\t"
		for to, setup := range setupRow(in, from) {
			if to != from {
				_, _ = out.WriteString(prefix + numbers[to] + "\t" + setup + "\n") // Flush reports errors
			}
		}
	}
	fmt.Fprint(out, "End Problem Specification\n")
	return out.Flush()
}

// jobColumns returns the processing times, weights and due dates in the user's units.
func jobColumns(in *problem.Instance) [3][]string {
	data := in.Data()
	return [3][]string{
		spell(data.Processing, data.TimeDecimals), spell(data.Weights, data.WeightDecimals), spell(data.Due, data.TimeDecimals),
	}
}

func setupRow(in *problem.Instance, from int) []string {
	return spell(in.SetupsAfter(from), in.Data().TimeDecimals)
}

func spell(values []int64, places int) []string {
	texts := make([]string, len(values))
	for i, units := range values {
		texts[i] = decimal.Number{Units: units, Places: places}.String()
	}
	return texts
}
