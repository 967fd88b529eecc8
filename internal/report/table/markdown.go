package table

import (
	"bufio"
	"fmt"
	"regexp"
	"strings"
)

var markdownSpecials = strings.NewReplacer(
	`\`, `\\`,
	"|", `\|`,
	"*", `\*`,
	"`", "\\`",
	"[", `\[`,
	"]", `\]`,
	"~", `\~`,
	"$", `\$`,
	"#", `\#`,
	"&", "&amp;",
	"<", "&lt;",
	">", "&gt;",
)

// looseUnderscores leaves out those between letters or digits, which mean nothing to Markdown.
var looseUnderscores = regexp.MustCompile(`(^|[^\pL\pN_])_+|_+($|[^\pL\pN_])`)

func escapeMarkdown(text string) string {
	text = markdownSpecials.Replace(OneLine(text))
	if !strings.Contains(text, "_") {
		return text
	}
	return looseUnderscores.ReplaceAllStringFunc(text, func(match string) string {
		return strings.ReplaceAll(match, "_", `\_`)
	})
}

func writeMarkdown(out *bufio.Writer, t Table) error {
	if t.Title != "" {
		fmt.Fprintf(out, "### %s\n\n", escapeMarkdown(t.Title))
	}
	writeMarkdownHeader(out, t.Columns)
	if err := t.Rows(func(row []Cell) { writeMarkdownRow(out, row) }); err != nil {
		return err
	}
	for _, note := range t.Notes {
		fmt.Fprintf(out, "\n%s\n", escapeMarkdown(note))
	}
	return nil
}

func writeMarkdownHeader(out *bufio.Writer, columns []Column) {
	header, rule := "|", "|"
	for _, column := range columns {
		header += " " + escapeMarkdown(column.Name) + " |"
		if column.IsText {
			rule += "---|"
		} else {
			rule += "--:|"
		}
	}
	fmt.Fprintf(out, "%s\n%s\n", header, rule)
}

func writeMarkdownRow(out *bufio.Writer, row []Cell) {
	if row == nil {
		return // an empty line would end the table
	}
	for _, cell := range row {
		text := escapeMarkdown(cell.String())
		if cell.Best {
			text = "**" + text + "**"
		}
		out.WriteString("| " + text + escapeMarkdown(cell.Mark) + " ")
	}
	out.WriteString("|\n")
}
