package table

import (
	"bufio"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Format names a way to write tables.
type Format string

// The formats.
const (
	Plain    Format = "text"
	CSV      Format = "csv"
	JSON     Format = "json"
	Markdown Format = "md"
	LaTeX    Format = "latex"
	XLSX     Format = "xlsx"
)

// Formats lists the formats' names.
var Formats = []string{string(Plain), string(CSV), string(JSON), string(Markdown), string(LaTeX), string(XLSX)}

// ChooseFormat returns the format of a name, or if that is empty, the one that a file's extension suggests.
func ChooseFormat(name, path string) (Format, error) {
	if name == "" {
		return formatByExtension(path), nil
	}
	if !slices.Contains(Formats, name) {
		return "", spelling.Unknown("format", name, Formats)
	}
	return Format(name), nil
}

func formatByExtension(path string) Format {
	extension := strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), ".")
	switch {
	case extension == "tex":
		return LaTeX
	case slices.Contains(Formats, extension):
		return Format(extension)
	default:
		return Plain
	}
}

// ForPeople reports whether a format has titles and rounds numbers.
func (f Format) ForPeople() bool { return f == Plain || f == Markdown || f == LaTeX }

// HasNotes reports whether a format has a place for a table's notes.
func (f Format) HasNotes() bool { return f != CSV && f != JSON }

// Write writes tables. JSON gives a list of rows for one table, and for several an object of such lists.
func Write(w io.Writer, format Format, tables ...Table) error {
	// The buffer keeps its first error for Flush, so the formats need not check each write.
	out := bufio.NewWriterSize(w, 1<<16)
	if err := format.write(out, tables); err != nil {
		return err
	}
	return out.Flush()
}

func (f Format) write(out *bufio.Writer, tables []Table) error {
	switch f {
	case Plain:
		return writeEach(out, tables, writePlain)
	case CSV:
		return writeEach(out, tables, writeCSV)
	case Markdown:
		return writeEach(out, tables, writeMarkdown)
	case JSON:
		return writeJSON(out, tables)
	case LaTeX:
		return writeLaTeX(out, tables)
	case XLSX:
		return writeXLSX(out, tables)
	default:
		return spelling.Unknown("format", string(f), Formats)
	}
}

// writeEach puts an empty line between tables.
func writeEach(out *bufio.Writer, tables []Table, write func(*bufio.Writer, Table) error) error {
	for i, t := range tables {
		if i > 0 {
			out.WriteByte('\n')
		}
		if err := write(out, t); err != nil {
			return err
		}
	}
	return nil
}
