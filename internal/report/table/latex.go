package table

import (
	"bufio"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// The file makes itself a document only if it is not \input into one.
const (
	latexOpening = `% Compile this file alone, or \input it with \usepackage{booktabs,longtable,graphicx}.
\expandafter\ifx\csname @nodocument\endcsname\relax\let\wtgridend\relax\else
\documentclass{article}\usepackage[landscape,margin=15mm]{geometry}\usepackage{booktabs,longtable,graphicx}
\def\wtgridend{\end{document}}\begin{document}\fi
% \wtgridfit shrinks a table that is wider than the text, if graphicx is loaded.
\providecommand{\wtgridfit}[1]{\sbox0{#1}\ifdim\wd0>\linewidth\ifdefined\resizebox
\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi\else\usebox0\fi}%
`
	latexClosing = "\\wtgridend\n"
)

// A table goes into floats of at most rowsPerFloat rows, unless it would need too many.
const rowsPerFloat, mostFloats = 42, 6

// floatForm takes the environment, the caption and label, the columns' alignments, the headings, rows and notes.
const floatForm = `\begin{%[1]s}[tp]
\centering
%[2]s
\smallskip\footnotesize\setlength{\tabcolsep}{4pt}
\wtgridfit{\begin{tabular}{%[3]s}
\toprule
%[4]s \\
\midrule
%[5]s\bottomrule
\end{tabular}}
%[6]s\end{%[1]s}%%
`

// longTableOpening takes the caption and label, the alignments, and the headings, which every page
// repeats. Such a table cannot stand in a column, so a page with two turns to one for it.
const (
	longTableOpening = `\expandafter\ifx\csname if@twocolumn\expandafter\endcsname\csname iftrue\endcsname
\onecolumn\let\wtgridcolumns\twocolumn\else\let\wtgridcolumns\relax\fi
{\footnotesize\setlength{\tabcolsep}{4pt}
\begin{longtable}{%[2]s}
%[1]s\\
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
	longTableClosing = "\\end{longtable}\n%s}\\wtgridcolumns\n"
)

func writeLaTeX(out *bufio.Writer, tables []Table) error {
	out.WriteString(latexOpening)
	for _, t := range tables {
		if err := writeLaTeXTable(out, t.WithoutBulk()); err != nil {
			return err
		}
	}
	out.WriteString(latexClosing)
	return nil
}

func writeLaTeXTable(out *bufio.Writer, t Table) error {
	var rows [][]Cell
	err := t.Rows(func(row []Cell) {
		if len(rows) <= rowsPerFloat*mostFloats {
			rows = append(rows, row)
		}
	})
	if err != nil {
		return err
	}
	if len(rows) <= rowsPerFloat*mostFloats {
		writeFloats(out, t, rows)
		return nil
	}

	fmt.Fprintf(out, longTableOpening, latexCaption(t), latexAlignments(t), latexHeadings(t))
	err = t.Rows(func(row []Cell) { out.WriteString(latexRow(row)) })
	fmt.Fprintf(out, longTableClosing, latexNotes(t))
	return err
}

func writeFloats(out *bufio.Writer, t Table, rows [][]Cell) {
	environment := "table"
	if !fitsAColumn(t, rows) {
		environment = "table*"
	}
	floats := max(1, (len(rows)+rowsPerFloat-1)/rowsPerFloat)
	for i := range floats {
		var body strings.Builder
		for _, row := range rows[i*len(rows)/floats : (i+1)*len(rows)/floats] {
			body.WriteString(latexRow(row))
		}
		caption, notes := latexCaption(t), ""
		if i > 0 {
			caption = `\addtocounter{table}{-1}\caption[]{(continued)}`
		}
		if i == floats-1 && len(t.Notes) > 0 {
			notes = "\\par\\smallskip\\raggedright\n" + latexNotes(t)
		}
		fmt.Fprintf(out, floatForm, environment, caption, latexAlignments(t), latexHeadings(t), body.String(), notes)
	}
}

// fitsAColumn guesses whether a table is narrow enough for a page with two.
func fitsAColumn(t Table, rows [][]Cell) bool {
	const pointsPerColumn, pointsPerLetter, padding = 235, 4.4, 8
	points := 0.0
	for i, column := range t.Columns {
		letters := len(slices.MaxFunc(headingLines(column), func(a, b string) int { return len(a) - len(b) }))
		for _, row := range rows {
			if row != nil {
				letters = max(letters, len(row[i].String()))
			}
		}
		points += pointsPerLetter*float64(letters) + padding
	}
	return points <= pointsPerColumn
}

var unfitForLabels = regexp.MustCompile(`[^A-Za-z0-9.]+`)

func latexCaption(t Table) string {
	label := unfitForLabels.ReplaceAllString(cmp.Or(t.Label, t.Name), "-")
	return fmt.Sprintf(`\caption{%s}\label{tab:%s}`, escapeLaTeX(cmp.Or(t.Caption, t.Title)), label)
}

func latexAlignments(t Table) (alignments string) {
	for _, column := range t.Columns {
		if column.IsText {
			alignments += "l"
		} else {
			alignments += "r"
		}
	}
	return alignments
}

func latexHeadings(t Table) string {
	var headings []string
	for _, column := range t.Columns {
		lines := headingLines(column)
		for i, line := range lines {
			lines[i] = escapeLaTeX(line)
		}
		heading := lines[0]
		if len(lines) > 1 {
			heading = `\begin{tabular}[b]{@{}` + latexAlignments(Table{Columns: []Column{column}}) + `@{}}` +
				strings.Join(lines, `\\`) + `\end{tabular}`
		}
		headings = append(headings, heading)
	}
	return strings.Join(headings, " & ")
}

var (
	// paperHeadings write a class's parameters as papers do.
	paperHeadings = map[string]string{"tau": "τ", "r": "R", "eta": "η", "cpu_seconds": "CPU (s)", "a12": "A12"}
	// headingBreaks split a variant's name before each of its settings.
	headingBreaks = strings.NewReplacer("(", "\n(", ",", ",\n")
)

// headingLines breaks a long heading, so that it does not widen its column.
func headingLines(column Column) []string {
	const short = 9
	heading := column.Heading()
	switch {
	case !column.IsUsers && paperHeadings[column.Name] != "":
		return []string{paperHeadings[column.Name]}
	case len(heading) <= short:
		return []string{heading}
	case column.IsUsers:
		return strings.Split(headingBreaks.Replace(heading), "\n")
	}
	return strings.SplitN(heading, " ", 2)
}

func latexNotes(t Table) (notes string) {
	for _, note := range t.Notes {
		notes += "\\noindent " + escapeLaTeX(note) + "\\par\n"
	}
	return notes
}

func latexRow(row []Cell) string {
	if row == nil {
		return "\\addlinespace\n"
	}
	texts := make([]string, len(row))
	for i, cell := range row {
		texts[i] = latexCell(cell)
	}
	return strings.Join(texts, " & ") + " \\\\\n"
}

func latexCell(cell Cell) string {
	text := escapeLaTeX(cell.String())
	if digits, negative := strings.CutPrefix(text, "-"); negative && cell.isNumber() {
		text = "$-$" + digits
	}
	if cell.Best {
		text = `\textbf{` + text + "}"
	}
	if cell.Mark != "" {
		text += `\rlap{\textsuperscript{` + escapeLaTeX(cell.Mark) + "}}"
	}
	return text
}
