package report

import (
	"maps"
	"slices"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// parameterOf returns a parameter's value, or "" if the algorithm has none such.
func parameterOf(a *pb.Algorithm, name string) string {
	if value, isTuned := a.Tuned[name]; isTuned {
		return value
	}
	return a.Params[name]
}

// parameterNames lists those that any of the algorithms has.
func parameterNames(r *analysis.Results) []string {
	all := map[string]string{}
	for _, algorithm := range r.Algorithms {
		maps.Copy(all, algorithm.Params)
		maps.Copy(all, algorithm.Tuned)
	}
	return slices.Sorted(maps.Keys(all))
}

// varies reports whether two algorithms have different values for a parameter.
func varies(r *analysis.Results, name string) bool {
	values := map[string]bool{}
	for _, algorithm := range r.Algorithms {
		values[parameterOf(algorithm.Algorithm, name)] = true
	}
	delete(values, "")
	return len(values) > 1
}

func parameterFields[Row any](names []string, algorithmOf func(Row) *pb.Algorithm) (fs fields[Row]) {
	for _, name := range names {
		cells := map[string]table.Cell{} // a million runs have only a few values
		value := func(row Row) table.Cell {
			text := parameterOf(algorithmOf(row), name)
			cell, known := cells[text]
			if !known {
				cell = table.Value(text)
				cells[text] = cell
			}
			return cell
		}
		f := numberField("param_"+name, value)
		fs = append(fs, f.bulky())
	}
	return fs
}
