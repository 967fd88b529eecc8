package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// withLegend puts the names beside the plot, where they cover no data.
func withLegend(p *plot.Plot, all []series) Figure {
	const sample, gap = 24, 6
	legendWidth := 2*gap + sample + gap + widest(names(all)...)
	return Figure{width: max(pageWidth, legendWidth+400), height: 270, draw: func(c draw.Canvas) {
		p.Draw(draw.Crop(c, 0, -legendWidth, 0, 0))
		x := c.Max.X - legendWidth + 2*gap
		for i, s := range all {
			y := c.Max.Y - 8 - vg.Length(i)*rowHeight
			c.StrokeLine2(s.line, x, y, x+sample, y)
			write(c, left, x+sample+gap, y, s.name)
		}
	}}
}

// overTime draws one curve for each algorithm, and returns the range of their values.
func overTime(p *plot.Plot, seconds []float64, curves map[int][]float64, all []series) (low, high float64) {
	low, first := math.Inf(1), seconds[len(seconds)-1]
	for _, s := range all {
		var points plotter.XYs
		for i, value := range curves[s.column] {
			if !math.IsNaN(value) {
				points, low, high = append(points, plotter.XY{X: seconds[i], Y: value}), min(low, value), max(high, value)
				first = min(first, seconds[i])
			}
		}
		p.Add(&plotter.Line{XYs: points, LineStyle: s.line})
	}
	p.X.Scale, p.X.Tick.Marker, p.X.Min, p.X.Max = plot.LogScale{}, decades{}, first, seconds[len(seconds)-1]
	// At least two decades have labels.
	p.X.Min = min(math.Pow10(int(math.Floor(math.Log10(first)+1e-9))), math.Pow10(int(math.Floor(math.Log10(p.X.Max)))-1))
	return low, high
}

const timeLabel = "CPU time (s)"

func convergence(curves analysis.Curves, all []series) Figure {
	p := newPlot(timeLabel, "mean gap (%)")
	low, high := overTime(p, curves.Seconds, curves.Gap, all)
	useGapScale(&p.Y, low, high)
	return withLegend(p, all)
}

func shareAtReference(curves analysis.Curves, all []series) Figure {
	p := newPlot(timeLabel, "runs at the reference (%)")
	_, high := overTime(p, curves.Seconds, curves.Share, all)
	usePercentScale(&p.Y, high)
	return withLegend(p, all)
}

// profile is Dolan and Moré's, with the ratio to the best written as a percentage above it.
func profile(instances []*analysis.Instance, all []series) Figure {
	distances, furthest := make([][]float64, len(all)), 0.0
	for _, in := range instances {
		best := math.Inf(1)
		for _, s := range all {
			best = min(best, in.Cells[s.column].Mean())
		}
		for i, s := range all {
			// No multiple of 0 reaches a mean above it, so that instance is never within reach.
			if mean := in.Cells[s.column].Mean(); best > 0 || mean == 0 {
				distance := 100 * (mean - best) / max(best, math.SmallestNonzeroFloat64)
				distances[i], furthest = append(distances[i], distance), max(furthest, distance)
			}
		}
	}
	p := newPlot("distance from the best algorithm (%)", "instances within that distance (%)")
	useGapScale(&p.X, 0, furthest)
	const mostSteps = 300
	for i, s := range all {
		slices.Sort(distances[i])
		points := plotter.XYs{{}}
		for k, distance := range distances[i] {
			if k%(len(distances[i])/mostSteps+1) != 0 && k != len(distances[i])-1 {
				continue
			}
			if distance > points[len(points)-1].X {
				points = append(points, plotter.XY{X: distance})
			}
			points[len(points)-1].Y = 100 * float64(k+1) / float64(len(instances))
		}
		p.Add(&plotter.Line{XYs: append(points, plotter.XY{X: p.X.Max, Y: points[len(points)-1].Y}), LineStyle: s.line, StepStyle: plotter.PostStep})
	}
	usePercentScale(&p.Y, 100)
	return withLegend(p, all)
}
