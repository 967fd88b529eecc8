package format

import (
	"encoding/csv"
	"io"
	"iter"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/wtgrid/wtgrid/internal/base/csvtext"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/format/internal/workbook"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// outputTable is a table for a CSV or XLSX file. Each row is a label and then numbers.
type outputTable struct {
	header []string
	// rows are made one at a time, which keeps a large matrix out of memory.
	rows iter.Seq[[]string]
}

func tableOfJobs(in *problem.Instance) outputTable {
	jobs := spellJobs(in)
	rows := func(yield func([]string) bool) {
		for job := range in.Size() {
			cells := []string{in.JobName(job), jobs.processing[job], jobs.weights[job], jobs.due[job]}
			if in.HasReleases() {
				cells = append(cells, jobs.release[job])
			}
			if !yield(cells) {
				return
			}
		}
	}
	header := []string{"job", "processing", "weight", "due"}
	if in.HasReleases() {
		header = append(header, "release")
	}
	return outputTable{header: header, rows: rows}
}

func tableOfSetups(in *problem.Instance) outputTable {
	names := make([]string, in.Size())
	for job := range names {
		names[job] = in.JobName(job)
	}

	rows := func(yield func([]string) bool) {
		origins := append([]string{firstUnused(heading.StartWords, names)}, names...)
		for i, origin := range origins {
			if !yield(append([]string{origin}, spellSetupsAfter(in, problem.Start+i)...)) {
				return
			}
		}
	}
	return outputTable{header: append([]string{firstUnused(heading.CornerWords, names)}, names...), rows: rows}
}

// firstUnused returns the first of some words that could not be taken for a job's name, or else nothing.
func firstUnused(words, names []string) string {
	for _, word := range words {
		if !slices.ContainsFunc(names, func(name string) bool { return heading.Fold(name) == heading.Fold(word) }) {
			return word
		}
	}
	return ""
}

func writeCSV(w io.Writer, in *problem.Instance) error {
	out := csv.NewWriter(w)
	writeCSVTable(out, tableOfJobs(in))
	if in.HasSetups() {
		_ = out.Write(nil) // a blank line
		writeCSVTable(out, tableOfSetups(in))
	}
	out.Flush()
	return out.Error()
}

// writeCSVTable leaves errors to out.Error.
func writeCSVTable(out *csv.Writer, table outputTable) {
	for i, title := range table.header {
		table.header[i] = csvtext.Defuse(title)
	}
	_ = out.Write(table.header)

	for cells := range table.rows {
		cells[0] = csvtext.Defuse(cells[0])
		_ = out.Write(cells)
	}
}

func writeXLSX(w io.Writer, in *problem.Instance) error {
	book := excelize.NewFile()
	defer book.Close()
	if err := book.SetSheetName(book.GetSheetName(0), "jobs"); err != nil {
		return err
	}

	if err := writeSheet(book, "jobs", tableOfJobs(in)); err != nil {
		return err
	}
	if in.HasSetups() {
		if err := writeSheet(book, "setups", tableOfSetups(in)); err != nil {
			return err
		}
	}
	return book.Write(w)
}

func writeSheet(book *excelize.File, name string, table outputTable) error {
	if _, err := book.NewSheet(name); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}

	if err := stream.SetRow("A1", sheetValues(table.header, len(table.header))); err != nil {
		return err
	}
	line := 1
	for cells := range table.rows {
		line++
		if err := stream.SetRow("A"+strconv.Itoa(line), sheetValues(cells, 1)); err != nil {
			return err
		}
	}
	return stream.Flush()
}

// sheetValues returns cells as the library takes them: the first few, which are
// labels, as text, and the rest as numbers where a double holds them exactly.
func sheetValues(cells []string, labels int) []any {
	values := make([]any, len(cells))
	for column, cell := range cells {
		number, err := strconv.ParseFloat(cell, 64)
		if column >= labels && err == nil && len(cell) <= workbook.Digits {
			values[column] = number
		} else {
			values[column] = cell
		}
	}
	return values
}
