package format

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
)

// jsonValue is a valid piece of JSON, the line it starts on, and its key if it has one.
// The zero value stands for one that is absent.
type jsonValue struct {
	key  string
	text string
	at   textfile.Place
}

// commentLine cannot match within a string, since a string holds no line end.
var commentLine = regexp.MustCompile(`(?m)^[ \t]*(//|#).*$`)

// parseJSON returns a file's outer value. Whole lines may be comments.
func parseJSON(file source) (jsonValue, error) {
	text := file.text
	if strings.Contains(text, "//") || strings.Contains(text, "#") {
		text = commentLine.ReplaceAllString(text, "")
	}

	trimmed := strings.TrimLeft(text, " \t\n")
	if json.Valid([]byte(trimmed)) {
		line := textfile.LineAt(text, len(text)-len(trimmed))
		return jsonValue{text: trimmed, at: file.at(line)}, nil
	}

	// Unlike Valid, Unmarshal says what is wrong and where.
	err := json.Unmarshal([]byte(text), new(json.RawMessage))
	line := 0
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line = textfile.LineAt(text, int(syntax.Offset)-1)
	}
	return jsonValue{}, file.at(line).Wrap(fmt.Errorf("invalid JSON: %w", err))
}

func (v jsonValue) isAbsent() bool { return v.text == "" }
func (v jsonValue) isNull() bool   { return v.text == "null" }
func (v jsonValue) isString() bool { return strings.HasPrefix(v.text, `"`) }
func (v jsonValue) isObject() bool { return strings.HasPrefix(v.text, "{") }
func (v jsonValue) isList() bool   { return strings.HasPrefix(v.text, "[") }

func (v jsonValue) isScalar() bool { return !v.isList() && !v.isObject() }

// inside returns what follows a list's or an object's bracket.
func (v jsonValue) inside() string { return strings.TrimSpace(v.text[1:]) }

func (v jsonValue) isEmpty() bool { return !v.isScalar() && len(v.inside()) == 1 }

var opensDeep = regexp.MustCompile(`^(\[\s*|\{\s*"(?:[^"\\]|\\.)*"\s*:\s*)[\[{]`)

// isDeep reports whether the first member is a list or an object.
func (v jsonValue) isDeep() bool { return opensDeep.MatchString(v.text) }

// cell returns the value as a table's cell would hold it.
func (v jsonValue) cell(s *settings) cell.Cell {
	if !v.isString() && !v.isNull() {
		return cell.Cell{Text: v.text, Kind: cell.Stored}
	}
	var text string
	_ = json.Unmarshal([]byte(v.text), &text) // the text is valid
	return cell.Cell{Text: tidy(text), Mark: s.markOr('.')}
}

func (v jsonValue) repeatedKeyError() error {
	return v.at.Wrap(fmt.Errorf("key %q is given twice", spelling.Clip(v.key)))
}

// members splits an object or a list.
func (v jsonValue) members() ([]jsonValue, error) {
	if !v.isObject() && !v.isList() {
		return nil, v.at.Wrap(fmt.Errorf("expected a list or an object, found %s", spelling.Clip(v.text)))
	}
	decoder := json.NewDecoder(strings.NewReader(v.text))
	if _, err := decoder.Token(); err != nil { // the opening bracket
		return nil, v.at.Wrap(err)
	}

	var members []jsonValue
	seen := map[string]bool{}
	// at is the place of the byte at atOffset, so that each line end is counted once.
	at := v.at
	atOffset := 0
	for decoder.More() {
		var key string
		if v.isObject() {
			token, _ := decoder.Token() // the text is valid, so this is a string
			key = fmt.Sprint(token)
		}
		var raw json.RawMessage
		if err := decoder.Decode(&raw); err != nil {
			return nil, v.at.Wrap(err)
		}

		end := int(decoder.InputOffset())
		start := end - len(raw)
		at.Line += strings.Count(v.text[atOffset:start], "\n")
		atOffset = start

		member := jsonValue{key: key, text: v.text[start:end], at: at}
		if v.isObject() && seen[key] {
			return nil, member.repeatedKeyError()
		}
		seen[key] = true
		members = append(members, member)
	}
	return members, nil
}
