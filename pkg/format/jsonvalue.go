package format

import (
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

const maxJSONKeys = 100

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

// scalar returns the value as a table's cell would hold it.
func (v jsonValue) scalar() string {
	if !v.isString() && !v.isNull() {
		return v.text
	}
	var text string
	if err := json.Unmarshal([]byte(v.text), &text); err != nil {
		return v.text
	}
	return tidy(text)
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

// asTable returns a list of objects as a table with a column for each key.
func (v jsonValue) asTable() (header row, rows []row, err error) {
	items, err := v.members()
	if err != nil {
		return row{}, nil, err
	}

	table := objectTable{header: row{at: v.at}, columns: map[string]int{}}
	for _, item := range items {
		if !v.isList() || !item.isObject() {
			return row{}, nil, item.at.Wrap(fmt.Errorf("%s must be a list of objects", v.key))
		}
		r, err := table.rowOf(item)
		if err != nil {
			return row{}, nil, err
		}
		rows = append(rows, r)
	}
	return table.header, rows, nil
}

// objectTable turns objects into rows. Its header grows with each new key.
type objectTable struct {
	header row
	// columns maps folded keys to their place in the header.
	columns map[string]int
}

func (t *objectTable) rowOf(object jsonValue) (row, error) {
	members, err := object.members()
	if err != nil {
		return row{}, err
	}

	r := row{at: object.at, decimalMark: "."}
	for _, member := range members {
		column, err := t.columnOf(member.key)
		if err != nil {
			return row{}, member.at.Wrap(err)
		}
		if r.cell(column) != "" {
			return row{}, member.repeatedKeyError()
		}
		r.setCell(column, member.scalar())
	}
	return r, nil
}

func (t *objectTable) columnOf(key string) (int, error) {
	if column, ok := t.columns[fold(key)]; ok {
		return column, nil
	}

	column := len(t.columns)
	if column == maxJSONKeys {
		return 0, fmt.Errorf("the objects have more than %d different keys", maxJSONKeys)
	}
	t.columns[fold(key)] = column
	t.header.cells = append(t.header.cells, key)
	return column, nil
}
