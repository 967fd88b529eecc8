package format

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// jsonValue is a valid piece of JSON, the line it starts on, and its key if it has one.
type jsonValue struct {
	key  string
	text string
	at   textfile.Place
}

func (v jsonValue) isObject() bool { return strings.HasPrefix(v.text, "{") }
func (v jsonValue) isList() bool   { return strings.HasPrefix(v.text, "[") }

// scalar returns the value as a table's cell would hold it.
func (v jsonValue) scalar() string {
	var text string
	if (strings.HasPrefix(v.text, `"`) || v.text == "null") && json.Unmarshal([]byte(v.text), &text) == nil {
		return tidy(text)
	}
	return v.text
}

// members splits an object or a list.
func (v jsonValue) members() ([]jsonValue, error) {
	if !v.isObject() && !v.isList() {
		return nil, v.at.Wrap(fmt.Errorf("expected a list or an object, found %s", spelling.Clip(v.text)))
	}
	decoder := json.NewDecoder(strings.NewReader(v.text))
	_, err := decoder.Token()
	var members []jsonValue
	seen := map[string]bool{}
	at, counted := v.at, 0
	for err == nil && decoder.More() {
		var key string
		if v.isObject() {
			token, _ := decoder.Token() // the text is valid, so this is a string
			key = fmt.Sprint(token)
		}
		var raw json.RawMessage
		if err = decoder.Decode(&raw); err != nil {
			break
		}
		end := int(decoder.InputOffset())
		start := end - len(raw)
		at.Line, counted = at.Line+strings.Count(v.text[counted:start], "\n"), start
		if v.isObject() && seen[key] {
			return nil, at.Wrap(fmt.Errorf("key %q is given twice", spelling.Clip(key)))
		}
		seen[key] = true
		members = append(members, jsonValue{key: key, text: v.text[start:end], at: at})
	}
	return members, v.at.Wrap(err)
}

// records returns a list of objects as a table, header first.
func (v jsonValue) records() ([]row, error) {
	items, err := v.members()
	if err != nil {
		return nil, err
	}
	rows := []row{{at: v.at}}
	columns := map[string]int{}
	for _, item := range items {
		if !item.isObject() || !v.isList() {
			return nil, item.at.Wrap(fmt.Errorf("%s must be a list of objects", v.key))
		}
		members, err := item.members()
		if err != nil {
			return nil, err
		}
		r := row{at: item.at, mark: "."}
		for _, member := range members {
			column, ok := columns[fold(member.key)]
			if !ok {
				if column = len(columns); column == maxJSONKeys {
					return nil, member.at.Wrap(fmt.Errorf("the objects have more than %d different keys", maxJSONKeys))
				}
				columns[fold(member.key)], rows[0].cells = column, append(rows[0].cells, member.key)
			}
			r.cells = append(r.cells, make([]string, max(0, column+1-len(r.cells)))...)
			if r.cells[column] != "" {
				return nil, member.at.Wrap(fmt.Errorf("key %q is given twice", spelling.Clip(member.key)))
			}
			r.cells[column] = member.scalar()
		}
		rows = append(rows, r)
	}
	return rows, nil
}

const maxJSONKeys = 100

// jsonParts maps the folded keys of the outer object to the parts they hold.
var jsonParts = map[string]string{
	"jobs": "jobs", "setups": "setups", "setuptimes": "setups", "changeovers": "setups",
	"firstsetups": "first_setups", "initialsetups": "first_setups", "generator": "generator",
}

// commentLine cannot match within a string, since a string holds no line end.
var commentLine = regexp.MustCompile(`(?m)^[ \t]*(//|#).*$`)

func splitJSON(file source, options Options) (map[string]jsonValue, error) {
	if strings.Contains(file.text, "//") || strings.Contains(file.text, "#") {
		file.text = commentLine.ReplaceAllString(file.text, "")
	}
	text := strings.TrimLeft(file.text, " \t\n")
	if !json.Valid([]byte(text)) {
		err := json.Unmarshal([]byte(file.text), new(json.RawMessage))
		line := 0
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			line = textfile.LineAt(file.text, int(syntax.Offset)-1)
		}
		return nil, file.at(line).Wrap(fmt.Errorf("invalid JSON: %w", err))
	}
	root := jsonValue{key: "jobs", text: text, at: file.at(textfile.LineAt(file.text, len(file.text)-len(text)))}
	if root.isList() {
		return map[string]jsonValue{"jobs": root}, nil
	}
	members, err := root.members()
	parts := map[string]jsonValue{}
	for _, member := range members {
		part, known := jsonParts[fold(member.key)]
		_, repeated := parts[part]
		switch {
		case member.text == "null":
		case repeated:
			return nil, member.at.Wrap(fmt.Errorf("the %s are given twice", part))
		case known:
			parts[part] = member
		case member.isList() || member.isObject():
			return nil, member.at.Wrap(spelling.Unknown("key", member.key, []string{"jobs", "setups", "first_setups", "generator"}))
		case fold(member.key) != "name":
			options.warn(member.at, "ignoring "+strconv.Quote(spelling.Clip(member.key)))
		}
	}
	if _, ok := parts["jobs"]; err == nil && !ok {
		err = root.at.Wrap(errors.New(`the key "jobs" is missing`))
	}
	return parts, err
}

