package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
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

// turnUpright rewrites a sheet whose jobs are columns, with the headings at their left, and reports whether it is one.
func (s *tableSearch) turnUpright(sh *sheet) bool {
	block, rows := firstBlock(sh.rows)
	if len(block) == 0 {
		return false
	}
	left := max(0, slices.MinFunc(block, func(a, b row) int { return a.firstFilled() - b.firstFilled() }).firstFilled())
	var turned []row
	for column, r := range block {
		r = r.from(left)
		for len(turned) < len(r.cells) {
			isHidden := sh.hidesColumn != nil && sh.hidesColumn(left+len(turned))
			turned = append(turned, row{at: block[0].at, isHidden: isHidden})
		}
		for i := range r.cells {
			turned[i].put(column, r.cell(i))
		}
	}
	if !s.isJobHeader(turned[0]) {
		return false
	}
	turned = slices.DeleteFunc(turned, func(r row) bool { return r.filled() == 0 })
	before, after := span{first: 1, last: rows.first - 1}, span{first: rows.last + 1, last: maxFileBytes}
	sh.rows = concatRows(sh.rows.within(before), sliceRows(turned), sh.rows.within(after))
	sh.hidesColumn = nil
	return true
}

// firstBlock returns the first few rows of several cells, up to a blank line or the corner of a matrix.
func firstBlock(rows rowSource) (block []row, s span) {
	const most = 30
	position := 0
	_, _ = rows.first(func(r row) bool {
		position++
		if len(block) == 0 && r.filled() < 2 {
			return false
		}
		isCorner := slices.Contains([]string{"from", "fromto", "tofrom"}, heading.Fold(r.firstText()))
		if len(block) > 0 && (r.afterBlank || isCorner || len(block) == most) {
			return true
		}
		block = append(block, r)
		s = span{first: position - len(block) + 1, last: position}
		return false
	})
	return block, s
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

// takeBareMatrix reports whether a matrix without labels begins here. If its rows could be jobs, its diagonal must be 0.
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
