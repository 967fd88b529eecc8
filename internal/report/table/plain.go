package table

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"

	"github.com/rivo/uniseg"
)

func width(text string) int {
	if strings.IndexFunc(text, func(c rune) bool { return c > '~' }) < 0 {
		return len(text)
	}
	return uniseg.StringWidth(text)
}

// writePlain reads the rows twice: for the widths, and to write them.
func writePlain(out *bufio.Writer, t Table) error {
	const widest = 60
	widths, header := make([]int, len(t.Columns)), make([]Cell, len(t.Columns))
	for i, column := range t.Columns {
		widths[i], header[i] = len(column.Name), Text(column.Name)
	}
	if err := t.Rows(func(row []Cell) {
		for i, cell := range row {
			widths[i] = max(widths[i], min(widest, width(cell.String())))
		}
	}); err != nil {
		return err
	}
	writeRow := func(row []Cell) {
		var line strings.Builder
		for i, cell := range row {
			text := cell.String()
			if padding := strings.Repeat(" ", max(0, widths[i]-width(text))); t.Columns[i].IsText {
				line.WriteString(text + padding + "  ")
			} else {
				line.WriteString(padding + text + "  ")
			}
		}
		out.WriteString(strings.TrimRight(line.String(), " ") + "\n")
	}
	if t.Title != "" {
		fmt.Fprintf(out, "%s\n\n", OneLine(t.Title))
	}
	writeRow(header)
	err := t.Rows(writeRow)
	if len(t.Notes) > 0 {
		out.WriteByte('\n')
	}
	for _, note := range t.Notes {
		out.WriteString(OneLine(note) + "\n")
	}
	return err
}

var (
	markdownSpecials = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "`", "\\`", "[", `\[`, "]", `\]`, "~", `\~`, "$", `\$`, "#", `\#`,
		"&", "&amp;", "<", "&lt;", ">", "&gt;")
	// An underscore between letters or digits means nothing to Markdown.
	looseUnderscores = regexp.MustCompile(`(^|[^\pL\pN_])_+|_+($|[^\pL\pN_])`)
)

func escapeMarkdown(text string) string {
	text = markdownSpecials.Replace(OneLine(text))
	if !strings.Contains(text, "_") {
		return text
	}
	return looseUnderscores.ReplaceAllStringFunc(text, func(match string) string { return strings.ReplaceAll(match, "_", `\_`) })
}

func writeMarkdown(out *bufio.Writer, t Table) error {
	if t.Title != "" {
		fmt.Fprintf(out, "### %s\n\n", escapeMarkdown(t.Title))
	}
	header, rule := "|", "|"
	for _, column := range t.Columns {
		if header += " " + column.Name + " |"; column.IsText {
			rule += "---|"
		} else {
			rule += "--:|"
		}
	}
	fmt.Fprintf(out, "%s\n%s\n", header, rule)
	err := t.Rows(func(row []Cell) {
		for _, cell := range row {
			if text := escapeMarkdown(cell.String()); cell.Best {
				out.WriteString("| **" + text + "** ")
			} else {
				out.WriteString("| " + text + " ")
			}
		}
		if row != nil {
			out.WriteString("|\n")
		}
	})
	for _, note := range t.Notes {
		fmt.Fprintf(out, "\n%s\n", escapeMarkdown(note))
	}
	return err
}
