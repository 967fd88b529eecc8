package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/timeunit"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// tables are what a file has been found to hold. Every layout but the benchmark's and OR-Library's comes to this.
type tables struct {
	jobs *jobTable
	// setups is nil if there are none.
	setups *setupTable
	// jobNotes and setupNotes stand by each table, and may give units.
	jobNotes, setupNotes []note
}

// readTables finds the jobs and the setups among a file's sheets, wherever they are.
func readTables(file source, s *settings) (*problem.Instance, error) {
	sheets, err := file.sheets(s)
	if err != nil {
		return nil, err
	}
	search := tableSearch{settings: s, file: file, sheets: sheets}
	if err := search.findJobs(); err != nil {
		return nil, err
	}
	if err := search.findSetups(); err != nil {
		return nil, err
	}
	return search.instance()
}

// instance settles what the columns and units are, and then reads the numbers.
func (t *tables) instance() (*problem.Instance, error) {
	jobs := t.jobs
	if err := t.settleColumns(); err != nil {
		return nil, err
	}
	moments, err := jobs.readDates()
	if err != nil {
		return nil, err
	}
	c, err := t.settleUnits(moments)
	if err != nil {
		return nil, err
	}

	d, err := t.readTimesExactly(c, moments)
	if err != nil {
		return nil, err
	}
	d.weights, err = jobs.readWeights()
	if err != nil {
		return nil, err
	}
	d.names, d.header = jobs.names.labels, jobs.generator
	in, err := d.finish()
	if err != nil {
		return nil, jobs.header.at.Wrap(err)
	}

	t.warnOfOddities(in, c, moments)
	if jobs.Found != nil {
		jobs.Found(t.details(c, moments))
	}
	return in, nil
}

func (t *tables) settleColumns() error {
	jobs := t.jobs
	if len(jobs.rows) == 0 {
		return jobs.header.at.Wrap(jobs.noJobsError())
	}
	headings := slices.Concat(jobs.headings, jobs.leftOut)
	if t.setups != nil {
		headings = append(headings, t.setups.headings...)
		if err := t.setups.settle(t.setupNotes); err != nil {
			return err
		}
	}
	if err := jobs.choices.CheckFound(headings); err != nil {
		return jobs.header.at.Wrap(err)
	}

	beside, err := jobs.readOtherColumns(t.setups != nil)
	if beside != nil {
		t.setups = beside
	}
	if err == nil && t.setups == nil && jobs.Current != "" {
		err = errors.New("--current changes the first setup, but there are no setups")
	}
	return jobs.header.at.Wrap(err)
}

// readTimesExactly goes to finer units until every time is an exact decimal.
func (t *tables) readTimesExactly(c *converter, m moments) (*draft, error) {
	var reason string
	for {
		d, err := t.readTimes(c, m)
		finer, needsFiner := errors.AsType[finerUnitError](err)
		if needsFiner {
			reason = finer.value + " is no exact decimal of " + timeunit.Name(c.result)
			c.result = finer.unit
			continue
		}
		if err == nil && reason != "" {
			t.jobs.warnf(t.jobs.sheet.at, "times and tardiness count in %s, since %s", timeunit.Name(c.result), reason)
		}
		return d, err
	}
}

func (t *tables) readTimes(c *converter, m moments) (*draft, error) {
	d := &draft{}
	for job, r := range t.jobs.rows {
		for _, f := range jobTimes {
			if err := t.jobs.addTime(d, c, f, job, m); err != nil {
				return nil, t.jobs.blame(job, r, err)
			}
		}
	}
	if t.setups == nil {
		return d, nil
	}
	var err error
	d.setups, err = t.setups.read(c)
	return d, err
}

// jobTimes are the fields of a job that are times.
var jobTimes = []heading.Field{heading.Processing, heading.Due, heading.Release}

func (t *jobTable) addTime(d *draft, c *converter, f heading.Field, job int, m moments) error {
	if !t.has(f) {
		return nil
	}
	r := t.rows[job]
	value := t.cell(r, f)
	switch {
	case f == heading.Due && t.hasNoDue(value):
		d.addNoDue()
		return nil
	case f == heading.Release && value.SaysNone():
		value.Text = "0"
	case value.Text == "":
		return fmt.Errorf("the %s is missing", f)
	}

	amount, err := t.timeOf(c, f, job, value, m)
	if err != nil {
		return fmt.Errorf("%s: %w", f, err)
	}
	return d.add(f, amount)
}
