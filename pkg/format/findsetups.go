package format

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
)

const setupForms = "setups need the columns from, to and setup, or a matrix headed by job or family names"

// findSetups takes those in the place that the user names, or else on the jobs' sheet, or else on another.
func (s *tableSearch) findSetups() error {
	home, err := s.survey(s.home)
	if err != nil {
		return err
	}
	others := slices.DeleteFunc(slices.Clone(s.sheets), func(sh *sheet) bool { return sh == s.home })
	var chosen *sheetSurvey
	switch {
	case s.Setups == NoSetups:
	case s.Setups != "":
		chosen, err = s.setupsInFile()
	case s.SetupsSheet != "":
		chosen, err = s.setupsAmong(s.sheets, true)
	case home.table != nil:
		chosen = home
	default:
		chosen, err = s.setupsAmong(others, false)
	}
	if err != nil {
		return err
	}

	if chosen != nil && chosen.sheet == s.home {
		chosen = home
	}
	if err := s.passOver(home, chosen); err != nil {
		return err
	}
	s.setups = nil
	if chosen != nil {
		s.setups = chosen.table
		s.setupNotes = chosen.setupNotes
		others = slices.DeleteFunc(others, func(sh *sheet) bool { return sh == chosen.sheet })
	}
	s.jobNotes = home.jobNotes
	s.warnOfSheets(others)
	return nil
}

func (s *tableSearch) setupsInFile() (*sheetSurvey, error) {
	content, err := textfile.Read(s.Setups, maxFileBytes)
	if err != nil {
		return nil, err
	}
	file, err := newSource(s.Setups, content, s.settings)
	if err != nil {
		return nil, err
	}
	sheets, err := file.sheets(s.settings)
	if err != nil {
		return nil, err
	}

	chosen, err := s.setupsAmong(sheets, true)
	if err == nil {
		name := strings.TrimSuffix(filepath.Base(s.Setups), filepath.Ext(s.Setups))
		chosen.setupNotes = append(chosen.setupNotes, note{at: file.at(0), text: name})
		s.warnOfSheets(slices.DeleteFunc(sheets, func(sh *sheet) bool { return sh == chosen.sheet }))
	}
	return chosen, err
}

// setupsAmong returns the one sheet with setups. It is nil if there is none, and none is needed.
func (s *tableSearch) setupsAmong(sheets []*sheet, isNeeded bool) (*sheetSurvey, error) {
	if s.SetupsSheet != "" {
		named, err := sheetNamed(sheets, s.SetupsSheet)
		if err != nil {
			return nil, sheets[0].at.Wrap(fmt.Errorf("--setups-sheet: %w", err))
		}
		sheets = []*sheet{named}
	}

	var found, unread []*sheetSurvey
	for _, sh := range sheets {
		if slices.Contains(s.rivals, sh) && s.SetupsSheet == "" {
			continue // its setups are for its own jobs
		}
		survey, err := s.survey(sh)
		switch {
		case err != nil:
			return nil, err
		case survey.table != nil:
			found = append(found, survey)
		case isNeeded || survey.seemsMeantAsSetups():
			unread = append(unread, survey)
		}
	}
	if len(found) == 0 && len(unread) > 0 {
		return nil, unread[0].noSetupsError(isNeeded)
	}
	return s.oneOf(found)
}

// oneOf prefers a sheet that is in view.
func (s *tableSearch) oneOf(found []*sheetSurvey) (*sheetSurvey, error) {
	inView := slices.DeleteFunc(slices.Clone(found), func(survey *sheetSurvey) bool { return survey.sheet.isHidden })
	if len(inView) > 0 {
		found = inView
	}
	switch {
	case len(found) == 0:
		return nil, nil
	case len(found) > 1:
		const twice = "a second table of setups starts here; the first is at %s; choose one with --setups-sheet"
		first, second := found[0].table.header.at, found[1].table.header.at
		return nil, second.Wrap(fmt.Errorf(twice, first))
	case len(inView) == 0 && s.SetupsSheet == "":
		s.warn(found[0].sheet.at, "the setups are read from a hidden sheet; --setups none leaves them out")
	}
	if found[0].sheet == s.home {
		return found[0], nil
	}
	return found[0], s.passOver(found[0], found[0])
}

// passOver accounts for what is on a sheet that is in use, but in no table that is.
// Unread data is an error, since leaving it out could be solving another problem.
func (s *tableSearch) passOver(survey, chosen *sheetSurvey) error {
	if survey.table != nil && survey != chosen {
		s.warn(survey.table.header.at, "ignoring the setups here")
	}
	for i, r := range survey.strays {
		isData := len(r.cells) > 2 && slices.ContainsFunc(r.cells, cell.LooksNumeric)
		goesOn := i+1 < len(survey.strays) && survey.strays[i+1].at.Line == r.at.Line+1
		if isData && goesOn && chosen == nil && s.Setups != NoSetups {
			return r.at.Wrap(errors.New("this row is in no table: " + setupForms + "; --setups none leaves it out"))
		}
	}
	if len(survey.strays) > 0 {
		var lines []string
		for _, r := range survey.strays {
			lines = append(lines, r.line())
		}
		s.warnf(survey.strays[0].at, "ignoring what is in no table: %s", listOf(quoted(lines), "and"))
	}
	return nil
}

func (s *tableSearch) warnOfSheets(unused []*sheet) {
	var names []string
	for _, sh := range unused {
		names = append(names, sh.name)
	}
	switch len(names) {
	case 0:
	case 1:
		s.warn(s.file.at(0), "ignoring the sheet "+quote(names[0]))
	default:
		s.warn(s.file.at(0), "ignoring the sheets "+listOf(quoted(names), "and"))
	}
}
