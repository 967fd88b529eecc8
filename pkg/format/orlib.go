package format

import (
	"fmt"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

const maxORLibraryInstances = 100_000

// readORLibrary reads instances of n processing times, n weights and n due
// dates each, with no header to tell n. It guesses n unless jobs gives it.
func readORLibrary(file source, jobs int) ([]*problem.Instance, error) {
	layout := measureLayout(file.text)
	end := file.at(layout.lastLine)
	if jobs <= 0 {
		jobs = layout.guessJobs()
	}
	if jobs == 0 {
		const advice = "if this is an OR-Library file and not cut off, give its jobs per instance " +
			"with the jobs option; if it is a table, add a header row"
		return nil, end.Wrap(fmt.Errorf("%d numbers without a header: %s", layout.numbers, advice))
	}

	perInstance := len(numberFields) * jobs
	if jobs > problem.MaxJobs || layout.numbers/perInstance > maxORLibraryInstances {
		err := fmt.Errorf("the limits are %d jobs and %d instances", problem.MaxJobs, maxORLibraryInstances)
		return nil, file.at(0).Wrap(err)
	}
	if layout.numbers%perInstance != 0 {
		err := fmt.Errorf("%d numbers do not make whole instances of %d jobs; is the file cut off?",
			layout.numbers, jobs)
		return nil, end.Wrap(err)
	}

	r := orLibraryReader{jobs: jobs}
	for number, line := range textfile.Lines(file.text) {
		for word := range strings.FieldsSeq(line) {
			if err := r.readNumber(word); err != nil {
				return nil, file.at(number).Wrap(err)
			}
		}
	}
	return r.instances, nil
}

// numberLayout is how the numbers of a file are spread over its lines.
type numberLayout struct {
	numbers, lines int
	onFirstLine    int
	// ragged is set if some line has another count than the first.
	ragged   bool
	lastLine int
}

func measureLayout(text string) numberLayout {
	var layout numberLayout
	for number, line := range textfile.Lines(text) {
		count := 0
		for range strings.FieldsSeq(line) {
			count++
		}

		if layout.lines == 0 {
			layout.onFirstLine = count
		}
		if count != layout.onFirstLine {
			layout.ragged = true
		}
		layout.numbers += count
		layout.lines++
		layout.lastLine = number
	}
	return layout
}

// guessJobs knows one instance on three lines, and the sizes of the published files. Otherwise it returns 0.
func (l numberLayout) guessJobs() int {
	if l.lines == len(numberFields) && !l.ragged {
		return l.onFirstLine
	}

	const publishedInstances = 125
	for _, jobs := range []int{40, 50, 100} {
		if l.numbers == publishedInstances*len(numberFields)*jobs {
			return jobs
		}
	}
	return 0
}

type orLibraryReader struct {
	jobs      int
	instances []*problem.Instance
	// current is the next instance, of which count numbers are read.
	current draft
	count   int
}

func (r *orLibraryReader) readNumber(word string) error {
	value, err := decimal.Parse(word)
	if err != nil {
		return err
	}
	if err := r.current.add(numberFields[r.count/r.jobs], value); err != nil {
		return err
	}
	r.count++
	if r.count < len(numberFields)*r.jobs {
		return nil
	}

	in, err := r.current.finish()
	if err != nil {
		return err
	}
	r.instances = append(r.instances, in)
	r.current = draft{}
	r.count = 0
	return nil
}
