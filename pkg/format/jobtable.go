package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// jobTable reads a table with one row per job.
type jobTable struct {
	draft
	cells    *cellReader
	header   row
	headings []heading
	columns  map[field]int
	jobs     labelSet
	families labelSet
	familyOf []int
	rows     []row
}

func isJobHeader(r row) bool {
	headings := parseHeadings(r.cells)
	return len(findColumns(headings, processingField)) > 0 && len(findColumns(headings, dueField)) > 0
}

func newJobTable(header row, cells *cellReader) (*jobTable, error) {
	t := &jobTable{cells: cells, header: header, headings: parseHeadings(header.cells), columns: map[field]int{}}
	for _, f := range []field{nameField, processingField, weightField, dueField, familyField, releaseField} {
		found := findColumns(t.headings, f)
		if len(found) == 0 {
			continue
		}
		t.columns[f] = found[0]
		if len(found) > 1 && (f != nameField && f != familyField || t.headings[found[0]] == t.headings[found[1]]) {
			return nil, header.at.Wrap(fmt.Errorf("both %q and %q could be the %s; rename one", header.cells[found[0]], header.cells[found[1]], f))
		}
	}
	if _, named := t.columns[nameField]; !named && header.cells[0] == "" && header.filled() == len(header.cells)-1 {
		t.columns[nameField] = 0 // as data frames write their index
	}
	cells.adopt(t.headings[t.columns[processingField]].unit, t.headings[t.columns[dueField]].unit)
	return t, nil
}

func (t *jobTable) cell(r row, of field) (string, bool) {
	column, ok := t.columns[of]
	if !ok {
		return "", false
	}
	return r.cell(column), true
}

func (t *jobTable) addRow(r row) error {
	name, named := t.cell(r, nameField)
	if !named {
		name = strconv.Itoa(t.size())
	}
	switch {
	case slices.Equal(r.cells, t.header.cells) || t.isTotal(r):
		return nil
	case len(r.cells) > len(t.header.cells):
		return fmt.Errorf("the row has %d values, but the header on line %d has %d", len(r.cells), t.header.at.Line, len(t.header.cells))
	case name == "":
		return errors.New("the job has no name")
	}
	if _, isNew := t.jobs.add(name); !isNew {
		return fmt.Errorf("job %q is listed twice", spelling.Clip(name))
	}
	for _, f := range []field{processingField, weightField, dueField} {
		if err := t.addNumber(r, f); err != nil {
			return fmt.Errorf("job %s: %w", spelling.Clip(name), err)
		}
	}
	if release, _ := t.cell(r, releaseField); strings.Trim(release, "0.,") != "" {
		return fmt.Errorf("job %s has a release date, but here every job is ready at time 0; remove the column to accept that", name)
	}
	if family, ok := t.cell(r, familyField); ok {
		index, known := t.families.find(family)
		if !known {
			index, _ = t.families.add(family)
		}
		t.familyOf = append(t.familyOf, index)
	}
	t.names, t.rows = t.jobs.labels, append(t.rows, r)
	return nil
}

// isTotal recognises a spreadsheet's closing row of sums, but not a job that happens to be called "total".
func (t *jobTable) isTotal(r row) bool {
	if t.size() == 0 || !slices.Contains(totalWords, fold(r.cell(r.firstFilled()))) {
		return false
	}
	sums := func(of field) bool {
		sum := decimal.Number{Places: t.column(of).places}
		for _, value := range t.column(of).values {
			sum.Units += value
		}
		cell, _ := t.cell(r, of)
		value, err := t.cells.duration(cell, r.mark, t.headings[t.columns[of]].unit)
		return cell == "" || err == nil && (of != dueField || t.size() > 1) && value.String() == sum.String()
	}
	return sums(processingField) && sums(dueField)
}

