package report

import (
	"math"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/report/table"
)

var belowPublishedFields = slices.Concat(outcomeFields, fields[runRow]{
	intField("published", runRow.knownValue),
	textField("sequence", runRow.sequence),
})

// recordFields show a run that beats a best known value.
var recordFields = slices.Concat(outcomeFields, fields[runRow]{
	intField("best_known", runRow.knownValue),
	numberField("verified_bound", runRow.verifiedBound),
})

// contributionFields are those of the benchmark's own list. That goes by its own names, whatever the file was called.
var contributionFields = fields[runRow]{
	textField("instance", func(r runRow) string { return r.instance.GetReference().GetName() }),
	numberField("objective", runRow.objective),
	textField("found_by", func(r runRow) string { return table.OneLine(r.algorithmName()) }),
	textField("sequence", runRow.sequence),
}

func (r runRow) knownValue() int64 { return r.instance.GetReference().GetValue() }

// addRecords shows the best runs that beat a published or best known value.
func (e *experimentReport) addRecords(best []runRow) {
	var belowPublished, records []runRow
	for _, row := range best {
		published := row.instance.GetReference()
		switch {
		case row.instance.BeatsBestKnown():
			records = append(records, row)
		case published != nil && row.Result.Objective < published.Value:
			belowPublished = append(belowPublished, row)
		}
	}
	e.page.BelowPublished = e.forPage(math.MaxInt, belowPublishedFields.table("", belowPublished))
	e.page.Records = e.forPage(math.MaxInt, recordFields.table("", records))
	if e.results.HasVerifiedBounds() {
		contribution := contributionFields.table("", records)
		e.saveTable("records", table.CSV, contribution)
		e.page.Contribution = e.linesOf(contribution)
	}
}

// linesOf returns a table's lines as CSV, without its header.
func (f *folder) linesOf(t table.Table) []string {
	var text strings.Builder
	f.check(table.Write(&text, table.CSV, t))
	return strings.Split(strings.TrimSuffix(text.String(), "\n"), "\n")[1:]
}
