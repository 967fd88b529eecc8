package table

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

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
	'²': `$^2$`, '×': `$\times$`, '…': `\dots{}`, '†': `$\dagger$`, '‡': `$\ddagger$`,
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
