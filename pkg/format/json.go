package format

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/format/internal/cell"
	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// The parts of the outer object, under their usual keys.
const (
	jobsPart        = "jobs"
	setupsPart      = "setups"
	firstSetupsPart = "first_setups"
	generatorPart   = "generator"
)

// sizeKeys, folded, give the number of jobs.
var sizeKeys = []string{"n", "size", "jobs", "njobs", "numjobs", "numberofjobs", "jobcount", "problemsize"}

// jsonReader sorts out the outer object.
type jsonReader struct {
	*settings
	tables
	file source
	root jsonValue
	// parts are by their usual keys, and columns are the other lists and objects.
	parts   map[string]jsonValue
	columns []jsonValue
	size    jsonValue
	leftOut []heading.Heading
}

func readJSON(file source, s *settings) (*problem.Instance, error) {
	root, err := parseJSON(file)
	if err != nil {
		return nil, err
	}
	r := &jsonReader{settings: s, file: file, root: root, parts: map[string]jsonValue{}}
	r.jobNotes = commentsOf(file, ' ')
	for _, step := range []func() error{r.split, r.readJobs, r.checkSize, r.readSetups, r.readGenerator} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r.instance()
}

// split sorts the outer object's members. A list in its place holds the jobs.
func (r *jsonReader) split() error {
	if r.root.isList() {
		r.root.key = jobsPart
		r.parts[jobsPart] = r.root
		return nil
	}
	members, err := r.root.members()
	if err != nil {
		return err
	}

	for _, member := range members {
		part := r.partOf(member)
		switch {
		case member.isNull():
		case r.choices.Parse([]string{member.key})[0].Chosen == heading.Ignored:
			r.leftOut = append(r.leftOut, heading.Parse(member.key))
		case member.isScalar():
			r.takeScalar(member)
		case part == "":
			r.columns = append(r.columns, member)
		case !r.parts[part].isAbsent():
			return member.at.Wrap(fmt.Errorf("the %s are given twice", part))
		default:
			r.parts[part] = member
		}
	}
	return nil
}

// partOf returns the part that a list or an object is, or "" for a column.
func (r *jsonReader) partOf(member jsonValue) string {
	h := r.choices.Parse([]string{member.key})[0]
	isDeep := member.isDeep()
	switch {
	case heading.Fold(member.key) == generatorPart:
		return generatorPart
	case h.Is(heading.FirstSetup):
		return firstSetupsPart
	case h.Is(heading.Setup) && (isDeep || heading.MentionsSetups(member.key) && member.isEmpty()):
		return setupsPart
	case h.Is(heading.Name) && (isDeep || member.isEmpty()):
		return jobsPart
	}
	return ""
}

func (r *jsonReader) takeScalar(member jsonValue) {
	key, value := heading.Fold(member.key), member.cell(r.settings)
	n := note{at: member.at, text: member.key + ": " + value.Text}
	statements, _ := heading.ParseCaption(n.text)
	switch {
	case slices.Contains(sizeKeys, key) && value.Kind == cell.Stored:
		r.size = member
	case key == "name":
	case len(statements) > 0:
		r.jobNotes = append(r.jobNotes, n)
	default:
		r.warn(member.at, "ignoring "+quote(member.key))
	}
}

func (r *jsonReader) readJobs() error {
	table, err := r.tableOfJobs()
	if err != nil {
		return err
	}
	headings := r.choices.Parse(table.header.cells)
	if r.choices.ByPosition && table.header.filled() == 0 {
		headings = r.choices.Place(nil)
	} else if missing := r.missingJSONField(headings); missing != "" {
		key := missing.Key()
		err := fmt.Errorf("no key holds the %s; name one %q, or give %s", missing, key, choose(key, "KEY"))
		return table.header.at.Wrap(err)
	}

	r.jobs, err = newJobTable(r.settings, &sheet{at: r.file.at(0)}, table.header, headings)
	if err != nil {
		return err
	}
	r.jobs.leftOut = r.leftOut
	unweighted := 0
	for _, job := range table.rows {
		// An object may leave out its weight, where an empty cell would be an oversight.
		if column, ok := r.jobs.columns[heading.Weight]; ok && job.text(column) == "" && r.Weights == "" {
			job.put(column, cell.Cell{Text: "1"})
			unweighted++
		}
		if err := job.at.Wrap(r.jobs.addJob(job)); err != nil {
			return err
		}
	}
	if unweighted > 0 {
		r.warnf(table.header.at, "%s without a weight, and so with 1; --weights %s=2 gives such jobs another",
			spelling.Count(unweighted, "job"), blankWeight)
	}
	return nil
}

