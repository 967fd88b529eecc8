// Package table writes tables as text, CSV, JSON, Markdown, LaTeX and XLSX. In
// every format, users' text stays text.
package table

import (
	"slices"
	"strings"
)

// Table is written without ever being held whole.
type Table struct {
	// Name is a short identifier, and Title is for people.
	Name, Title string
	// Caption and Label are for LaTeX. The default caption is the title.
	Caption, Label string
	Columns        []Column
	// Rows yields the rows in order, and may be called more than once. A nil row separates groups.
	Rows  func(yield func([]Cell)) error
	Notes []string
}

// Column is a column of a table.
type Column struct {
	Name string
	// IsText aligns a column to the left.
	IsText bool
	// Bulky columns are left out of LaTeX and web pages, where they would not fit.
	Bulky bool
	// IsUsers says that the name is a user's text, to be shown as it is.
	IsUsers bool
	// HasMarks keeps room for a mark after each value, so that the digits stay in line.
	HasMarks bool
}

// Heading returns a column's name for people.
func (c Column) Heading() string {
	if c.IsUsers {
		return OneLine(c.Name)
	}
	return strings.ReplaceAll(c.Name, "_", " ")
}

// Fixed returns Rows for rows that are already at hand.
func Fixed(rows [][]Cell) func(func([]Cell)) error {
	return func(yield func([]Cell)) error {
		for _, row := range rows {
			yield(row)
		}
		return nil
	}
}

// WithoutBulk returns the table without its bulky columns.
func (t Table) WithoutBulk() Table {
	slim := t
	slim.Columns = slices.DeleteFunc(slices.Clone(t.Columns), func(c Column) bool { return c.Bulky })
	slim.Rows = func(yield func([]Cell)) error {
		return t.Rows(func(row []Cell) {
			var kept []Cell
			for i, cell := range row {
				if !t.Columns[i].Bulky {
					kept = append(kept, cell)
				}
			}
			yield(kept)
		})
	}
	return slim
}
