package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/report/plan"
)

// panel is some rows, between two copies of their time axis.
type panel struct {
	*gantt
	jobs []plan.Job
	axis timeAxis
}

// x returns where a time is drawn, which for one beyond the axis is its edge.
func (g panel) x(c draw.Canvas, time float64) vg.Length {
	share := (time - g.axis.from) / (g.axis.to - g.axis.from)
	return c.Min.X + g.nameWidth + g.plotWidth*vg.Length(max(0, min(share, 1)))
}

// draw returns its lower edge.
func (g panel) draw(c draw.Canvas, edge vg.Length) vg.Length {
	const tickWidth = 52
	top := edge - axisHeight
	bottom := top - g.rowHeight*vg.Length(len(g.jobs))
	left, right := g.x(c, g.axis.from), g.x(c, g.axis.to)
	for _, pause := range g.axis.pauses() {
		fill(c, pauseColour, box(g.x(c, pause.from), bottom, g.x(c, pause.to), top))
	}
	for _, tick := range g.axis.ticks(int(g.plotWidth / tickWidth)) {
		// A label stands to the right of its line, so that a day's name is over that day.
		x := g.x(c, tick.Value)
		c.StrokeLine2(solid(ruleColour, 0.5), x, edge-3, x, bottom-axisHeight+3)
		write(c, leftText, x+2, top+axisHeight/2, tick.Label)
		write(c, leftText, x+2, bottom-axisHeight/2, tick.Label)
	}
	c.StrokeLine2(solid(grey, 0.5), left, top, right, top)
	c.StrokeLine2(solid(grey, 0.5), left, bottom, right, bottom)

	for row, job := range g.jobs {
		g.drawRow(c, top-g.rowHeight*(vg.Length(row)+0.5), job)
	}
	return bottom - axisHeight
}

func (g panel) drawRow(c draw.Canvas, y vg.Length, job plan.Job) {
	half := max(0.3, g.rowHeight*0.36)
	left, completion := g.x(c, g.axis.from), g.x(c, g.axis.completionOf(job))
	if g.hasNames {
		style := rightText
		if job.Tardiness > 0 {
			style.Color = lateColour
		}
		write(c, style, left-5, y, g.labelOf(job))
		c.StrokeLine2(solid(ruleColour, 0.3), left, y, completion, y) // leads the eye to the bar
	}

	drawBar := func(from, to int64, colour color.Color) {
		for _, piece := range g.axis.work(from, to) {
			x := g.x(c, piece.from)
			fill(c, colour, box(x, y-half, max(g.x(c, piece.to), x+0.5), y+half))
		}
	}
	if job.Setup > 0 {
		drawBar(job.Start-job.Setup, job.Start, setupColour)
	}
	drawBar(job.Start, job.Completion, g.colourOf(job))

	due, hasDue := g.axis.dueOf(job)
	if job.Tardiness > 0 && hasDue {
		drawLateness(c, g.x(c, due), completion, y, half)
	}
	if release, ok := g.axis.releaseOf(job); ok && g.axis.holds(release) {
		drawRelease(c, g.x(c, release), y, half)
	}
	if hasDue && g.axis.holds(due) {
		drawDue(c, g.x(c, due), y, half)
	}
}

func drawLateness(c draw.Canvas, from, to, y, half vg.Length) {
	c.StrokeLine2(solid(lateColour, min(1.2, half/3)), from, y, to, y)
}

func drawDue(c draw.Canvas, x, y, half vg.Length) {
	fill(c, markColour, box(x-0.7, y-half*1.25, x+0.7, y+half*1.25))
}

// drawRelease draws an arrowhead whose tip is the date.
func drawRelease(c draw.Canvas, x, y, half vg.Length) {
	size := max(0.8, min(3, half*0.8))
	c.FillPolygon(markColour, []vg.Point{{X: x, Y: y}, {X: x - 1.5*size, Y: y + size}, {X: x - 1.5*size, Y: y - size}})
}
