package format

import (
	"fmt"
	"slices"

	"github.com/wtgrid/wtgrid/pkg/format/internal/heading"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// chooseLabels decides what a table with labels goes by: the jobs' names, or the column that has its labels.
func (t *setupTable) chooseLabels() error {
	if t.labels != nil {
		return nil
	}
	jobs := t.jobs
	targets, err := t.targetLabels()
	if err != nil {
		return err
	}

	t.labels = &jobs.names
	fromOne := labelSetOf(numberLabels(1, len(jobs.rows)))
	column, isByFamily := t.familyColumn(targets)
	switch {
	case isByFamily:
		jobs.columns[heading.Family] = column
		return t.indexByFamily(targets)
	case !jobs.has(heading.Name) && !targets.has("0") && fromOne.countOf(targets.labels) == len(jobs.rows):
		t.labels = fromOne
	}
	return nil
}

// targetLabels returns the labels that setups lead to.
func (t *setupTable) targetLabels() (*labelSet, error) {
	const most = 10 * problem.MaxJobs
	if t.layout == matrix && !t.isTurned {
		isEmpty := func(label string) bool { return label == "" }
		return labelSetOf(slices.DeleteFunc(slices.Clone(t.header.cells), isEmpty)), nil
	}
	column := t.fromColumn
	if t.isList() {
		column = t.toColumn
	}
	targets := &labelSet{}
	err := t.rows.each(func(r row) error {
		if len(targets.labels) < most && r.text(column) != "" {
			targets.add(r.text(column))
		}
		return nil
	})
	return targets, err
}

// familyColumn reports false if the targets name every job, or if no column suits them better than the
// names do. But a column that has the targets wins if the user or the setups' own headings name it.
func (t *setupTable) familyColumn(targets *labelSet) (int, bool) {
	jobs := t.jobs
	hasAll := func(column int) bool {
		return !slices.ContainsFunc(jobs.rows, func(r row) bool { return !targets.has(r.text(column)) })
	}
	says := t.corner()
	if t.isList() {
		says = t.headings[t.toColumn]
	}
	named := slices.IndexFunc(jobs.headings, func(h heading.Heading) bool { return h.Chosen == heading.Family })
	if named < 0 {
		named = slices.IndexFunc(jobs.headings[:min(len(jobs.headings), mostLabelColumns)], says.Names)
	}
	family, hasFamily := jobs.columns[heading.Family]
	isFamily := named >= 0 && (!jobs.holdsField(named) || hasFamily && family == named)
	if isFamily && hasAll(named) {
		return named, true
	}

	if jobs.names.countOf(targets.labels) == len(jobs.rows) {
		if hasFamily && named < 0 && hasAll(family) && !jobs.holdsNames(family) {
			jobs.warnf(t.header.at, "these labels are read as jobs, but could be families; if they are, give %s",
				choose("family", jobs.headings[family].Title))
		}
		return 0, false
	}
	if hasFamily && (hasAll(family) || jobs.headings[family].Chosen != "") && !t.namesOtherJobs(targets, family) {
		return family, true
	}
	for column := range min(len(jobs.headings), mostLabelColumns) {
		isFree := !jobs.holdsField(column) && jobs.headings[column].Chosen == ""
		if isFree && hasAll(column) && !t.namesOtherJobs(targets, column) {
			return column, true
		}
	}
	return family, hasFamily && !t.namesOtherJobs(targets, family)
}

// holdsNames reports whether a column has each job's own name.
func (t *jobTable) holdsNames(column int) bool {
	return slices.EqualFunc(t.rows, t.names.labels, func(r row, name string) bool { return r.text(column) == name })
}

// namesOtherJobs reports whether a target is a job's name, and not in a column.
func (t *setupTable) namesOtherJobs(targets *labelSet, column int) bool {
	values, _ := t.jobs.labelsIn(column, targets)
	return t.jobs.has(heading.Name) && slices.ContainsFunc(targets.labels, func(label string) bool {
		return t.jobs.names.has(label) && !values.has(label)
	})
}

// labelsIn returns a column's different labels, and which of them each job has.
// Spellings such as 1.1 and 1.10 are one label, unless the targets have both.
func (t *jobTable) labelsIn(column int, targets *labelSet) (labels *labelSet, ofJob []int) {
	labels = &labelSet{}
	for _, r := range t.rows {
		index, isKnown := labels.find(r.text(column))
		if !isKnown || targets.loose[looseForm(r.text(column))] == ambiguous {
			index, _ = labels.add(r.text(column))
		}
		ofJob = append(ofJob, index)
	}
	return labels, ofJob
}

func (t *setupTable) indexByFamily(targets *labelSet) error {
	jobs := t.jobs
	t.labels, t.familyOf = jobs.labelsIn(jobs.columns[heading.Family], targets)
	for _, label := range targets.labels {
		if _, isKnown := t.labels.findOrigin(label); !isKnown {
			t.unused.add(label)
		}
	}
	if blank, ok := t.labels.exact[""]; ok {
		job := slices.Index(t.familyOf, blank)
		return jobs.blame(job, jobs.rows[job], fmt.Errorf("the %s is missing", heading.Family))
	}
	return nil
}
