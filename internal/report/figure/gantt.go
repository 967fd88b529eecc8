package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

const (
	// With more jobs than maxNamedJobs, rows are too thin for names.
	maxNamedJobs = 150

	ganttWidth      = 620
	ganttHeadHeight = 36
)

var (
	setupColour  = grey
	onTimeColour = blue
	lateColour   = vermilion
	dueColour    = nearBlack
)

// Gantt draws a schedule with a row for each job: its setup, its processing and its due date.
func Gantt(in *problem.Instance, sequence []int, title string) Figure {
	chart := gantt{in: in, steps: in.Schedule(sequence), unit: math.Pow10(in.Data().TimeDecimals)}
	p := newPlot("time", "")
	p.X.Min = 0
	p.X.Max = chart.lastTime() * 1.01
	useRowScale(&p.Y, len(sequence), chart.jobNames())
	p.Add(chart)

	return Figure{
		Name:   "gantt",
		width:  ganttWidth,
		height: ganttHeight(len(sequence)),
		draw: func(c draw.Canvas) {
			write(c, titleText, c.Min.X, c.Max.Y-6, shorten(title, 100))
			drawGanttLegend(c, c.Min.X, c.Max.Y-24)
			p.Draw(draw.Crop(c, 0, 0, 0, -ganttHeadHeight))
		},
	}
}

// ganttHeight gives a few jobs tall rows, and stops growing where the names end.
func ganttHeight(jobs int) vg.Length {
	const axisHeight = 60
	tallRows := 20 * vg.Length(jobs)
	tightRows := 11*vg.Length(min(jobs, maxNamedJobs)) + 90
	return axisHeight + ganttHeadHeight + min(tallRows, tightRows)
}

func drawGanttLegend(c draw.Canvas, x, y vg.Length) {
	entries := []struct {
		label  string
		colour color.Color
		width  vg.Length
	}{
		{label: "setup", colour: setupColour, width: 14},
		{label: "on time", colour: onTimeColour, width: 14},
		{label: "late", colour: lateColour, width: 14},
		{label: "due date", colour: dueColour, width: 1.5},
	}
	for _, entry := range entries {
		fill(c, entry.colour, box(x, y-4, x+entry.width, y+4))
		write(c, leftText, x+entry.width+4, y, entry.label)
		x += entry.width + 20 + leftText.Width(entry.label)
	}
}

type gantt struct {
	in    *problem.Instance
	steps []problem.Step
	// unit is the user's unit of time, in the instance's whole numbers.
	unit float64
}

// lastTime is in the user's units. A due date far off would squeeze the schedule, so it is drawn at the edge.
func (g gantt) lastTime() float64 {
	end := max(1, g.steps[len(g.steps)-1].Completion)
	last := end
	for _, step := range g.steps {
		last = max(last, g.in.Due()[step.Job])
	}
	return float64(min(last, end+end/4)) / g.unit
}

func (g gantt) jobNames() []string {
	if len(g.steps) > maxNamedJobs {
		return nil
	}
	names := make([]string, len(g.steps))
	for row, step := range g.steps {
		names[row] = shorten(g.in.JobName(step.Job), 30)
	}
	return names
}

func (g gantt) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	timeToX := func(time int64) vg.Length { return toX(max(0, min(p.X.Max, float64(time)/g.unit))) }
	rowSpacing := toY(rowValue(0)) - toY(rowValue(1))
	halfHeight := max(0.3, rowSpacing*0.36)

	for row, step := range g.steps {
		y := toY(rowValue(row))
		setupStart := timeToX(step.Start - step.Setup)
		start := timeToX(step.Start)
		completion := timeToX(step.Completion)
		due := timeToX(g.in.Due()[step.Job])

		colour := onTimeColour
		if step.Tardiness > 0 {
			colour = lateColour
			c.StrokeLine2(solid(lateColour, min(0.6, halfHeight/4)), due, y, completion, y)
		}
		fill(c, setupColour, box(setupStart, y-halfHeight, start, y+halfHeight))
		fill(c, colour, box(start, y-halfHeight, max(completion, start+0.5), y+halfHeight))
		fill(c, dueColour, box(due-0.7, y-halfHeight*1.25, due+0.7, y+halfHeight*1.25))
	}
}
