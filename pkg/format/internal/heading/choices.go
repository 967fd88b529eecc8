package heading

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Choices are the meanings that the user gives columns, by title or by position. The zero value has none.
type Choices struct {
	list []choice
	// ByPosition is set for a list such as "processing,weight,due".
	ByPosition bool
}

type choice struct {
	field Field
	// unit, if given, replaces the heading's.
	unit  Unit
	title string
}

// choosable has the fields in the order in which a key that several have is tried.
var choosable = []Field{
	Name, Processing, Weight, DueTime, Due, Release, Family, Quantity, Setup, FirstSetup, From, To,
}

var errMixed = errors.New(`give either a list such as "processing,weight,due", or pairs such as "due=Ship by"`)

// ParseChoices reads "processing,weight,due" or "weight=Late cost,-=Notes". A key may have a unit, as "due (h)" has.
func ParseChoices(text string) (Choices, error) {
	if strings.TrimSpace(text) == "" {
		return Choices{}, nil
	}
	c := Choices{ByPosition: !strings.Contains(text, "=")}
	for entry := range strings.SplitSeq(text, ",") {
		key, title, isPair := strings.Cut(entry, "=")
		if !c.ByPosition && !isPair {
			if len(c.list) == 0 {
				return c, errMixed
			}
			c.list[len(c.list)-1].title += "," + entry // a title may hold commas
			continue
		}
		if err := c.add(strings.TrimSpace(key), title); err != nil {
			return c, err
		}
	}
	return c, nil
}

func (c *Choices) add(key, title string) error {
	if key == "-" {
		c.list = append(c.list, choice{field: Ignored, title: title})
		return nil
	}

	h := Parse(key)
	i := slices.IndexFunc(choosable, h.Is)
	if i < 0 {
		keys := []string{"-"}
		for _, f := range choosable {
			keys = append(keys, f.Key())
		}
		return spelling.Unknown("meaning", key, keys)
	}
	f := choosable[i]
	if slices.ContainsFunc(c.list, func(other choice) bool { return other.field == f }) {
		return fmt.Errorf("the %s is given twice", f)
	}
	c.list = append(c.list, choice{field: f, unit: h.Unit, title: title})
	return nil
}

// Count returns how many columns have been given a meaning.
func (c Choices) Count() int { return len(c.list) }

// Parse reads a header's titles, and gives them the meanings that were chosen by title.
func (c Choices) Parse(titles []string) []Heading {
	headings := make([]Heading, len(titles))
	for i, title := range titles {
		headings[i] = Parse(title)
	}
	for _, chosen := range c.list {
		for _, column := range chosen.findIn(headings) {
			chosen.apply(&headings[column])
		}
	}
	return headings
}

// Place gives the first headings the meanings that were chosen by position. It adds untitled ones if need be.
func (c Choices) Place(headings []Heading) []Heading {
	headings = append(headings, make([]Heading, max(0, len(c.list)-len(headings)))...)
	for column, chosen := range c.list {
		chosen.apply(&headings[column])
	}
	return headings
}

func (c choice) apply(h *Heading) {
	h.Chosen = c.field
	if c.unit != (Unit{}) {
		h.Unit = c.unit
	}
}

// findIn returns the columns with the title, or else those with one that differs in spelling, or else in its unit.
func (c choice) findIn(headings []Heading) (columns []int) {
	title := strings.TrimSpace(c.title)
	folded := Fold(title)
	for _, matches := range []func(h Heading) bool{
		func(h Heading) bool { return h.Title == title },
		func(h Heading) bool { return folded != "" && Fold(h.Title) == folded },
		func(h Heading) bool { return folded != "" && h.word == folded },
	} {
		for column, h := range headings {
			if h.Title != "" && matches(h) {
				columns = append(columns, column)
			}
		}
		if columns != nil {
			break
		}
	}
	return columns
}

// CheckFound returns an error if a chosen title is none of some headings'.
func (c Choices) CheckFound(headings []Heading) error {
	for _, chosen := range c.list {
		if c.ByPosition || chosen.findIn(headings) != nil {
			continue
		}
		var titles []string
		for _, h := range headings {
			if h.Title != "" {
				titles = append(titles, spelling.Clip(h.Title))
			}
		}
		return fmt.Errorf("--columns: %w", spelling.Unknown("column", strings.TrimSpace(chosen.title), titles))
	}
	return nil
}
