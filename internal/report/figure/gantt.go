package figure

import (
	"fmt"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/report/plan"
)

const (
	// With more jobs than maxNamedJobs, rows are too thin for names.
	maxNamedJobs = 400
	// Named rows come in panels of at most so many. Each has its own stretch of time, so that bars stay wide.
	rowsPerPanel = 40

	ganttPlotWidth, datedPlotWidth         vg.Length = 560, 760
	ganttTitleHeight, axisHeight, panelGap vg.Length = 32, 16, 6
)

var (
	setupColour  = grey
	onTimeColour = blue
	lateColour   = vermilion
	markColour   = nearBlack
	pauseColour  = lightGrey
	ruleColour   = rgb(0xcfd5dc)
)

// gantt draws a plan with a row for each job.
type gantt struct {
	plan   *plan.Plan
	panels []panel
	// families are sorted, so that plans of the same ones have the same colours.
	families []string

	hasNames             bool
	rowHeight            vg.Length
	nameWidth, plotWidth vg.Length
}

// Gantt draws each job's setup, processing, release date and due date.
func Gantt(p *plan.Plan, title string) Figure {
	g := newGantt(p)
	whole := g.figure(title, g.panels)
	for i := 0; i < len(g.panels) && len(g.panels) > 1; i++ {
		whole.pages = append(whole.pages, g.figure(title, g.panels[i:i+1]))
	}
	return whole
}

// figure draws some panels under the title and the legend.
func (g *gantt) figure(title string, panels []panel) Figure {
	width := g.nameWidth + g.plotWidth + 50
	legend := layOutLegend(g.legend(), width)
	height := ganttTitleHeight + legend.height()
	for _, p := range panels {
		height += g.rowHeight*vg.Length(len(p.jobs)) + 2*axisHeight + panelGap
	}
	return Figure{
		Name:   "gantt",
		width:  width + 2*margin,
		height: height + 2*margin,
		draw: func(c draw.Canvas) {
			write(c, titleText, c.Min.X, c.Max.Y-6, shorten(title, 100))
			write(c, leftText, c.Min.X, c.Max.Y-21, g.plan.Summary())
			legend.draw(c, c.Min.X, c.Max.Y-ganttTitleHeight)
			top := c.Max.Y - ganttTitleHeight - legend.height()
			for _, p := range panels {
				top = p.draw(c, top-panelGap)
			}
		},
	}
}

func newGantt(p *plan.Plan) *gantt {
	n := len(p.Jobs)
	g := &gantt{plan: p, hasNames: n <= maxNamedJobs, plotWidth: ganttPlotWidth}
	if p.Calendar != nil {
		g.plotWidth = datedPlotWidth
	}
	for _, job := range p.Jobs {
		if job.Family != "" {
			g.families = append(g.families, job.Family)
		}
	}
	slices.Sort(g.families)
	g.families = slices.Compact(g.families)

	const shortestRow, tallestRow, unnamedHeight = 11, 20, 1500
	panelRows := n
	g.rowHeight, g.nameWidth = unnamedHeight/vg.Length(n), 20
	if g.hasNames {
		panels := (n + rowsPerPanel - 1) / rowsPerPanel
		g.rowHeight, panelRows = min(tallestRow, shortestRow+90/vg.Length(n)), (n+panels-1)/panels
		for _, job := range p.Jobs {
			g.nameWidth = max(g.nameWidth, leftText.Width(g.labelOf(job))+8)
		}
	}
	for jobs := range slices.Chunk(p.Jobs, panelRows) {
		g.panels = append(g.panels, panel{gantt: g, jobs: jobs, axis: newTimeAxis(p, jobs)})
	}
	return g
}

// labelOf names the family too, since colours alone are hard to tell apart.
func (g *gantt) labelOf(job plan.Job) string {
	if job.Family == "" {
		return shorten(job.Name, 30)
	}
	return shorten(job.Name, 24) + " · " + shorten(job.Family, 36)
}

// familyColours leave out those that mean late, or a setup.
var familyColours = []color.RGBA{
	blue, rgb(0x009e73), rgb(0xcc79a7), rgb(0x56b4e9), rgb(0x332288), rgb(0x999933), rgb(0x882255),
	rgb(0xf0e442), rgb(0xe69f00), rgb(0x44aa99), rgb(0x117733), rgb(0xaa4499),
	rgb(0x8c510a), rgb(0xb2df8a), rgb(0xcab2d6), rgb(0xfdbf6f),
}

func (g *gantt) colourOf(job plan.Job) color.Color {
	switch {
	case job.Family != "":
		return familyColours[slices.Index(g.families, job.Family)%len(familyColours)]
	case job.Tardiness > 0 && g.families == nil:
		return lateColour
	}
	return onTimeColour
}

func (g *gantt) legend() (entries []legendEntry) {
	add := func(label string, symbol symbol) {
		entries = append(entries, legendEntry{label: label, symbol: symbol})
	}
	if g.plan.Instance.HasSetups() {
		add("setup", swatch(setupColour))
	}
	if g.families == nil {
		add("on time", swatch(onTimeColour))
		add("late", swatch(lateColour))
	} else {
		add("late", func(c draw.Canvas, x, y vg.Length) { drawLateness(c, x, x+symbolWidth, y, 4) })
	}
	add("due date", func(c draw.Canvas, x, y vg.Length) { drawDue(c, x+symbolWidth-2, y, 4) })
	if g.plan.Instance.HasReleases() {
		add("release date", func(c draw.Canvas, x, y vg.Length) { drawRelease(c, x+symbolWidth, y, 4) })
	}
	if slices.ContainsFunc(g.panels, func(p panel) bool { return p.axis.showsPauses() }) {
		add("no work", swatch(pauseColour))
	}
	for i, family := range g.families[:min(len(g.families), len(familyColours))] {
		add(shorten(family, 36), swatch(familyColours[i]))
	}
	if more := len(g.families) - len(familyColours); more > 0 {
		add(fmt.Sprintf("and %d more, in the same colours", more), func(draw.Canvas, vg.Length, vg.Length) {})
	}
	return entries
}
