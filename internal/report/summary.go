package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// summaryRow is one algorithm's runs on a class, or on all instances.
type summaryRow struct {
	ofMeasures
	referenceKind string
	// ofClass and jobs are those of the first instance, so only the table of classes shows them.
	ofClass
	jobs       int32
	definition *pb.Algorithm
	// competes says that no other algorithm has results on more of the instances.
	competes bool
}

func (r summaryRow) score(value float64) float64 {
	if !r.competes {
		return math.NaN()
	}
	return value
}

var (
	classKeyFields = slices.Concat(designFields, sizeFields)
	classFields    = slices.Concat(classKeyFields, measureFields, coverageFields)
	summaryFields  = slices.Concat(measureFields, improvementFields, coverageFields)
)

var designFields = fields[summaryRow]{
	numberField("tau", summaryRow.tau),
	numberField("r", summaryRow.dueRange),
	numberField("eta", summaryRow.eta),
}

var sizeFields = fields[summaryRow]{
	intField("jobs", func(r summaryRow) int32 { return r.jobs }),
}

var measureFields = fields[summaryRow]{
	textField("algorithm", func(r summaryRow) string { return r.algorithm }),
	intField("instances", func(r summaryRow) int { return r.Instances }),
	intField("runs", func(r summaryRow) int { return r.Runs }),
	numberField("gap", func(r summaryRow) table.Cell { return percent(r.Gap) }).
		markLowest(func(r summaryRow) float64 { return r.score(r.Gap) }),
	numberField("sum_gap", func(r summaryRow) table.Cell { return percent(r.SumGap) }).
		markLowest(func(r summaryRow) float64 { return r.score(r.SumGap) }),
	numberField("bound_gap", summaryRow.boundGap).withBounds().
		markLowest(func(r summaryRow) float64 { return r.score(r.BoundGap) }),
	intField("hits", func(r summaryRow) int { return r.Hits }),
	intField("proofs", func(r summaryRow) int { return r.Proofs }),
	intField("zero_runs", func(r summaryRow) int { return r.ZeroRuns }),
	numberField("cpu_seconds", summaryRow.cpuSeconds),
}

var improvementFields = fields[summaryRow]{
	numberField("improvement_over_atcs", func(r summaryRow) table.Cell { return percent(r.Improvement) }).
		markLowest(func(r summaryRow) float64 { return r.score(-r.Improvement) }),
}

// coverageFields say how far the measures can be relied on.
var coverageFields = fields[summaryRow]{
	intField("missing", func(r summaryRow) int { return r.Missing }).bulky(),
	intField("failed", func(r summaryRow) int { return r.Failed }).bulky(),
	textField("reference_kind", func(r summaryRow) string { return r.referenceKind }).bulky(),
}

const measureNote = "gap, sum gap: % above the reference. hits: runs at or below it. " +
	"zero runs: those with reference 0, not in gap. cpu seconds: per run."

const proofsNote = "proofs: runs known to be optimal, by their own lower bound or by reaching 0, which none can beat."

// referenceNotes adds to a table's own notes what its gaps are measured against.
func referenceNotes(r *analysis.Results, notes ...string) []string {
	if r.HasVerifiedBounds() {
		notes = append(notes, "bound gap: % above the verified lower bound, on the instances that have one.")
	}
	return append(notes, r.ReferenceNote())
}

// summaryRows returns a row for each algorithm.
func summaryRows(r *analysis.Results, instances []*analysis.Instance) []summaryRow {
	kind := commonReferenceKind(instances)
	rows := make([]summaryRow, len(r.Algorithms))
	for column := range rows {
		rows[column] = summaryRow{
			ofMeasures:    newOfMeasures(r, instances, column),
			referenceKind: kind,
			ofClass:       ofClass{class: instances[0].Class},
			jobs:          instances[0].Jobs,
			definition:    r.Algorithms[column].Algorithm,
		}
	}
	widest := slices.MaxFunc(rows, func(a, b summaryRow) int { return a.Instances - b.Instances })
	for column := range rows {
		rows[column].competes = rows[column].Instances == widest.Instances
	}
	return rows
}

// commonReferenceKind returns the basis of the instances that have a reference, or "mixed".
func commonReferenceKind(instances []*analysis.Instance) string {
	common := analysis.NoBasis
	for _, in := range instances {
		if in.Basis == analysis.NoBasis {
			continue
		}
		if common != analysis.NoBasis && common != in.Basis {
			return "mixed"
		}
		common = in.Basis
	}
	return string(common)
}

func classesTable(r *analysis.Results) table.Table {
	fs := classFields.of(r)
	return table.Table{
		Title:   "results by class",
		Caption: "Results of each algorithm by class of instances.",
		Columns: fs.columns(),
		Notes:   referenceNotes(r, measureNote, proofsNote),
		Rows: func(yield func([]table.Cell)) error {
			for i, class := range r.Classes {
				if i > 0 && len(r.Algorithms) > 1 {
					yield(nil)
				}
				for _, cells := range fs.groupCells(summaryRows(r, class.Instances)) {
					yield(cells)
				}
			}
			return nil
		},
	}
}

func summaryTable(r *analysis.Results, format table.Format) table.Table {
	names := parameterNames(r)
	if format.ForPeople() {
		names = slices.DeleteFunc(names, func(name string) bool { return !varies(r, name) })
	}
	parameters := parameterFields(names, func(row summaryRow) *pb.Algorithm { return row.definition })
	fs := slices.Concat(summaryFields.of(r), parameters)
	t := fs.table("summary", summaryRows(r, r.Instances))
	t.Caption = fmt.Sprintf("Results of each algorithm over %s.", spelling.Count(len(r.Instances), "instance"))
	t.Notes = referenceNotes(r, measureNote, proofsNote)
	return t
}
