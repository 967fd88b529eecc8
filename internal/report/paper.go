package report

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// wideTable builds a table as papers print them, with a column for each algorithm.
type wideTable struct {
	table.Table
	results *analysis.Results
	// keys is how many columns come before the algorithms'.
	keys int
	rows [][]table.Cell
	// hasVerdict says which marks need explaining.
	hasVerdict map[analysis.Verdict]bool
}

func newWideTable(r *analysis.Results, keys []table.Column) *wideTable {
	w := &wideTable{results: r, keys: len(keys), hasVerdict: map[analysis.Verdict]bool{}}
	w.Columns = slices.Clone(keys)
	for _, algorithm := range r.Algorithms {
		name := algorithm.Name
		if algorithm.IsReported() || slices.ContainsFunc(keys, func(c table.Column) bool { return c.Name == name }) {
			name += " (" + origin(algorithm) + ")"
		}
		w.Columns = append(w.Columns, table.Column{Name: name, IsUsers: true, HasMarks: true})
	}
	return w
}

func origin(algorithm analysis.Algorithm) string {
	if algorithm.IsReported() {
		return "reported"
	}
	return "algorithm"
}

var verdictMarks = map[analysis.Verdict]string{
	analysis.Worse: "*", analysis.Better: "+", analysis.Incomplete: "?", analysis.Impossible: "!",
}

func (w *wideTable) add(keys []table.Cell, standings []analysis.Standing, show func(float64) table.Cell) {
	row := keys
	for _, standing := range standings {
		cell := show(standing.Value)
		cell.Best = standing.IsBest
		if !math.IsNaN(standing.Value) {
			cell.Mark = verdictMarks[standing.Verdict]
			w.hasVerdict[standing.Verdict] = true
		}
		row = append(row, cell)
	}
	w.rows = append(w.rows, row)
}

// addMeasure adds a row that is labelled in its first cell.
func (w *wideTable) addMeasure(label string, show func(ofMeasures) table.Cell) {
	row := make([]table.Cell, w.keys)
	for i := range row {
		row[i] = table.Text(" ")
	}
	row[0] = table.Text(label)
	for column := range w.results.Algorithms {
		row = append(row, show(newOfMeasures(w.results, w.results.Instances, column)))
	}
	w.rows = append(w.rows, row)
}

func (w *wideTable) addTotals() {
	if w.results.HasVerifiedBounds() {
		w.addMeasure("bound gap (%)", ofMeasures.boundGap)
	}
	w.addMeasure("hits", func(m ofMeasures) table.Cell { return table.Text(fmt.Sprintf("%d/%d", m.Hits, m.Runs)) })
	w.addMeasure("CPU (s)", ofMeasures.cpuSeconds)
}

// finish explains the marks. test is empty if there is none.
func (w *wideTable) finish(test string, alpha float64) table.Table {
	marks := "*: significantly worse than the best of its row"
	if w.results.HasControl() {
		marks = "*, +: significantly worse or better than " + w.results.Algorithms[w.results.Control].Name
	}
	if test != "" && len(w.results.Algorithms) > 1 {
		const note = "%s (%s, with Holm's correction in each row, level %v)."
		w.Notes = append(w.Notes, fmt.Sprintf(note, marks, test, alpha))
	}
	if w.hasVerdict[analysis.Incomplete] {
		w.Notes = append(w.Notes, "?: some runs are lacking, so it is compared with no other.")
	}
	if w.hasVerdict[analysis.Impossible] {
		w.Notes = append(w.Notes, "!: below what is proved possible, so it is compared with no other.")
	}
	if w.hasVerdict[analysis.Untested] {
		w.Notes = append(w.Notes, "Some rows have too few results for even the largest difference to be marked.")
	}
	w.Notes = referenceNotes(w.results, w.Notes...)
	w.Rows = table.Fixed(w.rows)
	return w.Table
}

const hitsNote = "hits: runs at or below the reference. CPU: the mean of a run."

// grouping gives the rows of a table of mean gaps.
type grouping struct {
	name   string
	keys   fields[summaryRow]
	groups [][]*analysis.Instance
}

func byClass(r *analysis.Results, format table.Format) grouping {
	g := grouping{name: "class", keys: classKeyFields}
	if format.ForPeople() {
		g.keys = tellingClassFields(r)
	}
	for _, class := range r.Classes {
		g.groups = append(g.groups, class.Instances)
	}
	return g
}

func bySize(r *analysis.Results) grouping {
	ofSize := map[int32][]*analysis.Instance{}
	for _, in := range r.Instances {
		ofSize[in.Jobs] = append(ofSize[in.Jobs], in)
	}
	g := grouping{name: "size", keys: sizeFields}
	for _, jobs := range slices.Sorted(maps.Keys(ofSize)) {
		g.groups = append(g.groups, ofSize[jobs])
	}
	return g
}

