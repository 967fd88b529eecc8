// Package cell decides what a table's cell holds: a number, a length of time, a date, or nothing.
package cell

import (
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Kind is how a file stores a cell.
type Kind uint8

// The kinds.
const (
	// Typed is text, in which a number is spelled as its writer liked.
	Typed Kind = iota
	// Stored is a number that a workbook or JSON stores as one.
	Stored
	// Unsaved is a formula whose result the workbook lacks. Its text names the cell and the formula.
	Unsaved
)

// Mark is a decimal mark, or 0 if that is not known.
type Mark byte

// Cell is a cell's text, and what its file says about it.
type Cell struct {
	Text string
	// Label is the words that a number format shows beside the number, such as a unit.
	Label string
	Kind  Kind
	// Mark is the one that the file is known to use. It decides what 1,234 and 1.234 mean.
	Mark Mark
}

// Check returns an error if the text is not what the cell's writer sees in it.
func (c Cell) Check() error {
	if c.Kind != Unsaved {
		return nil
	}
	const advice = "open the workbook in a spreadsheet program, and save it again"
	return fmt.Errorf("the formula %s was saved without its result; %s", spelling.Clip(c.Text), advice)
}

var (
	wordsForNone  = strings.Fields(`- -- – — n/a na n.a. none null nil nan nat`)
	wordsForNever = strings.Fields(`inf infinity ∞ never open tbd`)
)

// SaysNone reports whether the cell is empty, or holds a dash or a word such as "n/a".
func (c Cell) SaysNone() bool {
	return c.Text == "" || slices.Contains(wordsForNone, strings.ToLower(c.Text))
}

// SaysNever reports whether the cell holds a word for a time that is not in sight.
func (c Cell) SaysNever() bool { return slices.Contains(wordsForNever, strings.ToLower(c.Text)) }

// LooksNumeric reports whether a text has digits, and else only signs and marks.
func LooksNumeric(text string) bool {
	hasDigit := false
	for i := range len(text) {
		c := text[i]
		switch {
		case c >= '0' && c <= '9':
			hasDigit = true
		case c != '+' && c != '-' && c != '.' && c != ',':
			return false
		}
	}
	return hasDigit
}
