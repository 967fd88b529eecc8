package figure

import (
	"image"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
)

// scatter sets two algorithms' gaps against each other. It takes instances as boxPlots does.
func scatter(instances []*analysis.Instance, across, up series) Figure {
	xs, ys := analysis.Gaps(instances, across.column), analysis.Gaps(instances, up.column)
	// Names that are too long for the axes stand above the plot.
	const side, longestOnAxis, room = 330, 150, 8
	var key []string
	if widestName([]series{across, up}) > longestOnAxis {
		key = []string{"A: " + across.name, "B: " + up.name}
		across.name, up.name = "A", "B"
	}
	p := newPlot(across.name+": gap (%)", up.name+": gap (%)")
	all := slices.Concat(xs, ys)
	useGapScale(&p.X, slices.Min(all), slices.Max(all))
	useGapScale(&p.Y, slices.Min(all), slices.Max(all))
	diagonal := plotter.XYs{{X: p.X.Min, Y: p.Y.Min}, {X: p.X.Max, Y: p.Y.Max}}
	p.Add(&plotter.Line{XYs: diagonal, LineStyle: solid(grey, 0.8)}, dots{xs: xs, ys: ys})

	keyHeight := rowHeight * vg.Length(len(key))
	return Figure{
		width:  max(side, widest(key)+2*margin),
		height: side + keyHeight,
		draw: func(c draw.Canvas) {
			for row, line := range key {
				write(c, leftText, c.Min.X, c.Max.Y-rowHeight*(vg.Length(row)+0.4), line)
			}
			p.Draw(draw.Crop(c, 0, -room, 0, -keyHeight))
		},
	}
}

// dots draws each place only once, which keeps large figures small.
type dots struct{ xs, ys []float64 }

func (d dots) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	drawn := map[image.Point]bool{}
	for i := range d.xs {
		at := vg.Point{X: toX(d.xs[i]), Y: toY(d.ys[i])}
		if place := image.Pt(int(at.X), int(at.Y)); !drawn[place] {
			drawn[place] = true
			c.DrawGlyph(draw.GlyphStyle{Color: blue, Radius: 2.2, Shape: draw.RingGlyph{}}, at)
		}
	}
}
