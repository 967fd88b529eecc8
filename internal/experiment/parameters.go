package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/experiment/space"
)

// readSpace reads the parameters of a tuning, and what is forbidden. It returns nil after an error.
func (l *loader) readSpace(fields map[string]node) *space.Space {
	parameters := fields["parameters"]
	doc := parameters.doc
	var b space.Builder
	if parameters.isMapping() {
		for _, pair := range parameters.pairs() {
			doc.failWith(addNamedParameter(&b, pair))
		}
	} else {
		l.readIraceText(&b, parameters, space.Parameters)
	}
	l.readIraceText(&b, fields["forbidden"], space.Forbidden)
	if fields["digits"].present() {
		b.Digits = int(fields["digits"].integer(1, space.MaxDigits))
	}
	if doc.err != nil {
		return nil
	}

	built, err := b.Build(parameters.at())
	doc.failWith(err)
	if err == nil {
		for _, doubt := range b.Doubts() {
			l.notify("warning: " + doubt.Error())
		}
	}
	return built
}

// readIraceText takes a file's name, lines in irace's format, or a list of those and of parameters in YAML.
func (l *loader) readIraceText(b *space.Builder, n node, section space.Section) {
	for _, item := range n.items() {
		if item.isMapping() && section == space.Parameters {
			n.doc.failWith(b.Add(readDeclaration(item, "")))
			continue
		}

		text, first := item.text(), item.at()
		_, isFile := statRegular(l.resolve(text))
		switch {
		case isFile || !strings.ContainsAny(text, "\n\"'(=<>%"):
			first = textfile.Place{File: l.resolve(text), Line: 1}
			content, err := readText(first.File, maxFileBytes)
			item.fail(err)
			text = content
		case item.yaml.Style == yaml.LiteralStyle:
			text = item.yaml.Value
			first.Line++ // it begins below its key
		}
		n.doc.failWith(b.Read(text, first, section))
	}
}

// addNamedParameter takes what follows a name: keys and values, a list of choices, or the rest of irace's line.
func addNamedParameter(b *space.Builder, n node) error {
	switch {
	case n.isMapping():
		return b.Add(readDeclaration(n, n.key))
	case n.isList():
		d := space.Declaration{Name: n.key, Switch: usualSwitch(n.key), Type: "c", Domain: texts(n), Place: n.at()}
		return b.Add(d)
	}
	rest := n.text()
	if strings.Count(rest, "(") > strings.Count(rest, ")") {
		return n.at().Wrap(fmt.Errorf(`a bracket is not closed; within {…}, use quotes, as in %s: "r (0, 1)"`, n.key))
	}
	if !strings.HasPrefix(rest, `"`) {
		rest = `"` + usualSwitch(n.key) + `" ` + rest
	}
	return b.Read(n.key+" "+rest, n.at(), space.Parameters)
}

func usualSwitch(name string) string { return "--" + name + " " }

func texts(n node) (values []string) {
	for _, item := range n.items() {
		values = append(values, item.text())
	}
	return values
}

func readDeclaration(n node, name string) space.Declaration {
	fields := n.fields("name", "switch", "type", "log", "domain", "range", "values", "condition")
	d := space.Declaration{
		Name:      cmp.Or(fields["name"].text(), name),
		Type:      fields["type"].text(),
		Domain:    slices.Concat(texts(fields["domain"]), texts(fields["range"]), texts(fields["values"])),
		Condition: fields["condition"].text(),
		Place:     n.at(),
	}
	d.Switch = usualSwitch(d.Name)
	if fields["switch"].present() {
		d.Switch = readCommandWord(fields["switch"])
	}
	if d.Type == "" && fields["values"].present() {
		d.Type = string(space.Categorical)
	}
	if fields["log"].flag() {
		d.Type += ",log"
	}
	if d.Name == "" || d.Type == "" || d.Domain == nil {
		n.fail(errors.New("a parameter needs a name, a type and a domain, as in {name: k, type: i, domain: [1, 9]}"))
	}
	return d
}

// readConfigurations takes irace's table by its file's name, or values by name, or a list of those.
func (l *loader) readConfigurations(n node, s *space.Space) (all []space.Configuration, err error) {
	for _, item := range n.items() {
		if item.isMapping() {
			values := map[string]string{}
			for _, pair := range item.pairs() {
				pair.fail(s.CheckName(pair.key))
				values[pair.key] = pair.text()
			}
			all = append(all, space.Configuration{Values: values, Place: item.at()})
			continue
		}

		path := l.resolve(item.text())
		text, err := readText(path, maxFileBytes)
		if err != nil {
			return nil, item.at().Wrap(err)
		}
		read, err := s.ReadConfigurations(text, path)
		if err != nil {
			return nil, err
		}
		all = append(all, read...)
	}
	return all, n.doc.err
}
