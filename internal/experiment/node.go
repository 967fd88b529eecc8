package experiment

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/internal/base/decimal"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

// document reads typed values out of YAML. It keeps the first error, and
// returns zero values after it, so that callers need check only once.
type document struct {
	file string
	err  error
	// visited bounds what aliases can multiply a small file into.
	visited int
}

const maxNodes = 2_000_000

// node is a value and the key it stands under. The zero yaml is an absent one.
type node struct {
	doc  *document
	yaml *yaml.Node
	key  string
	line int
}

var yamlError = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)

func parseYAML(file, text string) node {
	doc := &document{file: file}
	var root, second yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	err := decoder.Decode(&root)
	if err == nil {
		if err = decoder.Decode(&second); err == nil && second.Content[0].Tag != "!!null" {
			err = fmt.Errorf("yaml: line %d: a second document starts here; a file holds one experiment", second.Line)
		}
	}
	top := node{doc: doc, key: "the experiment"}
	if err != nil && !errors.Is(err, io.EOF) {
		cause := err.Error()
		if parts := yamlError.FindStringSubmatch(cause); parts != nil {
			top.line, _ = strconv.Atoi(parts[1])
			top.line, cause = max(1, top.line), parts[2]
		}
		if strings.Contains(cause, "cannot start any token") || strings.Contains(cause, "tab character") {
			cause += "; indent with spaces, not tabs, and quote text that starts with a symbol"
		}
		top.fail(errors.New("invalid YAML: " + cause))
	}
	if len(root.Content) == 0 {
		return top
	}
	return top.child(top.key, root.Content[0])
}

func (n node) child(key string, value *yaml.Node) node {
	c := node{doc: n.doc, yaml: value, key: key, line: value.Line}
	if value.Kind == yaml.AliasNode {
		c.yaml = value.Alias
	}
	if n.doc.visited++; n.doc.visited > maxNodes {
		c.fail(errors.New("the file's aliases expand too far"))
	}
	if c.yaml.Tag == "!!null" || n.doc.err != nil {
		c.yaml = nil
	}
	return c
}

func (n node) at() textfile.Place { return textfile.Place{File: n.doc.file, Line: n.line} }
func (n node) present() bool      { return n.yaml != nil }
func (n node) isList() bool       { return n.present() && n.yaml.Kind == yaml.SequenceNode }
func (n node) isMapping() bool    { return n.present() && n.yaml.Kind == yaml.MappingNode }

// fail records cause, if it is not nil, at the node's line.
func (n node) fail(cause error) {
	if n.doc.err == nil {
		n.doc.err = n.at().Wrap(cause)
	}
}

func (n node) expected(what string) {
	found := "nothing"
	switch {
	case n.isList():
		found = "a list"
	case n.isMapping():
		found = "keys and values"
	case n.present():
		found = strconv.Quote(spelling.Clip(n.yaml.Value))
	}
	n.fail(fmt.Errorf("%s must be %s, not %s", n.key, what, found))
}

// items returns a list's values; a single value counts as a list of one.
func (n node) items() (items []node) {
	if !n.isList() {
		if n.present() {
			return []node{n}
		}
		return nil
	}
	if len(n.yaml.Content) == 0 {
		n.fail(fmt.Errorf("the list of %s is empty", n.key))
	}
	for _, value := range n.yaml.Content {
		items = append(items, n.child(n.key, value))
	}
	return items
}

// pairs returns a mapping's values in order, with those that it merges in.
func (n node) pairs() (pairs []node) {
	if n.present() && !n.isMapping() {
		n.expected("keys and values, as in {key: value}")
	}
	var merged []node
	for i := 0; n.isMapping() && i < len(n.yaml.Content) && n.doc.err == nil; i += 2 {
		key := n.yaml.Content[i]
		value := n.child(strings.TrimSpace(key.Value), n.yaml.Content[i+1])
		value.line = key.Line
		if key.Tag == "!!merge" {
			n.doc.visited += maxNodes / 1000 // a mapping can merge itself
			for _, source := range value.items() {
				merged = append(merged, source.pairs()...)
			}
			continue
		}
		if slices.ContainsFunc(pairs, value.sameKey) {
			value.fail(fmt.Errorf("key %q is given twice", spelling.Clip(value.key)))
		}
		if pairs = append(pairs, value); len(pairs) > maxKeys {
			value.fail(fmt.Errorf("there are more than %d keys here", maxKeys))
		}
	}
	for _, value := range merged {
		if !slices.ContainsFunc(pairs, value.sameKey) {
			pairs = append(pairs, value)
		}
	}
	return pairs
}