func (r *jsonReader) missingJSONField(headings []heading.Heading) heading.Field {
	for _, f := range []heading.Field{heading.Processing, heading.Due} {
		if !heading.Has(headings, f) {
			return f
		}
	}
	return ""
}

// tableOfJobs reads objects, rows or columns.
func (r *jsonReader) tableOfJobs() (*jsonTable, error) {
	jobs := r.parts[jobsPart]
	if jobs.isAbsent() {
		return r.tableOfColumns(r.root, r.columns)
	}
	if i := slices.IndexFunc(r.columns, jsonValue.isDeep); i >= 0 {
		other := r.columns[i]
		unknown := spelling.Unknown("key", other.key, []string{jobsPart, setupsPart, firstSetupsPart, generatorPart})
		return nil, other.at.Wrap(fmt.Errorf("%w; %s leaves it out", unknown, ignore(other.key)))
	}
	table, err := r.tableOfPart(jobs)
	if err != nil {
		return nil, err
	}
	return table, table.addColumns(r.columns)
}

func (r *jsonReader) tableOfPart(jobs jsonValue) (*jsonTable, error) {
	items, err := jobs.members()
	table := newJSONTable(r.settings, jobs)
	switch {
	case err != nil:
		return nil, err
	case len(items) == 0:
		return nil, jobs.at.Wrap(errors.New("there are no jobs"))
	case items[0].isObject():
		return table, table.addObjects(jobs, "name")
	case jobs.isObject():
		return r.tableOfColumns(jobs, items)
	case !r.choices.ByPosition:
		const advice = "say what their values are, as in --columns processing,weight,due"
		return nil, jobs.at.Wrap(errors.New("the jobs have no keys; " + advice))
	}
	return table, listRows(r.settings, withKey(items, jobsPart), r.choices.Count()).each(func(job row) error {
		table.rows = append(table.rows, job)
		return nil
	})
}

func (r *jsonReader) tableOfColumns(holder jsonValue, columns []jsonValue) (*jsonTable, error) {
	if len(columns) == 0 {
		return nil, holder.at.Wrap(errors.New(`expected the key "jobs", or the lists "processing" and "due"`))
	}
	for _, column := range columns {
		if column.isDeep() {
			const unknown = `unknown key %s; if it holds the setups, name it "setups"; %s leaves it out`
			return nil, column.at.Wrap(fmt.Errorf(unknown, quote(column.key), ignore(column.key)))
		}
	}
	table := newJSONTable(r.settings, holder)
	return table, table.addColumns(columns)
}

func withKey(items []jsonValue, key string) []jsonValue {
	for i := range items {
		items[i].key = key
	}
	return items
}

func (r *jsonReader) checkSize() error {
	if n := len(r.jobs.rows); !r.size.isAbsent() && r.size.text != strconv.Itoa(n) {
		size := spelling.Clip(r.size.text)
		return r.size.at.Wrap(fmt.Errorf("%s is %s, but there are %d jobs", quote(r.size.key), size, n))
	}
	return nil
}

func (r *jsonReader) readGenerator() error {
	generator := r.parts[generatorPart]
	if generator.isAbsent() {
		return nil
	}
	parameters, err := generator.members()
	if err != nil {
		return err
	}
	for _, parameter := range parameters {
		if err := setParameter(&r.jobs.generator, parameter.key, parameter.cell(r.settings).Text); err != nil {
			return parameter.at.Wrap(err)
		}
	}
	return nil
}
