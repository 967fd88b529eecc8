// Package report makes an experiment's tables, and the folder and page that gather them with its figures.
//
// A table is declared as a type for its rows and a list of fields, each of which
// names a column and says how to make its cell from such a row.
package report

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// TableNames lists the tables of an experiment.
var TableNames = []string{
	"runs", "instances", "classes", "summary", "best", "by-class", "by-size", "by-instance", "best-by-instance",
	"targets", "targets-by-instance", "curves", "traces", "failures", "logs",
}

// CheckTableName returns an error unless name is among TableNames.
func CheckTableName(name string) error {
	if !slices.Contains(TableNames, name) {
		return spelling.Unknown("table", name, TableNames)
	}
	return nil
}

const usualAlpha = 0.05

// Options shape tables. The zero value has the defaults.
type Options struct {
	// Alpha is the significance level.
	Alpha float64
	// Targets are the percentages of the table targets.
	Targets []float64
}

func (o Options) alpha() float64 { return cmp.Or(o.Alpha, usualAlpha) }

func (o Options) targets() []float64 {
	if len(o.Targets) == 0 {
		return []float64{10, 5, 1, 0.1, 0}
	}
	return o.Targets
}

// Tables is Options.Tables with the defaults.
func Tables(r *analysis.Results, name string, format table.Format) []table.Table {
	return Options{}.Tables(r, name, format)
}

// Tables returns one of TableNames, laid out for a format: best is several tables for people.
func (o Options) Tables(r *analysis.Results, name string, format table.Format) []table.Table {
	var tables []table.Table
	if name == "best" && format.ForPeople() && !r.HasVerifiedBounds() {
		tables = bestByClass(r)
	} else {
		tables = []table.Table{o.singleTable(r, name, format)}
	}

	for i := range tables {
		identify(&tables[i], r, name)
		if len(tables) > 1 {
			tables[i].Label += "-" + strconv.Itoa(i+1)
		}
	}
	last := &tables[len(tables)-1]
	last.Notes = append(last.Notes, r.Warnings()...)
	return tables
}

// identify names a table, and makes a caption of its title if it has none.
func identify(t *table.Table, r *analysis.Results, name string) {
	t.Name = name
	t.Label = r.Matrix.Name + "-" + name
	t.Caption = cmp.Or(t.Caption, capitalised(t.Title)+".")
	t.Title = titlePrefix(r) + t.Title
}

// capitalised takes a text that starts with an ASCII letter.
func capitalised(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func (o Options) singleTable(r *analysis.Results, name string, format table.Format) table.Table {
	switch name {
	case "runs":
		return runsTable(r)
	case "instances":
		return instancesTable(r)
	case "classes":
		return classesTable(r)
	case "summary":
		return summaryTable(r, format)
	case "best":
		return bestTable(r, format)
	case "by-class":
		return meanGapTable(r, byClass(r, format), format, o.alpha())
	case "by-size":
		return meanGapTable(r, bySize(r), format, o.alpha())
	case "by-instance":
		return byInstanceTable(r, format, o.alpha())
	case "best-by-instance":
		return bestByInstanceTable(r, format)
	case "targets":
		return targetsTable(r, o.targets())
	case "targets-by-instance":
		return targetsByInstanceTable(r, o.targets())
	case "curves":
		return curvesTable(r)
	case "traces":
		return tracesTable(r)
	case "failures":
		return failuresTable(r)
	case "logs":
		return logsTable(r)
	default:
		panic(CheckTableName(name))
	}
}

func titlePrefix(r *analysis.Results) string { return r.Matrix.Name + ": " }
