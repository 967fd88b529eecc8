package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

const maxORLibraryInstances = 100_000

// orLibraryJobs returns how many jobs each instance of a file of numbers has, or 0 if that is not OR-Library's.
// The published files are known by their size.
func orLibraryJobs(file source, s *settings) int {
	const publishedInstances, largestFile = 125, 1 << 20
	if s.Jobs > 0 || len(file.text) > largestFile {
		return s.Jobs
	}
	shape, isBare := measureNumbers(wordSheet(file, s).rows)
	if !isBare {
		return 0
	}
	if _, hasLayout := shape.layout(0, true); hasLayout {
		return 0
	}
	for _, jobs := range []int{40, 50, 100} {
		if shape.numbers == publishedInstances*len(numberFields)*jobs {
			return jobs
		}
	}
	return 0
}

// readORLibrary reads instances of n processing times, n weights and n due dates each, with no header to tell n.
func readORLibrary(file source, jobs int, s *settings) ([]*problem.Instance, error) {
	order, err := orLibraryOrder(s)
	if err != nil {
		return nil, file.at(0).Wrap(err)
	}
	shape, isBare := measureNumbers(wordSheet(file, s).rows) // a word that is no number is named below
	perInstance := len(numberFields) * jobs
	if jobs > problem.MaxJobs || shape.numbers/perInstance > maxORLibraryInstances {
		err := fmt.Errorf("the limits are %d jobs and %d instances", problem.MaxJobs, maxORLibraryInstances)
		return nil, file.at(0).Wrap(err)
	}
	if isBare && shape.numbers%perInstance != 0 {
		err := fmt.Errorf("%d numbers do not make whole instances of %d jobs; is the file cut off?",
			shape.numbers, jobs)
		return nil, shape.last.at.Wrap(err)
	}

	r := orLibraryReader{jobs: jobs, order: order}
	for number, line := range textfile.Lines(file.text) {
		for word := range strings.FieldsSeq(line) {
			if err := r.readNumber(word); err != nil {
				return nil, file.at(number).Wrap(err)
			}
		}
	}
	return r.instances, file.at(0).Wrap(s.acceptFixed(file))
}

// orLibraryOrder returns that of an instance's three lists.
func orLibraryOrder(s *settings) (order []heading.Field, _ error) {
	switch {
	case s.Setups != "" && s.Setups != NoSetups || s.Current != "":
		return nil, errors.New("OR-Library's instances have no setups, so --setups and --current do not go with them")
	case s.Columns == "":
		return numberFields, nil
	}
	for _, h := range s.choices.Place(nil) {
		order = append(order, h.Chosen)
	}
	isMissing := func(f heading.Field) bool { return !slices.Contains(order, f) }
	if !s.choices.ByPosition || len(order) != len(numberFields) || slices.ContainsFunc(numberFields, isMissing) {
		return nil, errors.New("for OR-Library's format, --columns must list processing, weight and due in some order")
	}
	return order, nil
}

type orLibraryReader struct {
	jobs      int
	order     []heading.Field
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
	if err := r.current.add(r.order[r.count/r.jobs], value); err != nil {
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
