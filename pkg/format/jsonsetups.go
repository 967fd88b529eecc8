package format

import (
	"errors"
	"fmt"
	"slices"
)

// readSetups reads a from/to list, a matrix by labels, or a bare one whose row for the start may come apart.
func (r *jsonReader) readSetups() (err error) {
	setups, first := r.parts[setupsPart], r.parts[firstSetupsPart]
	var items []jsonValue
	if !setups.isAbsent() {
		items, err = setups.members()
	}
	switch {
	case err != nil:
		return err
	case r.Setups == NoSetups || len(items) == 0 && first.isAbsent():
		return nil
	case len(items) == 0:
		return first.at.Wrap(errors.New(`"first_setups" goes with "setups"`))
	case items[0].isObject() && !first.isAbsent():
		return first.at.Wrap(errors.New(`among setups with labels, the first job's are those from "start"`))
	case items[0].isObject():
		r.setups, err = r.labelledSetups(setups)
	case first.isAbsent():
		r.setups, err = r.bareSetups(setups, items)
	default:
		r.setups, err = r.bareSetups(setups, slices.Insert(items, 0, first))
	}
	if err == nil {
		h := r.choices.Parse([]string{setups.key})[0]
		r.setups.headings = append(r.setups.headings, h)
		if !r.setups.unit.IsGiven() {
			r.setups.unit = h.Unit
		}
	}
	return err
}

func (r *jsonReader) labelledSetups(setups jsonValue) (*setupTable, error) {
	objects := newJSONTable(r.settings, setups)
	if setups.isObject() {
		objects = newJSONMatrix(r.settings, setups)
	}
	if err := objects.addObjects(setups, "from/to"); err != nil {
		return nil, err
	}
	table := asSetupHeader(objects.header, r.jobs)
	if table == nil {
		const needs = `each setup needs the keys "from", "to" and "setup", or names of jobs as keys`
		return nil, setups.at.Wrap(errors.New(needs))
	}
	table.rows = sliceRows(objects.rows)
	return table, nil
}

// bareSetups reads a row for each job, after one for the start if there is one more.
func (r *jsonReader) bareSetups(setups jsonValue, items []jsonValue) (*setupTable, error) {
	n := len(r.jobs.rows)
	if !setups.isList() || len(items) != n && len(items) != n+1 {
		return nil, setups.at.Wrap(fmt.Errorf("%d jobs need a list of %d rows of setups, not %d", n, n, len(items)))
	}
	// A square matrix with a row too many has the start as job 0.
	width := n
	if first, _ := items[0].members(); len(items) > n && len(first) == n+1 {
		width = n + 1
	}

	all := listRows(r.settings, withKey(items, setupsPart), width)
	rows := func(visit func(row) error) error {
		return all(func(setups row) error { return visit(setups.from(width - n)) })
	}
	table := newSetupsByJob(r.jobs, bareMatrix, row{at: setups.at}, rows)
	table.hasStartRow = len(items) > n
	return table, nil
}
