package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// The parts of the outer object, under their usual keys.
const (
	jobsPart        = "jobs"
	setupsPart      = "setups"
	firstSetupsPart = "first_setups"
	generatorPart   = "generator"
)

// partOfKey maps the folded keys of the outer object to the parts they hold.
var partOfKey = map[string]string{
	"jobs":          jobsPart,
	"setups":        setupsPart,
	"setuptimes":    setupsPart,
	"changeovers":   setupsPart,
	"firstsetups":   firstSetupsPart,
	"initialsetups": firstSetupsPart,
	"generator":     generatorPart,
}

func readJSON(file source, options Options) (*problem.Instance, error) {
	root, err := parseJSON(file)
	if err != nil {
		return nil, err
	}
	parts, err := splitJSON(root, options)
	if err != nil {
		return nil, err
	}

	jobs, err := readJSONJobs(parts[jobsPart], options)
	if err != nil {
		return nil, err
	}
	if err := readJSONSetups(parts[setupsPart], parts[firstSetupsPart], jobs); err != nil {
		return nil, err
	}
	if err := readJSONGenerator(parts[generatorPart], jobs); err != nil {
		return nil, err
	}

	in, err := jobs.finish()
	return in, file.at(0).Wrap(err)
}

// splitJSON returns the outer object's parts. A list in its place holds the jobs.
func splitJSON(root jsonValue, options Options) (map[string]jsonValue, error) {
	if root.isList() {
		root.key = jobsPart
		return map[string]jsonValue{jobsPart: root}, nil
	}
	members, err := root.members()
	if err != nil {
		return nil, err
	}

	parts := map[string]jsonValue{}
	for _, member := range members {
		part, known := partOfKey[fold(member.key)]
		switch {
		case member.isNull():
			continue
		case known && !parts[part].isAbsent():
			return nil, member.at.Wrap(fmt.Errorf("the %s are given twice", part))
		case known:
			parts[part] = member
		case member.isList() || member.isObject():
			valid := []string{jobsPart, setupsPart, firstSetupsPart, generatorPart}
			return nil, member.at.Wrap(spelling.Unknown("key", member.key, valid))
		case fold(member.key) != "name":
			options.warn(member.at, "ignoring "+strconv.Quote(spelling.Clip(member.key)))
		}
	}

	if parts[jobsPart].isAbsent() {
		return nil, root.at.Wrap(errors.New(`the key "jobs" is missing`))
	}
	return parts, nil
}

func readJSONJobs(list jsonValue, options Options) (*jobTable, error) {
	reader, err := newCellReader(options)
	if err != nil {
		return nil, list.at.Wrap(err)
	}
	header, rows, err := list.asTable()
	if err != nil {
		return nil, err
	}
	if !isJobHeader(header) {
		return nil, list.at.Wrap(errors.New(`expected jobs, each with the keys "processing" and "due"`))
	}

	jobs, err := newJobTable(header, reader)
	if err != nil {
		return nil, err
	}
	for _, r := range rows {
		// An object may leave out its weight, where an empty cell would be an oversight.
		if column, ok := jobs.columns[weightField]; ok && r.cell(column) == "" {
			r.setCell(column, "1")
		}
		if err := jobs.addRow(r); err != nil {
			return nil, r.at.Wrap(err)
		}
	}

	setupsBeside, err := jobs.readOtherColumns(options)
	if err != nil {
		return nil, err
	}
	if setupsBeside != nil {
		return nil, list.at.Wrap(errors.New(`setups belong under the key "setups"`))
	}
	return jobs, nil
}

// readJSONSetups reads a from/to list, or a matrix whose row for the start may come apart as first.
func readJSONSetups(setups, first jsonValue, jobs *jobTable) (err error) {
	var items []jsonValue
	if !setups.isAbsent() {
		items, err = setups.members()
		if err != nil {
			return err
		}
	}

	var table *setupTable
	switch {
	case len(items) == 0 && first.isAbsent():
		return nil
	case len(items) == 0:
		return first.at.Wrap(errors.New(`"first_setups" goes with "setups"`))
	case items[0].isObject() && !first.isAbsent():
		return first.at.Wrap(errors.New(`in a from/to list, the first job's setups are those from "start"`))
	case items[0].isObject():
		table, err = readJSONList(setups, jobs)
	case first.isAbsent():
		table, err = readJSONMatrix(setups.at, items, jobs)
	default:
		table, err = readJSONMatrix(setups.at, slices.Insert(items, 0, first), jobs)
	}
	if err != nil {
		return err
	}

	jobs.setups, err = table.grid.byJob()
	return setups.at.Wrap(err)
}

func readJSONList(list jsonValue, jobs *jobTable) (*setupTable, error) {
	header, rows, err := list.asTable()
	if err != nil {
		return nil, err
	}
	table := asListHeader(header, jobs)
	if table == nil {
		return nil, list.at.Wrap(errors.New(`each setup needs the keys "from", "to" and "setup"`))
	}
	return table, table.read(sliceRows(rows))
}

// readJSONMatrix reads a row for each job, after one for the start if there is one more.
func readJSONMatrix(at textfile.Place, items []jsonValue, jobs *jobTable) (*setupTable, error) {
	n := jobs.size()
	if len(items) != n && len(items) != n+1 {
		return nil, at.Wrap(fmt.Errorf("%d jobs need %d rows of setups, not %d", n, n, len(items)))
	}
	firstFrom := 0
	if len(items) > n {
		firstFrom = problem.Start
	}

	table := &setupTable{jobs: jobs}
	table.indexByJob()
	for i, item := range items {
		values, err := item.members()
		if err != nil {
			return nil, err
		}
		if len(values) != n || !item.isList() {
			return nil, item.at.Wrap(fmt.Errorf("each row of setups must be a list of %d numbers", n))
		}
		for to, value := range values {
			if err := table.addCell(firstFrom+i, to, value.scalar(), row{decimalMark: "."}); err != nil {
				return nil, value.at.Wrap(err)
			}
		}
	}
	return table, nil
}

func readJSONGenerator(generator jsonValue, jobs *jobTable) error {
	if generator.isAbsent() {
		return nil
	}
	parameters, err := generator.members()
	if err != nil {
		return err
	}

	for _, parameter := range parameters {
		if err := jobs.setParameter(parameter.key, parameter.scalar()); err != nil {
			return parameter.at.Wrap(err)
		}
	}
	return nil
}
