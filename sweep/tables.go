package sweep

import (
	"math"
	"strconv"
	"time"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// Value is an objective or a bound, in the units of the instance's file. Whole
// values are exact up to 2⁵³; past that, evaluate the sequence.
type Value float64

// String writes the value without an exponent.
func (v Value) String() string { return strconv.FormatFloat(float64(v), 'f', -1, 64) }

// Class is an instance's size and generator parameters. Known is false if it has only a size.
type Class struct {
	Jobs        int
	Known       bool
	Tau, R, Eta float64
}

// Measures sum up one algorithm's runs on some instances, as the columns of the
// same names do. One that is undefined, such as a mean of no runs, is NaN.
type Measures struct {
	Algorithm string
	// Instances counts those with at least one run.
	Instances             int
	Runs, Missing, Failed int
	// Hits are runs at or below the reference, and Proofs those that proved themselves optimal.
	Hits, Proofs int
	// Gap is the mean percentage above the reference. It leaves out the ZeroRuns, whose reference is 0.
	Gap      float64
	ZeroRuns int
	// SumGap is the percentage by which the instances' means, added up, are above their references.
	SumGap float64
	// BoundGap is the mean percentage above the verified lower bound, on the instances that have one.
	BoundGap float64
	// ImprovementOverATCS is the mean percentage below the ATCS rule's objective.
	ImprovementOverATCS float64
	// CPU is the mean time of a run, or 0 if there is none.
	CPU time.Duration
}

// ClassRow is a row of the table "classes".
type ClassRow struct {
	Class Class
	Measures
}

// InstanceRow is a row of the table "instances".
type InstanceRow struct {
	Instance string
	Class    Class
	// Reference is what gaps are measured against. ReferenceKind is "published
	// optimum", "proved by wtgrid", "proved here", "published best", "best known" or "best found";
	// or "" if there is none yet.
	Reference     Value
	ReferenceKind string
	// Best, Mean, Median and SD describe the runs' objectives.
	Best, Mean, Median, SD Value
	Measures
}

// Summary returns a row for each algorithm.
func (r *Results) Summary() []Measures {
	var rows []Measures
	for column := range r.analysis.Algorithms {
		rows = append(rows, r.measure(r.analysis.Instances, column))
	}
	return rows
}

// Classes returns a row for each class and algorithm.
func (r *Results) Classes() []ClassRow {
	var rows []ClassRow
	for _, class := range r.analysis.Classes {
		for column := range r.analysis.Algorithms {
			rows = append(rows, ClassRow{Class: Class(class.ClassKey), Measures: r.measure(class.Instances, column)})
		}
	}
	return rows
}

// Instances returns a row for each instance and algorithm.
func (r *Results) Instances() []InstanceRow {
	var rows []InstanceRow
	for _, in := range r.analysis.Instances {
		for column := range r.analysis.Algorithms {
			rows = append(rows, r.instanceRow(in, column))
		}
	}
	return rows
}

func (r *Results) instanceRow(in *analysis.Instance, column int) InstanceRow {
	cell := &in.Cells[column]
	return InstanceRow{
		Instance:      in.Name,
		Class:         Class(in.Key()),
		Reference:     referenceOf(in),
		ReferenceKind: string(in.Basis),
		Best:          inUnits(in, cell.Lowest()),
		Mean:          inUnits(in, cell.Mean()),
		Median:        inUnits(in, cell.Median()),
		SD:            inUnits(in, cell.SD()),
		Measures:      r.measure([]*analysis.Instance{in}, column),
	}
}

func (r *Results) measure(instances []*analysis.Instance, column int) Measures {
	m := analysis.Measure(instances, column)
	var cpu time.Duration
	if !math.IsNaN(m.CPUSeconds) {
		cpu = time.Duration(m.CPUSeconds * float64(time.Second))
	}
	return Measures{
		Algorithm:           r.analysis.Algorithms[column].Name,
		Instances:           m.Instances,
		Runs:                m.Runs,
		Missing:             m.Missing,
		Failed:              m.Failed,
		Hits:                m.Hits,
		Proofs:              m.Proofs,
		Gap:                 m.Gap,
		ZeroRuns:            m.ZeroRuns,
		SumGap:              m.SumGap,
		BoundGap:            m.BoundGap,
		ImprovementOverATCS: m.Improvement,
		CPU:                 cpu,
	}
}

// inUnits undoes the shift that made an instance's fractions whole.
func inUnits[T int64 | float64](in *analysis.Instance, objective T) Value {
	return Value(float64(objective) / math.Pow10(int(in.Decimals)))
}

func referenceOf(in *analysis.Instance) Value {
	if in.Basis == analysis.NoBasis {
		return Value(math.NaN())
	}
	return inUnits(in, in.Reference)
}
