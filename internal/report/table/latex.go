package table

import (
	"bufio"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// The file makes itself a document only if it is not \input into one.
const (
	latexOpening = `% Compile this file alone, or \input it with \usepackage{booktabs,longtable}.
\expandafter\ifx\csname @nodocument\endcsname\relax\let\wtgridend\relax\else
\documentclass{article}\usepackage[landscape,margin=15mm]{geometry}\usepackage{booktabs,longtable}
\def\wtgridend{\end{document}}\begin{document}\fi
`
	latexClosing = "\\wtgridend\n"
)

var latexSymbols = map[rune]string{
	'\\': `\textbackslash{}`, '{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	'^': `\textasciicircum{}`, '~': `\textasciitilde{}`, '<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'"': `\texttt{"}`, '`': `\textasciigrave{}`, '[': `{[}`, ']': `{]}`, '*': `{*}`, '-': `-{}`,
	'τ': `$\tau$`, 'η': `$\eta$`, 'α': `$\alpha$`, 'β': `$\beta$`, 'λ': `$\lambda$`, 'μ': `$\mu$`, 'χ': `$\chi$`, '²': `$^2$`,
	'×': `$\times$`, '…': `\dots{}`, 'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
}

var latexAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".", 0x308: `"`, 0x30a: "r", 0x30b: "H", 0x30c: "v", 0x327: "c",
}

// escapeLaTeX writes only ASCII. A character that pdflatex's default fonts lack appears as its code point.
func escapeLaTeX(text string) string {
	var out strings.Builder
	for _, c := range OneLine(text) {
		switch parts := []rune(norm.NFD.String(string(c))); {
		case c == '-' && !strings.Contains(text, "--"):
			out.WriteRune(c)
		case latexSymbols[c] != "":
			out.WriteString(latexSymbols[c])
		case c <= '~':
			out.WriteRune(c)
		case len(parts) == 2 && parts[0] <= 'z' && latexAccents[parts[1]] != "":
			fmt.Fprintf(&out, `\%s{%c}`, latexAccents[parts[1]], parts[0])
		default:
			fmt.Fprintf(&out, "{[}U+%04X{]}", c)
		}
	}
	return out.String()
}

func writeLaTeX(out *bufio.Writer, tables []Table) error {
	out.WriteString(latexOpening)
	for _, t := range tables {
		if err := writeLongTable(out, t.WithoutBulk()); err != nil {
			return err
		}
	}
	out.WriteString(latexClosing)
	return nil
}

func writeLongTable(out *bufio.Writer, t Table) error {
	var alignment string
	var headings []string
	for _, column := range t.Columns {
		alignment += map[bool]string{true: "l", false: "r"}[column.IsText]
		heading := map[string]string{"tau": "τ", "r": "R", "eta": "η"}[column.Name]
		if heading == "" {
			heading = column.Heading()
		}
		headings = append(headings, escapeLaTeX(heading))
	}
	head := "\\toprule\n" + strings.Join(headings, " & ") + " \\\\\n\\midrule\n"
	fmt.Fprintf(out, "{\\footnotesize\\setlength{\\tabcolsep}{4pt}\n\\begin{longtable}{%s}\n\\caption{%s}\\\\\n%s\\endfirsthead\n%s\\endhead\n\\bottomrule\n\\endfoot\n",
		alignment, escapeLaTeX(t.Title), head, head)
	err := t.Rows(func(row []Cell) {
		if row == nil {
			out.WriteString("\\addlinespace\n")
			return
		}
		texts := make([]string, len(row))
		for i, cell := range row {
			texts[i] = escapeLaTeX(cell.String())
			if digits, negative := strings.CutPrefix(texts[i], "-"); negative && cell.kind != textKind && cell.kind != emptyKind {
				texts[i] = "$-$" + digits
			}
			if cell.Best {
				texts[i] = `\textbf{` + texts[i] + "}"
			}
		}
		out.WriteString(strings.Join(texts, " & ") + " \\\\\n")
	})
	out.WriteString("\\end{longtable}\n")
	for _, note := range t.Notes {
		out.WriteString("\\noindent " + escapeLaTeX(note) + "\\par\n")
	}
	out.WriteString("}\n")
	return err
}
