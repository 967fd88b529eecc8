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

var (
	errNoInstance = errors.New("this is no instance file: expected the benchmark's or OR-Library's format, JSON, " +
		"or a table with the columns job, processing, weight and due")
	errNoSetups = errors.New(
		"found no setups: expected the columns from, to and setup, or a matrix headed by job or family names")
	errStrayRow = errors.New(
		"this row is in no table: setups need the header from, to, setup, or one of job or family names")
)

// readTables finds the jobs and the setups among the rows of a CSV or XLSX file, wherever they are.
func readTables(file source, options Options) (*problem.Instance, error) {
	rows, err := allRows(file, options)
	if err != nil {
		return nil, err
	}
	reader, err := newCellReader(options)
	if err != nil {
		return nil, file.at(0).Wrap(err)
	}

	jobs, jobRows, err := readJobs(file, rows, reader)
	if err != nil {
		return nil, err
	}
	setups, err := readSetups(rows, jobs, jobRows, options)
	if err != nil {
		return nil, err
	}
	if setups != nil {
		jobs.setups, err = setups.grid.byJob()
		if err != nil {
			return nil, setups.header.at.Wrap(err)
		}
	}

	in, err := jobs.finish()
	return in, jobs.header.at.Wrap(err)
}

// allRows returns a file's rows, and then those of the separate file of setups if there is one.
func allRows(file source, options Options) (rowSource, error) {
	rows, err := file.rows(options)
	if err != nil {
		return nil, err
	}
	if options.Setups == "" {
		return rows, nil
	}

	content, err := textfile.Read(options.Setups, maxFileBytes)
	if err != nil {
		return nil, err
	}
	setupFile, err := newSource(options.Setups, content, options)
	if err != nil {
		return nil, err
	}
	setupRows, err := setupFile.rows(options)
	if err != nil {
		return nil, err
	}
	return concatRows(rows, setupRows), nil
}

// span is a range of rows by their position in a rowSource, counted from 1.
type span struct{ first, last int }

func (s span) holds(position int) bool { return position >= s.first && position <= s.last }

// readJobs reads from the jobs' header to the next table or the file's end, and returns which rows those are.
func readJobs(file source, rows rowSource, reader *cellReader) (*jobTable, span, error) {
	finder := jobFinder{reader: reader}
	if err := rows(finder.visit); err != nil && !errors.Is(err, errEnough) {
		return nil, span{}, err
	}
	if finder.jobs == nil {
		return nil, span{}, missingJobHeader(file, rows)
	}

	// A last row of one cell is a note only if a blank line sets it apart.
	if len(finder.captions) > 0 && !finder.captions[0].afterBlank {
		if err := finder.addJob(finder.captions[0]); err != nil {
			return nil, span{}, err
		}
	}
	return finder.jobs, finder.span, nil
}

// jobFinder looks for the jobs' header, and reads the rows below it.
type jobFinder struct {
	reader   *cellReader
	position int
	jobs     *jobTable
	// span includes the header.
	span span
	// captions are the rows of one cell since the last job: a heading if a
	// table follows, and otherwise jobs that lack their data.
	captions []row
}

func (f *jobFinder) visit(r row) error {
	f.position++
	switch {
	case f.jobs == nil:
		return f.tryHeader(r)
	case r.at.File != f.jobs.header.at.File:
		return errEnough
	case r.filled() == 1:
		f.captions = append(f.captions, r)
		return nil
	case f.jobs.size() > 0 && asSetupHeader(r, f.jobs) != nil:
		f.captions = nil
		return errEnough
	}

	for _, caption := range f.captions {
		if err := f.addJob(caption); err != nil {
			return err
		}
	}
	f.captions = nil
	f.span.last = f.position
	return f.addJob(r)
}

func (f *jobFinder) tryHeader(r row) (err error) {
	if r.filled() > 1 && isJobHeader(r) {
		f.span = span{first: f.position, last: f.position}
		f.jobs, err = newJobTable(r, f.reader)
	}
	return err
}