func meanGapTable(r *analysis.Results, by grouping, format table.Format, alpha float64) table.Table {
	keys := by.keys
	measure := table.Column{Name: "measure", IsText: true, Bulky: true}
	w := newWideTable(r, append(keys.columns(), measure))
	w.Title = "mean gap by " + by.name + " (%)"
	const caption = "Mean gap to the reference in percent, by %s of instances. The best of each row is in bold."
	w.Caption = fmt.Sprintf(caption, by.name)

	anyObjectives := false
	addRow := func(keys []table.Cell, instances []*analysis.Instance) {
		standings, areGaps := r.StandingsOver(instances, alpha)
		if areGaps {
			w.add(append(keys, table.Text("gap")), standings, percent)
			return
		}
		anyObjectives = true
		w.add(append(keys, table.Text("objective")), standings, func(mean float64) table.Cell {
			return table.Float(mean, 1).InBrackets()
		})
	}
	for _, group := range by.groups {
		first := group[0]
		addRow(keys.cells(summaryRow{ofClass: ofClass{class: first.Class}, jobs: first.Jobs}), group)
	}

	if format.ForPeople() {
		w.rows = append(w.rows, nil)
		label := slices.Repeat([]table.Cell{table.Text(" ")}, len(keys))
		label[0] = table.Text("all")
		addRow(label, r.Instances)
		w.addTotals()
		w.Notes = append(w.Notes, hitsNote+" Instances whose reference is 0 have no gap.")
	}
	if anyObjectives {
		w.Notes = append(w.Notes, "In brackets: the mean objective, where every reference is 0.")
	}
	t := w.finish("Wilcoxon's signed-rank test over the row's instances", alpha)
	if format.ForPeople() {
		return t.WithoutBulk()
	}
	return t
}

// tellingClassFields leaves out the class's parameters if no instance has any, and else a size that all share.
func tellingClassFields(r *analysis.Results) fields[summaryRow] {
	isKnown := func(c *analysis.Class) bool { return c.Known }
	isUnlike := func(c *analysis.Class) bool { return c.Jobs != r.Classes[0].Jobs || !c.Known }
	switch {
	case !slices.ContainsFunc(r.Classes, isKnown):
		return sizeFields
	case !slices.ContainsFunc(r.Classes, isUnlike):
		return designFields
	}
	return slices.Concat(sizeFields, designFields)
}

var instanceKeyFields = fields[ofInstance]{
	textField("instance", ofInstance.instanceName),
	numberField("reference", ofInstance.reference),
	numberField("verified_bound", ofInstance.verifiedBound).withBounds(),
}

func byInstanceTable(r *analysis.Results, format table.Format, alpha float64) table.Table {
	// Where there is only one run, a mean needs no more decimals than it has.
	extra := 0
	if r.Done > len(r.Instances)*len(r.Algorithms) || len(r.Matrix.Seeds) > 1 || r.Matrix.SeedCount > 1 {
		extra = 1
	}
	w := instanceRowsTable(r, format, extra, func(in *analysis.Instance) []analysis.Standing {
		return r.StandingsOn(in, alpha)
	})
	w.Title = "mean objective by instance"
	w.Caption = "Mean objective on each instance. The best of each row is in bold."
	return w.finish("Mann and Whitney's test over the runs, or Wilcoxon's against a single value", alpha)
}

func bestByInstanceTable(r *analysis.Results, format table.Format) table.Table {
	w := instanceRowsTable(r, format, 0, r.BestOn)
	w.Title = "best objective by instance"
	w.Caption = "Best objective of any run on each instance. The best of each row is in bold."
	return w.finish("", 0)
}

// instanceRowsTable shows values with some decimals more than the objectives have, or more if they are needed.
func instanceRowsTable(
	r *analysis.Results,
	format table.Format,
	extraDecimals int,
	standingsOn func(*analysis.Instance) []analysis.Standing,
) *wideTable {
	keys := instanceKeyFields.of(r)
	w := newWideTable(r, keys.columns())
	for _, in := range r.Instances {
		decimals := int(in.Decimals)
		w.add(keys.cells(newOfInstance(in)), standingsOn(in), func(value float64) table.Cell {
			shown := decimals + extraDecimals
			if value != math.Trunc(value) {
				shown = decimals + 1
			}
			return table.Float(value/math.Pow10(decimals), int8(shown))
		})
	}
	if format.ForPeople() {
		w.rows = append(w.rows, nil)
		w.addMeasure("gap (%)", func(m ofMeasures) table.Cell { return percent(m.Gap) })
		w.addTotals()
		w.Notes = append(w.Notes, hitsNote)
	}
	return w
}
