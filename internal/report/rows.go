package report

import (
	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// The rows of the tables embed these types, for the cells that several tables have.

// ofClass gives a class's parameters, which are empty for instances that have none.
type ofClass struct{ class *pb.Class }

func (c ofClass) tau() table.Cell      { return c.parameter(c.class.GetTau()) }
func (c ofClass) dueRange() table.Cell { return c.parameter(c.class.GetR()) }
func (c ofClass) eta() table.Cell      { return c.parameter(c.class.GetEta()) }

func (c ofClass) parameter(value float64) table.Cell {
	if c.class == nil {
		return table.Cell{}
	}
	return table.Digits(value, 6)
}

// ofInstance gives what is known of an instance.
type ofInstance struct {
	ofClass
	instance *analysis.Instance
}

func newOfInstance(in *analysis.Instance) ofInstance {
	return ofInstance{ofClass: ofClass{class: in.Class}, instance: in}
}

func (i ofInstance) instanceName() string  { return i.instance.Name }
func (i ofInstance) referenceKind() string { return string(i.instance.Basis) }

func (i ofInstance) reference() table.Cell {
	if i.instance.Basis == analysis.NoBasis {
		return table.Cell{}
	}
	return i.inUnits(i.instance.Reference)
}

func (i ofInstance) gapOf(objective float64) table.Cell {
	if i.instance.Reference <= 0 {
		return table.Cell{}
	}
	return percent(i.instance.Gap(objective))
}

func (i ofInstance) verifiedBound() table.Cell {
	if i.instance.VerifiedBound() == 0 {
		return table.Cell{}
	}
	return i.inUnits(i.instance.VerifiedBound())
}

func (i ofInstance) inUnits(objective int64) table.Cell {
	return table.Exact(i.instance.InUnits(objective))
}

// ofMeasures gives one algorithm's measures over some instances.
type ofMeasures struct {
	analysis.Measures
	algorithm string
}

func newOfMeasures(r *analysis.Results, instances []*analysis.Instance, column int) ofMeasures {
	return ofMeasures{Measures: analysis.Measure(instances, column), algorithm: r.Algorithms[column].Name}
}

func (m ofMeasures) cpuSeconds() table.Cell { return table.Digits(m.CPUSeconds, 3) }

func (m ofMeasures) boundGap() table.Cell { return percent(m.BoundGap) }

func percent(value float64) table.Cell { return table.Float(value, 2) }
