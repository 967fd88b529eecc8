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

// parameterFields has a column for each parameter that any of the algorithms has.
func parameterFields[Row any](r *analysis.Results, algorithmOf func(Row) *pb.Algorithm) (fs fields[Row]) {
	all := map[string]string{}
	for _, algorithm := range r.Algorithms {
		maps.Copy(all, algorithm.Params)
		maps.Copy(all, algorithm.Tuned)
	}
	for _, name := range slices.Sorted(maps.Keys(all)) {
		value := func(row Row) table.Cell { return table.Value(parameterOf(algorithmOf(row), name)) }
		f := numberField("param_"+name, value)
		fs = append(fs, f.bulky())
	}
	return fs
}
