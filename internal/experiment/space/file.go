package space

import (
	"errors"
	"fmt"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// Section is a part of a parameter file, by the line that begins it.
type Section string

// The sections.
const (
	Parameters Section = ""
	Forbidden  Section = "[forbidden]"
	global     Section = "[global]"
)

const quoted = `"[^"]*"|'[^']*'`

var (
	beforeComment = regexp.MustCompile(`^(?:` + quoted + `|[^#])*`)
	lineEnds      = strings.NewReplacer("\r\n", "\n", "\r", "\n")
)

// lines yields the lines that have more than a comment. first is the place of the text's first line.
func lines(text string, first textfile.Place) iter.Seq2[textfile.Place, string] {
	return func(yield func(textfile.Place, string) bool) {
		for i, line := range strings.Split(lineEnds.Replace(text), "\n") {
			line = strings.TrimSpace(beforeComment.FindString(line))
			if line != "" && !yield(textfile.Place{File: first.File, Line: first.Line + i}, line) {
				return
			}
		}
	}
}

// Read adds a text in irace's format, which begins in some section.
func (b *Builder) Read(text string, first textfile.Place, section Section) (err error) {
	for place, line := range lines(text, first) {
		switch {
		case strings.HasPrefix(line, "["):
			section = Section(strings.ToLower(line))
			if section != Forbidden && section != global {
				err = place.Wrap(spelling.Unknown("section", line, []string{string(Forbidden), string(global)}))
			}
		case section == Forbidden:
			err = b.Forbid(line, place)
		case section == global:
			err = place.Wrap(b.readGlobal(line))
		default:
			err = b.readParameter(line, place)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *Builder) readGlobal(line string) error {
	key, value, _ := strings.Cut(line, "=")
	digits, err := strconv.Atoi(strings.TrimSpace(value))
	if strings.TrimSpace(key) != "digits" || err != nil || digits < 1 || digits > MaxDigits {
		return fmt.Errorf("expected digits = N, with N from 1 to %d, not %q", MaxDigits, spelling.Clip(line))
	}
	b.Digits = digits
	return nil
}

// lineParts are a parameter's line, in order, each with what to say if it is not there.
var lineParts = []struct {
	form     *regexp.Regexp
	expected string
}{
	{regexp.MustCompile(`^([^\s"']+)`), "a name"},
	{regexp.MustCompile(`^(` + quoted + `)`), `a switch in quotes, such as "--size " or ""`},
	{regexp.MustCompile(`^([^\s(),]+(?:\s*,\s*\w+)?)`), "a type: i, r, c, o, i,log or r,log"},
	{regexp.MustCompile(`^\(((?:` + quoted + `|[^()"'])*)\)`), "a domain in brackets, such as (1, 10) or (a, b)"},
	{regexp.MustCompile(`^(?:\|\s*(.+))?$`), "the line's end, or | and a condition"},
}

func (b *Builder) readParameter(line string, place textfile.Place) error {
	var parts []string
	for _, part := range lineParts {
		match := part.form.FindStringSubmatch(line)
		if match == nil && line == "" {
			return place.Wrap(errors.New("the line ends too soon; expected " + part.expected))
		}
		if match == nil {
			return place.Wrap(fmt.Errorf("expected %s, but found: %s", part.expected, spelling.Clip(line)))
		}
		parts = append(parts, match[1])
		line = strings.TrimSpace(line[len(match[0]):])
	}

	domain, err := splitDomain(parts[3])
	if err != nil {
		return place.Wrap(err)
	}
	return b.Add(Declaration{
		Name:      parts[0],
		Switch:    unquote(parts[1]),
		Type:      parts[2],
		Domain:    domain,
		Condition: parts[4],
		Place:     place,
	})
}

var domainValue = regexp.MustCompile(`^\s*(` + quoted + `|[^\s,"']+)\s*(,|$)`)

func splitDomain(text string) (values []string, err error) {
	for rest := text; ; {
		match := domainValue.FindStringSubmatch(rest)
		if match == nil {
			const advice = "expected values with commas between, in quotes if they are empty or have spaces"
			return nil, fmt.Errorf("%s, but found: (%s)", advice, spelling.Clip(text))
		}
		values = append(values, unquote(match[1]))
		if match[2] == "" {
			return values, nil
		}
		rest = rest[len(match[0]):]
	}
}

func unquote(text string) string {
	if text[0] == '"' || text[0] == '\'' {
		return text[1 : len(text)-1]
	}
	return text
}

// Configuration is the values that a user gives to start from.
type Configuration struct {
	Values map[string]string
	Place  textfile.Place
}

var tableCell = regexp.MustCompile(quoted + `|\S+`)

// ReadConfigurations reads irace's table of settings: a line of names, and then a line of values for each.
func (s *Space) ReadConfigurations(text, file string) (configurations []Configuration, err error) {
	var names []string
	for place, line := range lines(text, textfile.Place{File: file, Line: 1}) {
		cells := tableCell.FindAllString(line, -1)
		if names == nil {
			names, err = s.readNames(cells)
			if err != nil {
				return nil, place.Wrap(err)
			}
			continue
		}
		if len(cells) == len(names)+1 {
			cells = cells[1:] // R writes a number before each row
		}
		if len(cells) != len(names) {
			return nil, place.Wrap(fmt.Errorf("there are %d values for %d parameters", len(cells), len(names)))
		}
		values := map[string]string{}
		for i, cell := range cells {
			if cell != "NA" && cell != "<NA>" {
				values[names[i]] = unquote(cell)
			}
		}
		configurations = append(configurations, Configuration{Values: values, Place: place})
	}
	if configurations == nil {
		return nil, errors.New(file + ": expected a line of parameters' names, and a line of their values")
	}
	return configurations, nil
}

func (s *Space) readNames(cells []string) (names []string, err error) {
	for _, cell := range cells {
		name := unquote(cell)
		if err := s.CheckName(name); err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	return names, nil
}

// CheckName returns an error unless there is such a parameter.
func (s *Space) CheckName(name string) error {
	if _, known := s.places[name]; !known {
		return spelling.Unknown("parameter", name, slices.Sorted(maps.Keys(s.places)))
	}
	return nil
}