func readJSON(file source, options Options) (*problem.Instance, error) {
	parts, err := splitJSON(file, options)
	if err != nil {
		return nil, err
	}
	jobs, err := readJSONJobs(parts["jobs"], options)
	if err != nil {
		return nil, err
	}
	if err := readJSONSetups(parts["setups"], parts["first_setups"], jobs); err != nil {
		return nil, err
	}
	if generator, ok := parts["generator"]; ok {
		parameters, err := generator.members()
		if err != nil {
			return nil, err
		}
		for _, parameter := range parameters {
			if err := jobs.setParameter(parameter.key, parameter.scalar()); err != nil {
				return nil, parameter.at.Wrap(err)
			}
		}
	}
	in, err := jobs.finish()
	return in, file.at(0).Wrap(err)
}

func readJSONJobs(list jsonValue, options Options) (*jobTable, error) {
	cells, err := newCellReader(options)
	if err != nil {
		return nil, list.at.Wrap(err)
	}
	rows, err := list.records()
	if err != nil {
		return nil, err
	}
	if !isJobHeader(rows[0]) {
		return nil, list.at.Wrap(errors.New(`expected jobs, each with the keys "processing" and "due"`))
	}
	jobs, err := newJobTable(rows[0], cells)
	if err != nil {
		return nil, err
	}
	for _, r := range rows[1:] {
		// An object may leave out its weight, where an empty cell would be an oversight.
		if weight, ok := jobs.columns[weightField]; ok && r.cell(weight) == "" {
			r.cells = append(r.cells, make([]string, max(0, weight+1-len(r.cells)))...)
			r.cells[weight] = "1"
		}
		if err := jobs.addRow(r); err != nil {
			return nil, r.at.Wrap(err)
		}
	}
	beside, err := jobs.otherColumns(options)
	if beside != nil {
		err = list.at.Wrap(errors.New(`setups belong under the key "setups"`))
	}
	return jobs, err
}

func readJSONSetups(setups, first jsonValue, jobs *jobTable) error {
	var items []jsonValue
	var err error
	if setups.text != "" {
		if items, err = setups.members(); err != nil {
			return err
		}
	}
	table := &setupTable{jobs: jobs, header: row{at: setups.at, cells: jobs.names}}
	switch {
	case len(items) == 0 && first.text == "":
		return nil
	case len(items) == 0:
		return first.at.Wrap(errors.New(`"first_setups" goes with "setups"`))
	case items[0].isObject() && first.text != "":
		return first.at.Wrap(errors.New(`in a from/to list, the first job's setups are those from "start"`))
	case items[0].isObject():
		table, err = readJSONList(setups, jobs)
	default:
		if first.text != "" {
			items = append([]jsonValue{first}, items...)
		}
		err = readJSONMatrix(items, table)
	}
	if err != nil {
		return err
	}
	jobs.setups, err = table.grid.byJob()
	return setups.at.Wrap(err)
}

func readJSONList(list jsonValue, jobs *jobTable) (*setupTable, error) {
	rows, err := list.records()
	if err != nil {
		return nil, err
	}
	table := asSetupHeader(rows[0], jobs)
	if table == nil || table.list == nil {
		return nil, list.at.Wrap(errors.New(`each setup needs the keys "from", "to" and "setup"`))
	}
	return table, table.read(func(visit func(row) error) error {
		for _, r := range rows[1:] {
			if err := visit(r); err != nil {
				return err
			}
		}
		return nil
	})
}

// readJSONMatrix reads a row for each job, after one for the start if there is one more.
func readJSONMatrix(items []jsonValue, table *setupTable) error {
	n := table.jobs.size()
	if len(items) != n && len(items) != n+1 {
		return table.header.at.Wrap(fmt.Errorf("%d jobs need %d rows of setups, not %d", n, n, len(items)))
	}
	table.use(false)
	for i, item := range items {
		values, err := item.members()
		if err != nil {
			return err
		}
		if len(values) != n || !item.isList() {
			return item.at.Wrap(fmt.Errorf("each row of setups must be a list of %d numbers", n))
		}
		for to, value := range values {
			if err := table.addCell(i-(len(items)-n), to, value.scalar(), row{mark: "."}); err != nil {
				return value.at.Wrap(err)
			}
		}
	}
	return nil
}

func writeJSON(w io.Writer, in *problem.Instance) error {
	out := bufio.NewWriter(w)
	fmt.Fprint(out, "{\n")
	if header := in.Data().Header; len(header) > 0 {
		encoded, err := json.Marshal(header)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "  \"generator\": %s,\n", encoded)
	}
	list := func(key string, item func(job int) string) {
		fmt.Fprintf(out, "  %q: [", key)
		for job := range in.Size() {
			fmt.Fprint(out, []string{"\n    ", ",\n    "}[min(job, 1)], item(job))
		}
		fmt.Fprint(out, "\n  ]")
	}
	jobs := slices.Delete(tableOfJobs(in), 0, 1)
	list("jobs", func(job int) string {
		name, _ := json.Marshal(jobs[job][0]) // strings always marshal
		return fmt.Sprintf(`{"name": %s, "processing": %s, "weight": %s, "due": %s}`, name, jobs[job][1], jobs[job][2], jobs[job][3])
	})
	if in.HasSetups() {
		setups := func(from int) string { return "[" + strings.Join(setupRow(in, from), ", ") + "]" }
		fmt.Fprintf(out, ",\n  \"first_setups\": %s,\n", setups(problem.Start))
		list("setups", setups)
	}
	fmt.Fprint(out, "\n}\n")
	return out.Flush()
}
