package format

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

// tableSearch looks through a file's sheets for its tables.
type tableSearch struct {
	*settings
	tables
	file   source
	sheets []*sheet
	// home holds the jobs, in the rows of jobSpan.
	home    *sheet
	jobSpan span
	// bareSpan holds a matrix without labels below the jobs, if there is one.
	bareSpan span
	// rivals are the other sheets that have a header of jobs.
	rivals []*sheet
}

func (s *settings) isJobHeader(r row) bool {
	if r.filled() < 2 {
		return false
	}
	headings := s.choices.Parse(r.cells)
	return heading.Has(headings, heading.Processing) && heading.Has(headings, heading.Due)
}

func (s *tableSearch) findJobs() error {
	var headed []*sheet
	for _, sh := range s.sheets {
		if _, ok := sh.rows.first(s.isJobHeader); ok || s.turnUpright(sh) {
			headed = append(headed, sh)
		}
	}
	if err := s.chooseHome(headed); err != nil {
		return s.file.at(0).Wrap(err)
	}

	var err error
	if slices.Contains(headed, s.home) {
		err = s.collectJobs(s.headedTable)
	} else {
		err = s.readHeaderless()
	}
	if s.jobs == nil {
		return err
	}
	// If the jobs are on another sheet, what is wrong with these is of no interest.
	return cmp.Or(s.file.at(0).Wrap(s.checkRivals(headed)), err)
}

// chooseHome takes the sheet that the user names, or else the first with a header, and one in view if it can.
func (s *tableSearch) chooseHome(headed []*sheet) (err error) {
	if s.Sheet != "" {
		s.home, err = sheetNamed(s.sheets, s.Sheet)
		if err != nil {
			return fmt.Errorf("--sheet: %w", err)
		}
		return nil
	}

	candidates := headed
	if len(candidates) == 0 {
		candidates = s.sheets
	}
	s.home = candidates[max(0, slices.IndexFunc(candidates, func(sh *sheet) bool { return !sh.isHidden }))]
	if s.home.isHidden {
		s.warn(s.home.at, "the jobs are read from a hidden sheet; --sheet names another")
	}
	return nil
}

func (s *tableSearch) checkRivals(headed []*sheet) error {
	names := []string{s.home.name}
	for _, sh := range headed {
		// A matrix's labels may include P and D.
		header, _ := sh.rows.first(s.isJobHeader)
		setups := asSetupHeader(header, s.jobs)
		if sh == s.home || setups != nil && (setups.isList() || setups.corner().IsCorner()) {
			continue
		}
		s.rivals = append(s.rivals, sh)
		if !sh.isHidden || s.home.isHidden {
			names = append(names, sh.name)
		}
	}
	if len(names) > 1 && s.Sheet == "" {
		return fmt.Errorf("the sheets %s each hold jobs; choose one with --sheet", listOf(quoted(names), "and"))
	}
	return nil
}

// headedTable returns the table that a row heads, or nil.
func (s *tableSearch) headedTable(r row) (*jobTable, error) {
	if !s.isJobHeader(r) {
		return nil, nil
	}
	headings := s.choices.Parse(r.cells)
	if !s.choices.ByPosition {
		return newJobTable(s.settings, s.home, r, headings)
	}

	placed := s.placeFrom(r.firstFilled(), slices.Clone(headings))
	for column, h := range headings {
		chosen := placed[column].Chosen
		isNumber := slices.ContainsFunc(numberFields, h.Is)
		if slices.Contains(numberFields, chosen) && isNumber && !h.Is(chosen) {
			const advice = `to overrule a header, name its columns, as in --columns "due=Ship by"`
			return nil, r.at.Wrap(fmt.Errorf("--columns makes %s the %s; %s", quote(h.Title), chosen, advice))
		}
	}
	return newJobTable(s.settings, s.home, r, placed)
}

// placeFrom gives the headings from some column on the meanings that were chosen by position.
func (s *settings) placeFrom(left int, headings []heading.Heading) []heading.Heading {
	return slices.Concat(headings[:left], s.choices.Place(headings[left:]))
}

// collectJobs gathers the rows from the one that opens a table to the next table, or the sheet's end.
func (s *tableSearch) collectJobs(open func(row) (*jobTable, error)) error {
	c := jobCollector{tableSearch: s, open: open}
	if err := s.home.rows.each(c.visit); err != nil {
		return err
	}
	// A last row of one cell is a note only if a blank line sets it apart.
	if len(c.notes) > 0 && !c.notes[0].afterBlank && !isStatement(c.notes[0]) {
		return s.jobs.add(c.notes[0])
	}
	return nil
}

// isStatement reports whether a row gives a unit.
func isStatement(r row) bool {
	statements, _ := heading.ParseCaption(r.line())
	return len(statements) > 0
}

// isSplitNote reports whether a row is a note on units that spaces or commas have split.
func isSplitNote(r row) bool {
	const mostWords = 12
	return r.filled() <= mostWords && !hasNumber(r) && isStatement(r)
}

type jobCollector struct {
	*tableSearch
	open     func(row) (*jobTable, error)
	position int
	previous row
	// notes are the rows of one cell since the last job: a caption if a
	// table follows, and otherwise jobs that lack their data.
	notes []row
}

func (c *jobCollector) visit(r row) (err error) {
	c.position++
	if c.jobs == nil {
		c.jobs, err = c.open(r)
		c.jobSpan = span{first: c.position, last: c.position}
		if c.jobs != nil && !r.afterBlank && c.jobs.isUnitRow(c.previous) {
			c.jobSpan.first--
			return c.jobs.takeUnits(c.previous)
		}
		c.previous = r
		return err
	}
	switch {
	case r.isNote() && !c.jobs.isUnitRow(r) && !mayBeTime(c.jobs.cell(r, heading.Processing)):
		c.notes = append(c.notes, r)
		return nil
	case len(c.jobs.rows) > 0 && asSetupHeader(r, c.jobs) != nil:
		c.notes = nil
		return errEnough
	case c.takeBareMatrix(r):
		c.notes = nil
		return errEnough
	case r.afterBlank && len(c.jobs.rows) > 0 && !hasNumber(r) && r.unsavedFormula() == nil && !c.isJobHeader(r):
		c.notes = append(c.notes, r)
		return nil
	case r.afterBlank && !slices.Equal(r.cells, c.jobs.header.cells) && c.isJobHeader(r):
		return r.at.Wrap(fmt.Errorf("a second table of jobs starts here; the first is at %s", c.jobs.header.at))
	}

	for _, stray := range append(c.notes, r) {
		if err := c.jobs.add(stray); err != nil {
			return err
		}
	}
	c.notes = nil
	c.jobSpan.last = c.position
	return nil
}

// takeBareMatrix reports whether a matrix without labels begins here.
// If its rows could be jobs, its diagonal must be 0.
func (c *jobCollector) takeBareMatrix(r row) bool {
	n, rest := len(c.jobs.rows), span{first: c.position, last: maxFileBytes}
	if !r.afterBlank && len(c.notes) == 0 || len(r.cells) != n {
		return false
	}
	table := asBareMatrix(c.home.rows.within(rest), c.jobs)
	if table == nil || n <= len(c.jobs.headings) && !table.hasEmptyDiagonal() {
		return false
	}
	c.setups, c.bareSpan = table, rest
	return true
}
