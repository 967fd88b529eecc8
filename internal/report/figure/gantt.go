package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Rows past mostNamed are too thin for names.
const mostNamed = 150

var onTimeColour, lateColour = palette[0], palette[4]

// Gantt draws a schedule with a row for each job: its setup, its processing and its due date.
func Gantt(in *problem.Instance, sequence []int, title string) Figure {
	chart := gantt{in: in, steps: in.Schedule(sequence), unit: math.Pow10(in.Data().TimeDecimals)}
	p := newPlot("time", "")
	var ticks plot.ConstantTicks
	end := max(1, chart.steps[len(sequence)-1].Completion)
	for row, step := range chart.steps {
		if len(sequence) <= mostNamed {
			ticks = append(ticks, plot.Tick{Value: float64(-row), Label: shorten(in.JobName(step.Job), 30)})
		}
		// A due date far off would squeeze the schedule, so it is drawn at the edge.
		p.X.Max = max(p.X.Max, float64(max(end, min(in.Due()[step.Job], end+end/4)))/chart.unit)
	}
	p.X.Min, p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0, 0.4-float64(len(sequence)), 0.6, ticks
	p.X.Max *= 1.01
	p.Add(chart)
	const headHeight = 36
	height := 60 + headHeight + min(20*vg.Length(len(sequence)), 11*vg.Length(min(len(sequence), mostNamed))+90)
	return Figure{Name: "gantt", width: 620, height: height, draw: func(c draw.Canvas) {
		write(c, lettering(11, 0), c.Min.X, c.Max.Y-6, shorten(title, 100))
		x, y := c.Min.X, c.Max.Y-24
		for _, key := range []struct {
			label string
			paint color.Color
			width vg.Length
		}{{"setup", grey, 14}, {"on time", onTimeColour, 14}, {"late", lateColour, 14}, {"due date", ink, 1.5}} {
			fill(c, key.paint, box(x, y-4, x+key.width, y+4))
			write(c, left, x+key.width+4, y, key.label)
			x += key.width + 20 + left.Width(key.label)
		}
		p.Draw(draw.Crop(c, 0, 0, 0, -headHeight))
	}}
}

type gantt struct {
	in    *problem.Instance
	steps []problem.Step
	unit  float64
}

func (g gantt) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	at := func(time int64) vg.Length { return toX(max(0, min(p.X.Max, float64(time)/g.unit))) }
	half := max(0.3, (toY(0)-toY(-1))*0.36)
	for row, step := range g.steps {
		y, due, paint := toY(float64(-row)), at(g.in.Due()[step.Job]), onTimeColour
		if step.Tardiness > 0 {
			paint = lateColour
			c.StrokeLine2(draw.LineStyle{Color: lateColour, Width: min(0.6, half/4)}, due, y, at(step.Completion), y)
		}
		fill(c, grey, box(at(step.Start-step.Setup), y-half, at(step.Start), y+half))
		fill(c, paint, box(at(step.Start), y-half, max(at(step.Completion), at(step.Start)+0.5), y+half))
		fill(c, ink, box(due-0.7, y-half*1.25, due+0.7, y+half*1.25))
	}
}