func (t *jobTable) addNumber(r row, f field) error {
	cell, ok := t.cell(r, f)
	if !ok {
		return nil
	}
	if cell == "" {
		return fmt.Errorf("the %s is missing", f)
	}
	var value decimal.Number
	var err error
	switch unit := t.headings[t.columns[f]].unit; f {
	case weightField:
		value, err = t.cells.number(cell, r.mark)
	case dueField:
		value, err = t.cells.dueDate(cell, r.mark, unit)
	default:
		value, err = t.cells.duration(cell, r.mark, unit)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", f, err)
	}
	return t.add(f, value)
}

// otherColumns deals with the columns that hold no field. They are a setup
// matrix if they are named after the jobs, and are otherwise passed over.
func (t *jobTable) otherColumns(options Options) (*setupTable, error) {
	matrixHeader := row{at: t.header.at, cells: make([]string, len(t.header.cells))}
	var unused []string
	for i, title := range t.header.cells {
		if title == "" || slices.ContainsFunc([]field{nameField, processingField, weightField, dueField, familyField, releaseField},
			func(f field) bool { column, ok := t.columns[f]; return ok && column == i }) {
			continue
		}
		if _, isJob := t.jobs.find(title); isJob {
			matrixHeader.cells[i] = title
			continue
		}
		_, hasWeights := t.columns[weightField]
		if _, edits := spelling.Nearest(t.headings[i].word, []string{"weight", "priority"}); edits <= 2 && !hasWeights {
			return nil, t.header.at.Wrap(fmt.Errorf("unknown column %q; did you mean \"weight\"?", title))
		}
		if strings.HasPrefix(t.headings[i].word, "setup") || strings.HasPrefix(t.headings[i].word, "changeover") {
			return nil, t.header.at.Wrap(fmt.Errorf("column %q: setups go in a table of their own, since they depend on the job before; "+
				"add a job's fixed setup to its processing time", title))
		}
		unused = append(unused, strconv.Quote(spelling.Clip(title)))
	}
	if len(unused) > 0 {
		options.warn(t.header.at, "ignoring "+strings.Join(unused, ", "))
	}
	if matrixHeader.filled() == 0 {
		return nil, nil
	}
	matrix := &setupTable{jobs: t, header: matrixHeader}
	matrix.use(false)
	for job, r := range t.rows {
		if err := matrix.addMatrixRow(job, r); err != nil {
			return nil, r.at.Wrap(err)
		}
	}
	return matrix, nil
}

// labelSet numbers names in order of appearance, and finds them again however
// they are spelled, as long as that is unambiguous.
type labelSet struct {
	labels       []string
	exact, loose map[string]int
}

const ambiguous = -2

func looseForm(label string) string {
	if value, err := decimal.Parse(label); err == nil {
		return value.String()
	}
	return strings.ToLower(strings.Join(strings.Fields(label), " "))
}

func (s *labelSet) add(label string) (index int, isNew bool) {
	if index, ok := s.exact[label]; ok {
		return index, false
	}
	if s.exact == nil {
		s.exact, s.loose = map[string]int{}, map[string]int{}
	}
	index = len(s.labels)
	s.labels, s.exact[label] = append(s.labels, label), index
	if _, taken := s.loose[looseForm(label)]; taken {
		s.loose[looseForm(label)] = ambiguous
	} else {
		s.loose[looseForm(label)] = index
	}
	return index, true
}

func (s *labelSet) find(label string) (int, bool) {
	if index, ok := s.exact[label]; ok {
		return index, true
	}
	index, ok := s.loose[looseForm(label)]
	return index, ok && index != ambiguous
}

// findOrigin is find for the job or family before a setup, which may be the start.
func (s *labelSet) findOrigin(label string) (int, bool) {
	if index, ok := s.exact[label]; ok {
		return index, true
	}
	if slices.Contains(startWords, strings.Trim(looseForm(label), "()<>")) || label == "" {
		return problem.Start, true
	}
	return s.find(label)
}
