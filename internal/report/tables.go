// Package report makes an experiment's tables, and the folder and page that gather them with its figures.
//
// A table is declared as a type for its rows and a list of fields, each of which
// names a column and says how to make its cell from such a row.
package report

import (
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

// TableNames lists the tables of an experiment.
var TableNames = []string{"runs", "instances", "classes", "summary", "best", "traces", "failures", "logs"}

// CheckTableName returns an error unless name is among TableNames.
func CheckTableName(name string) error {
	if !slices.Contains(TableNames, name) {
		return spelling.Unknown("table", name, TableNames)
	}
	return nil
}

// Tables returns one of TableNames, laid out for a format: best is several tables for people.
func Tables(r *analysis.Results, name string, format table.Format) []table.Table {
	var tables []table.Table
	if name == "best" && format.ForPeople() {
		tables = bestByClass(r)
	} else {
		tables = []table.Table{singleTable(r, name)}
	}

	for i := range tables {
		tables[i].Name = name
		tables[i].Title = titlePrefix(r) + tables[i].Title
	}
	last := &tables[len(tables)-1]
	last.Notes = append(last.Notes, r.Warnings()...)
	return tables
}

func singleTable(r *analysis.Results, name string) table.Table {
	switch name {
	case "runs":
		return runsTable(r)
	case "instances":
		return instancesTable(r)
	case "classes":
		return classesTable(r)
	case "summary":
		return summaryTable(r)
	case "best":
		return bestTable(r)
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
