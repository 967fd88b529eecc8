package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

// readHeaderless reads bare numbers, or rows whose columns the user has listed.
func (s *tableSearch) readHeaderless() error {
	numbers, isBare := measureNumbers(s.home.rows)
	if isBare && (s.choices.ByPosition || s.choices.Count() == 0) {
		return s.readNumbers(numbers)
	}
	if !s.choices.ByPosition {
		return s.missingHeader()
	}

	err := s.collectJobs(s.listedTable)
	if err == nil && s.jobs == nil {
		err = s.home.at.Wrap(fmt.Errorf("--columns lists %d columns, but no row has so many", s.choices.Count()))
	}
	return err
}

// listedTable opens a table at the first row that is wide enough. That is its header unless it has a number.
func (s *tableSearch) listedTable(r row) (*jobTable, error) {
	left := r.firstFilled()
	if len(r.cells)-left < s.choices.Count() {
		return nil, nil
	}
	if !hasNumber(r) {
		return newJobTable(s.settings, s.home, r, s.placeFrom(left, s.choices.Parse(r.cells)))
	}

	headings := s.placeFrom(left, make([]heading.Heading, len(r.cells)))
	jobs, err := newJobTable(s.settings, s.home, row{at: r.at}, headings)
	if err != nil {
		return nil, err
	}
	return jobs, jobs.add(r)
}

func hasNumber(r row) bool {
	return slices.ContainsFunc(r.cells, func(text string) bool {
		_, err := cell.Cell{Text: text, Mark: '.'}.Duration()
		return err == nil
	})
}

var errNoInstance = errors.New("this is no instance file: expected the benchmark's format, bare numbers, JSON, " +
	"or a table with the columns job, processing, weight and due; --columns says what other columns are")

// missingHeader blames the row that comes closest to a header, or else the file.
func (s *tableSearch) missingHeader() error {
	sheets := s.sheets
	if s.Sheet != "" {
		sheets = []*sheet{s.home}
	}
	for _, sh := range sheets {
		r, ok := sh.rows.first(func(r row) bool { return r.filled() > 1 && s.missingField(r) != "" })
		if !ok {
			continue
		}
		missing := s.missingField(r)
		err := fmt.Errorf("no column holds the %s; name one %q, or give %s", missing, missing.Key(),
			choose(missing.Key(), "HEADING"))
		return r.at.Wrap(cmp.Or(s.choices.CheckFound(s.choices.Parse(r.cells)), err))
	}

	// A fault in the text may have hidden the header.
	if err := s.home.rows.each(func(row) error { return nil }); err != nil {
		return err
	}
	first, _ := s.home.rows.first(func(r row) bool { return r.filled() > 1 })
	_, hasData := s.home.rows.first(func(r row) bool { return r.filled() > 1 && hasNumber(r) })
	switch {
	case first.unsavedFormula() != nil:
		return first.unsavedFormula()
	case !hasData:
		return s.file.at(0).Wrap(errNoInstance)
	case hasNumber(first):
		const example = `--columns "job,processing,weight,due"`
		return first.at.Wrap(errors.New("there is no header; say what the columns are, as in " + example))
	}
	return first.at.Wrap(fmt.Errorf("none of %s is known as a processing time or a due date; give %s",
		listOf(quoted(first.from(first.firstFilled()).cells), "and"), `--columns "processing=HEADING,due=HEADING"`))
}

// missingField returns which of the two that a header needs a row lacks, if it has the other.
func (s *settings) missingField(r row) heading.Field {
	headings := s.choices.Parse(r.cells)
	switch {
	case heading.Has(headings, heading.From) && heading.Has(headings, heading.To):
		return "" // setups, whose heading may be "time"
	case heading.Has(headings, heading.Processing):
		return heading.Due
	case heading.Has(headings, heading.Due):
		return heading.Processing
	}
	return ""
}
