package format

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// row is a line of a table that is not blank: its cells tidied, and without empty ones at the end.
type row struct {
	at    textfile.Place
	cells []string
	// mark is the decimal mark that the row's file is known to use, if any.
	mark                   string
	afterBlank, opensSheet bool
	// titleUnit is the unit of time that the caption above the row's table names.
	titleUnit time.Duration
}

func (r row) cell(column int) string {
	if column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) firstFilled() int {
	return slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })
}

func (r row) filled() (count int) {
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// rowSource visits rows in order, and stops at the first error. It can be run
// again, which keeps large tables out of memory.
type rowSource func(visit func(row) error) error

// sheetRows turns a sheet's raw lines into rows.
type sheetRows struct {
	mark     string
	visit    func(row) error
	lastLine int
	opened   bool
}

func (s *sheetRows) add(at textfile.Place, cells []string) error {
	for i := range cells {
		cells[i] = tidy(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	r := row{at: at, cells: cells, mark: s.mark, afterBlank: at.Line > s.lastLine+1, opensSheet: !s.opened}
	if len(cells) == 0 {
		return nil
	}
	s.lastLine, s.opened = at.Line, s.opened || r.filled() > 1
	return s.visit(r)
}

func (s source) rows(options Options) (rowSource, error) {
	if s.workbook != nil {
		return workbookRows(s)
	}
	return csvRows(s, options), nil
}

func readTables(file source, options Options) (*problem.Instance, error) {
	rows, err := file.rows(options)
	if err != nil {
		return nil, err
	}
	if options.Setups != "" {
		if rows, err = appendFile(rows, options); err != nil {
			return nil, err
		}
	}
	return assemble(file, rows, options)
}

func appendFile(first rowSource, options Options) (rowSource, error) {
	content, err := textfile.Read(options.Setups, maxFileBytes)
	if err != nil {
		return nil, err
	}
	file, err := decode(options.Setups, content, options)
	if err != nil {
		return nil, err
	}
	second, err := file.rows(options)
	return func(visit func(row) error) error {
		if err := first(visit); err != nil {
			return err
		}
		return second(visit)
	}, err
}

// assemble finds the jobs and the setups among rows, wherever they are.
func assemble(file source, rows rowSource, options Options) (*problem.Instance, error) {
	cells, err := newCellReader(options)
	if err != nil {
		return nil, file.at(0).Wrap(err)
	}
	jobs, jobRows, err := findJobs(file, rows, cells)
	if err != nil {
		return nil, err
	}
	beside, err := jobs.otherColumns(options)
	if err != nil {
		return nil, err
	}
	setups, setupRows, err := findSetups(rows, jobs, jobRows, options)
	switch {
	case err != nil:
		return nil, err
	case setups != nil && beside != nil:
		return nil, setups.header.at.Wrap(errors.New("setups are given twice: here, and beside the jobs"))
	case setups != nil:
		if err := setups.read(setupRows); err != nil {
			return nil, err
		}
	case options.Setups != "":
		return nil, fmt.Errorf("%s: found no setups: expected the columns from, to and setup, or a matrix headed by job or family names", options.Setups)
	default:
		setups = beside
	}
	if setups != nil {
		if jobs.setups, err = setups.grid.byJob(); err != nil {
			return nil, setups.header.at.Wrap(err)
		}
	}
	in, err := jobs.finish()
	return in, jobs.header.at.Wrap(err)
}

// span is a table's rows, header included, by their position in the source.
type span struct{ first, last int }

func (s span) holds(position int) bool { return position >= s.first && position <= s.last }

var errEnough = errors.New("no more rows are needed")

// findJobs reads from the jobs' header to the next table or the sheet's end.
func findJobs(file source, rows rowSource, cells *cellReader) (*jobTable, span, error) {
	var jobs *jobTable
	var found span
	var captions []row // rows of one cell: a heading if a table follows, else jobs that lack their data
	position := 0
	err := rows(func(r row) (err error) {
		position++
		switch {
		case jobs == nil:
			if r.filled() > 1 && isJobHeader(r) {
				jobs, err = newJobTable(r, cells)
				found = span{position, position}
			}
			return err
		case r.at.File != jobs.header.at.File:
			return errEnough
		case r.filled() == 1:
			captions = append(captions, r)
			return nil
		case jobs.size() > 0 && asSetupHeader(r, jobs) != nil:
			captions = nil
			return errEnough
		case len(captions) > 0:
			r = captions[0]
		}
		found.last = position
		return r.at.Wrap(jobs.addRow(r))
	})
	switch {
	case err != nil && !errors.Is(err, errEnough):
		return nil, found, err
	case jobs == nil:
		return nil, found, missingJobHeader(file, rows)
	case len(captions) > 0 && !captions[0].afterBlank:
		err = captions[0].at.Wrap(jobs.addRow(captions[0]))
		return jobs, found, err
	}
	return jobs, found, nil
}

func missingJobHeader(file source, rows rowSource) error {
	cause := file.at(0).Wrap(errors.New("this is no instance file: expected the benchmark's or OR-Library's format, JSON, " +
		"or a table with the columns job, processing, weight and due"))
	_ = rows(func(r row) error {
		for _, pair := range [][2]field{{processingField, dueField}, {dueField, processingField}} {
			if r.filled() > 1 && len(findColumns(parseHeadings(r.cells), pair[0])) > 0 {
				cause = r.at.Wrap(fmt.Errorf("no column holds the %s; name one %q", pair[1], synonyms[pair[1]][0]))
				return errEnough
			}
		}
		return nil
	})
	return cause
}

// findSetups returns the table of setups, if any, and its rows. Data that is in
// no table is an error: ignoring it would silently solve another problem.
func findSetups(rows rowSource, jobs *jobTable, jobRows span, options Options) (*setupTable, rowSource, error) {
	var table *setupTable
	var found span
	var titleUnit time.Duration
	position, open := 0, false
	err := rows(func(r row) error {
		position++
		open = open && r.at.File == table.header.at.File && !jobRows.holds(position)
		switch {
		case jobRows.holds(position):
			return nil
		case open:
			if r.filled() > 1 || !r.afterBlank && jobs.knows(r.cell(r.firstFilled())) {
				found.last = position
			}
			return nil
		}
		next := asSetupHeader(r, jobs)
		switch {
		case next != nil && table != nil:
			return r.at.Wrap(fmt.Errorf("a second table of setups starts here; the first is at %s", table.header.at))
		case next != nil:
			table, found, open = next, span{position + 1, position}, true
		case r.filled() == 1 && table == nil:
			titleUnit = parseHeading(r.cell(r.firstFilled())).unit
		case r.filled() > 1 && isJobHeader(r):
			return r.at.Wrap(fmt.Errorf("a second table of jobs starts here; the first is at %s", jobs.header.at))
		case r.filled() > 2 && slices.ContainsFunc(r.cells, looksNumeric):
			return r.at.Wrap(errors.New("this row is in no table: setups need the header from, to, setup, or one of job or family names"))
		case r.filled() > 2:
			options.warn(r.at, "ignoring the row that starts with "+spelling.Clip(r.cell(r.firstFilled())))
		}
		return nil
	})
	return table, func(visit func(row) error) error {
		position := 0
		return rows(func(r row) error {
			if position++; !found.holds(position) {
				return nil
			}
			r.titleUnit = titleUnit
			return visit(r)
		})
	}, err
}

// tableOfJobs returns the rows that CSV and XLSX files give the jobs.
func tableOfJobs(in *problem.Instance) [][]string {
	rows := [][]string{{"job", "processing", "weight", "due"}}
	columns := jobColumns(in)
	for job := range in.Size() {
		rows = append(rows, []string{in.JobName(job), columns[0][job], columns[1][job], columns[2][job]})
	}
	return rows
}

// matrixRow returns a row of the setup matrix: 0 is its header and 1 the start.
func matrixRow(in *problem.Instance, index int) []string {
	names := make([]string, in.Size())
	for job := range names {
		names[job] = in.JobName(job)
	}
	unused := func(words []string) string {
		for _, word := range words {
			if !slices.ContainsFunc(names, func(name string) bool { return fold(name) == fold(word) }) {
				return word
			}
		}
		return ""
	}
	switch index {
	case 0:
		return append([]string{unused(cornerWords)}, names...)
	case 1:
		return append([]string{unused(startWords)}, setupRow(in, problem.Start)...)
	}
	return append([]string{names[index-2]}, setupRow(in, index-2)...)
}
