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
	const sampleWidth, space = 24, 6
	legendWidth := 2*space + sampleWidth + space + widestName(all)
	return Figure{
		width:  max(pageWidth, legendWidth+minPlotWidth),
		height: 270,
		draw: func(c draw.Canvas) {
			p.Draw(draw.Crop(c, 0, -legendWidth, 0, 0))
			x := c.Max.X - legendWidth + 2*space
			for i, s := range all {
				y := c.Max.Y - 8 - vg.Length(i)*rowHeight
				c.StrokeLine2(s.line, x, y, x+sampleWidth, y)
				write(c, leftText, x+sampleWidth+space, y, s.name)
			}
		},
	}
}

// overTime leaves out the times that have no value.
func overTime(seconds, values []float64) (points plotter.XYs) {
	for i, value := range values {
		if !math.IsNaN(value) {
			points = append(points, plotter.XY{X: seconds[i], Y: value})
		}
	}
	return points
}

// addCurves draws one curve over time for each algorithm, and returns the range of their values.
func addCurves(p *plot.Plot, seconds []float64, curves map[int][]float64, all []series) (low, high float64) {
	lastTime := seconds[len(seconds)-1]
	firstTime := lastTime
	low = math.Inf(1)
	for _, s := range all {
		points := overTime(seconds, curves[s.column])
		for _, point := range points {
			firstTime = min(firstTime, point.X)
			low = min(low, point.Y)
			high = max(high, point.Y)
		}
		p.Add(&plotter.Line{XYs: points, LineStyle: s.line})
	}
	useTimeScale(&p.X, firstTime, lastTime)
	return low, high
}

const timeLabel = "CPU time (s)"

func convergence(curves analysis.Curves, all []series) Figure {
	p := newPlot(timeLabel, "mean gap (%)")
	for _, s := range all {
		lows, highs := overTime(curves.Seconds, curves.Low[s.column]), overTime(curves.Seconds, curves.High[s.column])
		if !slices.Equal(lows, highs) {
			p.Add(band(lows, highs, s.line.Color))
		}
	}
	low, high := addCurves(p, curves.Seconds, curves.Gap, all)
	useGapScale(&p.Y, low, high)
	return withLegend(p, all)
}

func shareAtReference(curves analysis.Curves, all []series) Figure {
	p := newPlot(timeLabel, "runs at the reference (%)")
	_, high := addCurves(p, curves.Seconds, curves.Share, all)
	usePercentScale(&p.Y, high)
	return withLegend(p, all)
}

// performanceProfile is Dolan and Moré's, with the ratio to the best written as a percentage above it.
func performanceProfile(instances []*analysis.Instance, all []series) Figure {
	distances, furthest := distancesFromBest(instances, all)
	p := newPlot("distance from the best algorithm (%)", "instances within that distance (%)")
	useGapScale(&p.X, 0, furthest)
	for i, s := range all {
		steps := profileSteps(distances[i], len(instances), p.X.Max)
		p.Add(&plotter.Line{XYs: steps, LineStyle: s.line, StepStyle: plotter.PostStep})
	}
	usePercentScale(&p.Y, 100)
	return withLegend(p, all)
}

// distancesFromBest returns for each algorithm, in rising order, by how many percent its means are above the best.
func distancesFromBest(instances []*analysis.Instance, all []series) (distances [][]float64, furthest float64) {
	distances = make([][]float64, len(all))
	for _, in := range instances {
		best := math.Inf(1)
		for _, s := range all {
			best = min(best, in.Cells[s.column].Mean())
		}
		for i, s := range all {
			mean := in.Cells[s.column].Mean()
			if best == 0 && mean > 0 {
				continue // no multiple of 0 reaches this mean
			}
			distance := 100 * (mean - best) / max(best, math.SmallestNonzeroFloat64)
			distances[i] = append(distances[i], distance)
			furthest = max(furthest, distance)
		}
	}

	for _, ofOne := range distances {
		slices.Sort(ofOne)
	}
	return distances, furthest
}

// profileSteps returns the share of instances within each distance, from 0 to end. It thins out a long list.
func profileSteps(sorted []float64, instances int, end float64) plotter.XYs {
	const maxSteps = 300
	stride := len(sorted)/maxSteps + 1

	var steps plotter.XYs
	var current plotter.XY
	for i, distance := range sorted {
		if i%stride != 0 && i != len(sorted)-1 {
			continue
		}
		if distance > current.X {
			steps = append(steps, current)
		}
		current = plotter.XY{X: distance, Y: 100 * float64(i+1) / float64(instances)}
	}
	return append(steps, current, plotter.XY{X: end, Y: current.Y})
}