const maxKeys = 200

var keySeparators = strings.NewReplacer("-", "_", " ", "_")

func foldKey(key string) string        { return keySeparators.Replace(strings.ToLower(key)) }
func (n node) sameKey(other node) bool { return foldKey(n.key) == foldKey(other.key) }

// fields returns a value, perhaps absent, for each valid key of a mapping that has no others.
func (n node) fields(valid ...string) map[string]node {
	fields := map[string]node{}
	for _, key := range valid {
		fields[key] = node{doc: n.doc, key: key, line: n.line}
	}
	for _, value := range n.pairs() {
		index := slices.IndexFunc(valid, func(key string) bool {
			return strings.ReplaceAll(key, "_", "") == strings.ReplaceAll(foldKey(value.key), "_", "")
		})
		switch {
		case index < 0:
			value.fail(spelling.Unknown("key", value.key, valid))
		case !value.present():
			value.fail(fmt.Errorf("%s is empty: give it a value, or remove it", value.key))
		default:
			value.key = valid[index]
			fields[value.key] = value
		}
	}
	return fields
}

// text returns a scalar, or "" if the node is absent.
func (n node) text() string {
	if n.isList() || n.isMapping() {
		n.expected("a single value")
	}
	if !n.present() {
		return ""
	}
	return strings.TrimSpace(n.yaml.Value)
}

func (n node) integer(low, high int64) int64 {
	value, err := decimal.Parse(strings.ReplaceAll(n.text(), "_", ""))
	if err != nil || value.Places > 0 || value.Units < low || value.Units > high {
		n.expected(fmt.Sprintf("a whole number from %d to %d", low, high))
		return low
	}
	return value.Units
}

func (n node) number() float64 {
	value, err := decimal.Parse(n.text())
	if err != nil {
		n.expected("a number")
	}
	return value.Float()
}

func (n node) numbers() (values []float64) {
	for _, item := range n.items() {
		if slices.Contains(values, item.number()) || len(values) == 1000 {
			item.fail(fmt.Errorf("%s lists %s twice, or more than 1000 values", n.key, item.text()))
			break
		}
		values = append(values, item.number())
	}
	return values
}

func (n node) flag() bool {
	switch strings.ToLower(n.text()) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off", "":
	default:
		n.expected("true or false")
	}
	return false
}

var longUnits = strings.NewReplacer(" ", "", "seconds", "s", "second", "s", "secs", "s", "sec", "s",
	"minutes", "m", "minute", "m", "mins", "m", "min", "m", "hours", "h", "hour", "h")

func (n node) duration() time.Duration {
	value, err := time.ParseDuration(longUnits.Replace(strings.ToLower(n.text())))
	if err != nil || value <= 0 {
		n.expected("a time above 0 with its unit, such as 500ms, 10s or 2m")
	}
	return value
}

var rangeForm = regexp.MustCompile(`^(\d+)\s*(?:-|\.\.)\s*(\d+)$`)

// integers reads numbers and ranges such as 41-120, at most limit in all.
func (n node) integers(low, high int64, limit int) (values []int64) {
	for _, item := range n.items() {
		bound := func(text string) int64 {
			return item.child(n.key, &yaml.Node{Value: text, Line: item.line}).integer(low, high)
		}
		ends := rangeForm.FindStringSubmatch(item.text())
		if ends == nil {
			ends = []string{"", item.text(), item.text()}
		}
		first, last := bound(ends[1]), bound(ends[2])
		if last < first || last-first >= int64(limit-len(values)) {
			item.fail(fmt.Errorf("%s must run upwards, and list at most %d values", n.key, limit))
			break
		}
		for offset := range last - first + 1 {
			values = append(values, first+offset)
		}
	}
	return values
}
