package format

import (
	"errors"
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
)

// sheetSurvey is what a sheet holds beside the jobs.
type sheetSurvey struct {
	sheet             *sheet
	jobs              *jobTable
	jobSpan, bareSpan span
	table             *setupTable
	// tableSpan excludes the table's header.
	tableSpan span
	// strays are the first rows that are neither in a table nor notes.
	strays []row
	// A note goes with the next table, or at the sheet's end with the last.
	jobNotes, setupNotes, pending []note

	position int
	// inTable is set from the table's header to the jobs or the sheet's end.
	inTable  bool
	comments []note
}

func (s *tableSearch) survey(sh *sheet) (*sheetSurvey, error) {
	v := &sheetSurvey{sheet: sh, jobs: s.jobs, comments: sh.comments}
	if sh.name != "" {
		v.pending = []note{{at: sh.at, text: sh.name}}
	}
	if sh == s.home {
		v.jobSpan, v.bareSpan, v.table = s.jobSpan, s.bareSpan, s.setups
	} else if bare := asBareMatrix(sh.rows, s.jobs); bare != nil {
		v.table, v.setupNotes = bare, append(v.pending, sh.comments...)
		return v, nil
	}

	if err := sh.rows.each(v.visit); err != nil {
		return nil, err
	}
	v.pending = append(v.pending, v.comments...)
	v.giveNotes(v.inTable || sh != s.home)
	if v.table != nil && v.table.rows == nil {
		v.table.rows = sh.rows.within(v.tableSpan)
	}
	return v, nil
}

func (v *sheetSurvey) giveNotes(toSetups bool) {
	if toSetups {
		v.setupNotes = append(v.setupNotes, v.pending...)
	} else {
		v.jobNotes = append(v.jobNotes, v.pending...)
	}
	v.pending = nil
}

func (v *sheetSurvey) visit(r row) error {
	v.position++
	for len(v.comments) > 0 && v.comments[0].at.Line < r.at.Line {
		v.pending, v.comments = append(v.pending, v.comments[0]), v.comments[1:]
	}

	isNote := r.isNote() || v.inTable && r.afterBlank && isSplitNote(r)
	switch {
	case v.jobSpan.holds(v.position):
		v.inTable = false
		v.giveNotes(false)
	case v.bareSpan.holds(v.position):
		v.giveNotes(true)
	// A row of one cell is a note, unless it follows directly and names a job or family.
	case v.inTable && (!isNote || !r.afterBlank && v.jobs.knows(r.firstText())):
		v.tableSpan.last = v.position
		v.giveNotes(true)
	case isNote:
		v.pending = append(v.pending, note{at: r.at, text: r.line()})
	default:
		return r.at.Wrap(v.visitOutsideTables(r))
	}
	return nil
}

func (v *sheetSurvey) visitOutsideTables(r row) error {
	const mostStrays = 100
	headed := asSetupHeader(r, v.jobs)
	switch {
	case headed != nil && v.table != nil:
		return fmt.Errorf("a second table of setups starts here; the first is at %s", v.table.header.at)
	case headed != nil:
		v.table, v.inTable = headed, true
		v.tableSpan = span{first: v.position + 1, last: v.position}
		v.giveNotes(true)
	case len(v.strays) == mostStrays:
	case isSplitNote(r):
		v.pending = append(v.pending, note{at: r.at, text: r.line()})
	default:
		v.strays = append(v.strays, r)
	}
	return nil
}

// seemsMeantAsSetups judges a sheet on which none were found by its name, its notes and its first row.
func (v *sheetSurvey) seemsMeantAsSetups() bool {
	if !slices.ContainsFunc(v.strays, hasNumber) {
		return false
	}
	first := v.strays[0]
	mentions := func(n note) bool { return heading.MentionsSetups(n.text) }
	isFromTo := slices.Contains([]string{"from", "fromto"}, heading.Fold(first.firstText()))
	return isFromTo || heading.MentionsSetups(first.line()) || slices.ContainsFunc(v.setupNotes, mentions)
}

func (v *sheetSurvey) noSetupsError(isNeeded bool) error {
	cause := "found no setups: " + setupForms + `; --columns "from=…,to=…,setup=…" names other headings`
	if !isNeeded {
		cause += ", and --setups none leaves this sheet out"
	}
	if len(v.strays) == 0 {
		return v.sheet.at.Wrap(errors.New(cause))
	}
	if err := v.strays[0].unsavedFormula(); err != nil {
		return err
	}
	return v.strays[0].at.Wrap(errors.New(cause))
}
