package format

import (
	"fmt"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

const maxJSONKeys = 100

// jsonTable turns objects or lists into rows. Its header grows with each new key.
type jsonTable struct {
	*settings
	header row
	rows   []row
	// columns maps keys to their place in the header.
	columns map[string]int
	// keyOf makes the keys that count as one equal.
	keyOf    func(string) string
	mostKeys int
}

// newJSONTable returns one whose keys are headings.
func newJSONTable(s *settings, v jsonValue) *jsonTable {
	return &jsonTable{
		settings: s,
		header:   row{at: v.at},
		columns:  map[string]int{},
		keyOf:    heading.Fold,
		mostKeys: maxJSONKeys,
	}
}

// newJSONMatrix returns one whose keys are labels.
func newJSONMatrix(s *settings, v jsonValue) *jsonTable {
	t := newJSONTable(s, v)
	t.keyOf, t.mostKeys = tidy, problem.MaxJobs+2
	return t
}

func (t *jsonTable) columnOf(key string) (int, error) {
	if column, ok := t.columns[t.keyOf(key)]; ok {
		return column, nil
	}
	column := len(t.columns)
	if column == t.mostKeys {
		return 0, fmt.Errorf("the objects have more than %d different keys", t.mostKeys)
	}
	t.columns[t.keyOf(key)] = column
	t.header.cells = append(t.header.cells, tidy(key))
	return column, nil
}

// addObjects adds a row for each object of a list. If they are an object's instead, their keys go under a title.
func (t *jsonTable) addObjects(v jsonValue, title string) error {
	items, err := v.members()
	if err != nil {
		return err
	}
	for _, item := range items {
		if !item.isObject() {
			return item.at.Wrap(fmt.Errorf("%s must be a list of objects", v.key))
		}
		if v.isObject() && len(t.rows) > problem.MaxJobs {
			return item.at.Wrap(errTooManyJobs)
		}
		r := row{at: item.at}
		if v.isObject() {
			column, _ := t.columnOf(title) // it is the first
			r.put(column, cell.Cell{Text: tidy(item.key)})
		}
		if err := t.fill(&r, item); err != nil {
			return err
		}
		t.rows = append(t.rows, r)
	}
	return nil
}

func (t *jsonTable) fill(r *row, object jsonValue) error {
	members, err := object.members()
	if err != nil {
		return err
	}
	for _, member := range members {
		column, err := t.columnOf(member.key)
		if err != nil {
			return member.at.Wrap(err)
		}
		if r.text(column) != "" {
			return member.repeatedKeyError()
		}
		r.put(column, member.cell(t.settings))
	}
	return nil
}

// addColumns adds lists of one length, or objects with the same keys, as a data frame writes them.
func (t *jsonTable) addColumns(columns []jsonValue) error {
	var first []jsonValue
	for _, list := range columns {
		values, err := list.members()
		if err != nil {
			return err
		}
		if first == nil {
			first = values
		}
		if t.rows == nil {
			for _, value := range values {
				t.rows = append(t.rows, row{at: value.at})
			}
		}
		if err := t.addColumn(list, values, first); err != nil {
			return err
		}
	}
	return nil
}

func (t *jsonTable) addColumn(list jsonValue, values, first []jsonValue) error {
	known := len(t.columns)
	column, err := t.columnOf(list.key)
	switch {
	case err != nil:
		return list.at.Wrap(err)
	case column < known:
		return list.repeatedKeyError()
	case len(values) != len(t.rows) || len(values) != len(first):
		return list.at.Wrap(fmt.Errorf("%s has %s, but there are %s; %s leaves it out", quote(list.key),
			spelling.Count(len(values), "value"), spelling.Count(len(t.rows), "job"), ignore(list.key)))
	}
	for job, value := range values {
		if value.key != first[job].key {
			return value.at.Wrap(fmt.Errorf("%s must have the others' keys, in the same order", quote(list.key)))
		}
		t.rows[job].put(column, value.cell(t.settings))
	}
	return nil
}

// listRows returns lists as rows, which are made as they are visited.
func listRows(s *settings, lists []jsonValue, length int) rowSource {
	return func(visit func(row) error) error {
		for _, list := range lists {
			values, err := list.members()
			if err != nil {
				return err
			}
			if !list.isList() || len(values) != length {
				return list.at.Wrap(fmt.Errorf("each row of %s must be a list of %d numbers", list.key, length))
			}
			r := row{at: list.at}
			for column, value := range values {
				r.put(column, value.cell(s))
			}
			if err := visit(r); err != nil {
				return err
			}
		}
		return nil
	}
}
