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

// longTableOpening takes the columns' alignments, the caption, and the headings, which every page repeats.
const longTableOpening = `{\footnotesize\setlength{\tabcolsep}{4pt}
\begin{longtable}{%[1]s}
\caption{%[2]s}\\
\toprule
%[3]s \\
\midrule
\endfirsthead
\toprule
%[3]s \\
\midrule
\endhead
\bottomrule
\endfoot
`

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
	var alignments string
	var headings []string
	for _, column := range t.Columns {
		if column.IsText {
			alignments += "l"
		} else {
			alignments += "r"
		}
		headings = append(headings, escapeLaTeX(latexHeading(column)))
	}
	fmt.Fprintf(out, longTableOpening, alignments, escapeLaTeX(t.Title), strings.Join(headings, " & "))

	if err := t.Rows(func(row []Cell) { writeLaTeXRow(out, row) }); err != nil {
		return err
	}
	out.WriteString("\\end{longtable}\n")

	for _, note := range t.Notes {
		out.WriteString("\\noindent " + escapeLaTeX(note) + "\\par\n")
	}
	out.WriteString("}\n")
	return nil
}

// latexHeading writes a class's parameters as papers do.
func latexHeading(column Column) string {
	switch column.Name {
	case "tau":
		return "τ"
	case "r":
		return "R"
	case "eta":
		return "η"
	default:
		return column.Heading()
	}
}

func writeLaTeXRow(out *bufio.Writer, row []Cell) {
	if row == nil {
		out.WriteString("\\addlinespace\n")
		return
	}
	texts := make([]string, len(row))
	for i, cell := range row {
		texts[i] = latexCell(cell)
	}
	out.WriteString(strings.Join(texts, " & ") + " \\\\\n")
}

func latexCell(cell Cell) string {
	text := escapeLaTeX(cell.String())
	if digits, negative := strings.CutPrefix(text, "-"); negative && cell.isNumber() {
		text = "$-$" + digits
	}
	if cell.Best {
		text = `\textbf{` + text + "}"
	}
	return text
}

var latexSymbols = map[rune]string{
	// LaTeX's own syntax.
	'\\': `\textbackslash{}`, '^': `\textasciicircum{}`, '~': `\textasciitilde{}`,
	'{': `\{`, '}': `\}`, '$': `\$`, '&': `\&`, '#': `\#`, '%': `\%`, '_': `\_`,
	// What the default fonts show as something else, or join with a neighbour.
	'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`,
	'"': `\texttt{"}`, '`': `\textasciigrave{}`, '-': `-{}`,
	// What the \\ of the row before would take as its argument.
	'[': `{[}`, ']': `{]}`, '*': `{*}`,
	// Beyond ASCII.
	'τ': `$\tau$`, 'η': `$\eta$`, 'α': `$\alpha$`, 'β': `$\beta$`, 'λ': `$\lambda$`, 'μ': `$\mu$`, 'χ': `$\chi$`,
	'²': `$^2$`, '×': `$\times$`, '…': `\dots{}`,
	'ß': `\ss{}`, 'ø': `\o{}`, 'Ø': `\O{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'ł': `\l{}`, 'Ł': `\L{}`,
}

// latexAccents has the command for each of Unicode's combining marks.
var latexAccents = map[rune]string{
	0x300: "`", // grave
	0x301: "'", // acute
	0x302: "^", // circumflex
	0x303: "~", // tilde
	0x304: "=", // macron
	0x306: "u", // breve
	0x307: ".", // dot
	0x308: `"`, // diaeresis
	0x30a: "r", // ring
	0x30b: "H", // double acute
	0x30c: "v", // caron
	0x327: "c", // cedilla
}

// escapeLaTeX writes only ASCII. A character that pdflatex's default fonts lack appears as its code point.
func escapeLaTeX(text string) string {
	hyphensWouldJoin := strings.Contains(text, "--")
	var out strings.Builder
	for _, c := range OneLine(text) {
		switch {
		case c == '-' && !hyphensWouldJoin:
			out.WriteRune(c)
		case latexSymbols[c] != "":
			out.WriteString(latexSymbols[c])
		case c <= '~':
			out.WriteRune(c)
		default:
			out.WriteString(accentedOrCodePoint(c))
		}
	}
	return out.String()
}

func accentedOrCodePoint(c rune) string {
	if parts := []rune(norm.NFD.String(string(c))); len(parts) == 2 {
		letter, mark := parts[0], parts[1]
		if accent, ok := latexAccents[mark]; ok && letter <= 'z' {
			return fmt.Sprintf(`\%s{%c}`, accent, letter)
		}
	}
	return fmt.Sprintf("{[}U+%04X{]}", c)
}