func (f *jobFinder) addJob(r row) error { return r.at.Wrap(f.jobs.addRow(r)) }

// missingJobHeader blames the first row that has one of the two columns that a header needs, or else the file.
func missingJobHeader(file source, rows rowSource) error {
	cause := file.at(0).Wrap(errNoInstance)
	// Every row has been read once without an error.
	_ = rows(func(r row) error {
		if r.filled() < 2 {
			return nil
		}

		var missing field
		headings := parseHeadings(r.cells)
		switch {
		case hasColumn(headings, processingField):
			missing = dueField
		case hasColumn(headings, dueField):
			missing = processingField
		default:
			return nil
		}
		cause = r.at.Wrap(fmt.Errorf("no column holds the %s; name one %q", missing, synonyms[missing][0]))
		return errEnough
	})
	return cause
}

// readSetups reads the setups beside the jobs or in a table of their own. It returns nil if there are none.
func readSetups(rows rowSource, jobs *jobTable, jobRows span, options Options) (*setupTable, error) {
	beside, err := jobs.readOtherColumns(options)
	if err != nil {
		return nil, err
	}
	finder := setupFinder{jobs: jobs, jobRows: jobRows, options: options}
	if err := rows(finder.visit); err != nil {
		return nil, err
	}

	table := finder.table
	switch {
	case table != nil && beside != nil:
		return nil, table.header.at.Wrap(errors.New("setups are given twice: here, and beside the jobs"))
	case table != nil:
		return table, table.read(finder.tableRows(rows))
	case options.Setups != "":
		return nil, fmt.Errorf("%s: %w", options.Setups, errNoSetups)
	}
	return beside, nil
}

// setupFinder looks for the table of setups and its extent. Data that is in no
// table is an error: ignoring it would silently solve another problem.
type setupFinder struct {
	jobs    *jobTable
	jobRows span
	options Options

	position int
	table    *setupTable
	// inTable is set from the table's header to the jobs or the file's end.
	inTable bool
	// span excludes the header.
	span        span
	captionUnit time.Duration
}

func (f *setupFinder) visit(r row) error {
	f.position++
	if f.jobRows.holds(f.position) {
		f.inTable = false
		return nil
	}
	if f.inTable && r.at.File != f.table.header.at.File {
		f.inTable = false
	}
	if !f.inTable {
		return r.at.Wrap(f.visitOutsideTables(r))
	}

	// A row of one cell is a note, unless it follows directly and names a job or family.
	if r.filled() > 1 || (!r.afterBlank && f.jobs.knows(r.firstText())) {
		f.span.last = f.position
	}
	return nil
}

func (f *setupFinder) visitOutsideTables(r row) error {
	headed := asSetupHeader(r, f.jobs)
	switch {
	case headed != nil && f.table != nil:
		return fmt.Errorf("a second table of setups starts here; the first is at %s", f.table.header.at)
	case headed != nil:
		f.table = headed
		f.inTable = true
		f.span = span{first: f.position + 1, last: f.position}
	case r.filled() == 1 && f.table == nil:
		f.captionUnit = parseHeading(r.firstText()).unit
	case r.filled() > 1 && isJobHeader(r):
		return fmt.Errorf("a second table of jobs starts here; the first is at %s", f.jobs.header.at)
	case r.filled() > 2 && slices.ContainsFunc(r.cells, looksNumeric):
		return errStrayRow
	case r.filled() > 2:
		f.options.warn(r.at, "ignoring the row that starts with "+spelling.Clip(r.firstText()))
	}
	return nil
}

// tableRows narrows the rows that were searched to those of the table.
func (f *setupFinder) tableRows(rows rowSource) rowSource {
	return func(visit func(row) error) error {
		position := 0
		return rows(func(r row) error {
			position++
			if !f.span.holds(position) {
				return nil
			}
			r.captionUnit = f.captionUnit
			return visit(r)
		})
	}
}
