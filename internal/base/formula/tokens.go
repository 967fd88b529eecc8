package formula

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

const (
	numberPattern = `(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?L?`
	namePattern   = `[\pL._][\pL\d._]*`
	textPattern   = `"[^"]*"|'[^']*'`
	symbolPattern = `%in%|%%|%/%|&&|\|\||[=!<>]=|\*\*|[-+*/^<>!&|(),:]`
)

var tokenForm = regexp.MustCompile(
	`^(?:(` + numberPattern + `)|(` + namePattern + `)|(` + textPattern + `)|` + symbolPattern + `)`)

type tokenKind int

// The first three are numbered as the groups of tokenForm.
const (
	symbolToken tokenKind = iota
	numberToken
	nameToken
	textToken
	endToken
)

type token struct {
	kind tokenKind
	text string
}

// otherSpellings are R's second names for some operators.
var otherSpellings = map[string]string{"&&": "&", "||": "|", "**": "^"}

func split(text string) ([]token, error) {
	var tokens []token
	for {
		text = strings.TrimSpace(text)
		if text == "" {
			return append(tokens, token{kind: endToken}), nil
		}
		groups := tokenForm.FindStringSubmatch(text)
		if groups == nil {
			return nil, unreadable(text)
		}
		next := token{text: groups[0]}
		for _, kind := range []tokenKind{numberToken, nameToken, textToken} {
			if groups[kind] != "" {
				next.kind = kind
			}
		}
		if usual, has := otherSpellings[next.text]; has {
			next.text = usual
		}
		tokens = append(tokens, next)
		text = text[len(groups[0]):]
	}
}

func unreadable(rest string) error {
	switch rest[0] {
	case '=':
		return fmt.Errorf("write == to compare, not = as in %q", spelling.Clip(rest))
	case '"', '\'':
		return fmt.Errorf("a quote is not closed: %s", spelling.Clip(rest))
	}
	return fmt.Errorf("cannot read %q", spelling.Clip(rest))
}
