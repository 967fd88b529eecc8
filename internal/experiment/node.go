package experiment

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
)

const (
	// maxNodes bounds what aliases can multiply a small file into.
	maxNodes = 2_000_000
	// nodesPerMerge is what a merge counts as. A mapping can merge itself, and this bounds the depth.
	nodesPerMerge = maxNodes / 1000
	maxKeys       = 200
)

// document reads typed values out of YAML. It keeps the first error, and
// returns zero values after it, so that callers need check only once.
type document struct {
	file string
	err  error
	// visited counts towards maxNodes.
	visited int
}

// node is a value and the key it stands under. The zero yaml is an absent one.
type node struct {
	doc  *document
	yaml *yaml.Node
	key  string
	line int
}

func parseYAML(file, text string) node {
	top := node{doc: &document{file: file}, key: "the experiment"}
	root, err := decodeOnlyDocument(text)
	if err != nil {
		line, cause := explainYAMLError(err)
		top.line = line
		top.fail(errors.New("invalid YAML: " + cause))
		return top
	}
	if len(root.Content) == 0 {
		return top
	}
	return top.child(top.key, root.Content[0])
}

// decodeOnlyDocument returns a node without content for an empty text.
func decodeOnlyDocument(text string) (*yaml.Node, error) {
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var first, second yaml.Node
	for _, document := range []*yaml.Node{&first, &second} {
		err := decoder.Decode(document)
		if errors.Is(err, io.EOF) {
			return &first, nil
		}
		if err != nil {
			return nil, err
		}
	}

	// A file may end in "---".
	if second.Content[0].Tag == "!!null" {
		return &first, nil
	}
	return nil, fmt.Errorf("yaml: line %d: a second document starts here; a file holds one experiment", second.Line)
}

var yamlErrorForm = regexp.MustCompile(`^yaml: (?:line (\d+): )?(.*)`)

// explainYAMLError takes apart an error of the library's, and adds advice where it is obscure.
func explainYAMLError(err error) (line int, cause string) {
	cause = err.Error()
	if parts := yamlErrorForm.FindStringSubmatch(cause); parts != nil {
		digits, rest := parts[1], parts[2]
		stated, _ := strconv.Atoi(digits) // the library leaves out the first line's number
		line = max(1, stated)
		cause = rest
	}
	if strings.Contains(cause, "cannot start any token") || strings.Contains(cause, "tab character") {
		cause += "; indent with spaces, not tabs, and quote text that starts with a symbol"
	}
	return line, cause
}

func (n node) child(key string, value *yaml.Node) node {
	c := node{doc: n.doc, yaml: value, key: key, line: value.Line}
	if value.Kind == yaml.AliasNode {
		c.yaml = value.Alias
	}

	n.doc.visited++
	if n.doc.visited > maxNodes {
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
func (n node) fail(cause error) { n.doc.failWith(n.at().Wrap(cause)) }

// failWith records an error, if it is not nil, that names its own place.
func (d *document) failWith(err error) {
	if d.err == nil {
		d.err = err
	}
}

// expected fails with what the value should have been, and what it is.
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
func (n node) items() []node {
	if !n.present() {
		return nil
	}
	if !n.isList() {
		return []node{n}
	}
	if len(n.yaml.Content) == 0 {
		n.fail(fmt.Errorf("the list of %s is empty", n.key))
	}

	items := make([]node, len(n.yaml.Content))
	for i, value := range n.yaml.Content {
		items[i] = n.child(n.key, value)
	}
	return items
}

// pairs returns a mapping's values in order, and after them those that it merges in with "<<".
func (n node) pairs() []node {
	if !n.present() {
		return nil
	}
	if !n.isMapping() {
		n.expected("keys and values, as in {key: value}")
		return nil
	}

	var pairs, merged []node
	for keyAndValue := range slices.Chunk(n.yaml.Content, 2) {
		if n.doc.err != nil {
			break
		}
		key, content := keyAndValue[0], keyAndValue[1]
		value := n.child(strings.TrimSpace(key.Value), content)
		value.line = key.Line
		if key.Tag == "!!merge" {
			merged = append(merged, value.mergedPairs()...)
			continue
		}

		if slices.ContainsFunc(pairs, value.sameKey) {
			value.fail(fmt.Errorf("key %q is given twice", spelling.Clip(value.key)))
		}
		pairs = append(pairs, value)
		if len(pairs) > maxKeys {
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

// mergedPairs returns the pairs of the mapping, or the list of mappings, that stands after "<<".
func (n node) mergedPairs() []node {
	n.doc.visited += nodesPerMerge
	var pairs []node
	for _, mapping := range n.items() {
		pairs = append(pairs, mapping.pairs()...)
	}
	return pairs
}

var keySeparators = strings.NewReplacer("-", "_", " ", "_")

// foldKey gives the same for "Stop-at optimum" and "stop_at_optimum".
func foldKey(key string) string { return keySeparators.Replace(strings.ToLower(key)) }

// squeezeKey is foldKey without separators, so that it gives the same for "StopAtOptimum" too.
func squeezeKey(key string) string { return strings.ReplaceAll(foldKey(key), "_", "") }

func (n node) sameKey(other node) bool { return foldKey(n.key) == foldKey(other.key) }

// absentFields returns an absent value for each key, at the node's line.
func (n node) absentFields(keys []string) map[string]node {
	fields := map[string]node{}
	for _, key := range keys {
		fields[key] = node{doc: n.doc, key: key, line: n.line}
	}
	return fields
}

// fields returns a value, perhaps absent, for each valid key of a mapping that has no others.
func (n node) fields(valid ...string) map[string]node {
	fields := n.absentFields(valid)
	for _, value := range n.pairs() {
		given := squeezeKey(value.key)
		index := slices.IndexFunc(valid, func(key string) bool { return squeezeKey(key) == given })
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
