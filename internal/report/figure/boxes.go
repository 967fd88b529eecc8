package figure

import (
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/stats"
)

func boxPlots(instances []*analysis.Instance, all []series) Figure {
	p := newPlot("mean gap on an instance (%)", "")
	var ticks plot.ConstantTicks
	var low, high float64
	for i, s := range all {
		gaps := analysis.Gaps(instances, s.column)
		slices.Sort(gaps)
		low, high, ticks = min(low, gaps[0]), max(high, gaps[len(gaps)-1]), append(ticks, plot.Tick{Value: float64(-i), Label: s.name})
		p.Add(boxPlot{series: s, row: float64(-i), sorted: gaps})
	}
	useGapScale(&p.X, low, high)
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0.4-float64(len(all)), 0.6, ticks
	return Figure{width: max(pageWidth, widest(names(all)...)+400), height: 60 + 26*vg.Length(len(all)), draw: p.Draw}
}

// boxPlot differs from the library's in drawing each outlier's place only once, which keeps large figures small.
type boxPlot struct {
	series
	row    float64
	sorted []float64
}

func (b boxPlot) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	q1, median, q3 := stats.Quantile(b.sorted, 0.25), stats.Quantile(b.sorted, 0.5), stats.Quantile(b.sorted, 0.75)
	y, low, high, lastDot := toY(b.row), q1, q3, vg.Length(-1)
	for _, value := range b.sorted {
		if reach := 1.5 * (q3 - q1); value >= q1-reach && value <= q3+reach {
			low, high = min(low, value), max(high, value)
		} else if x := toX(value); x-lastDot > 1 {
			c.DrawGlyph(draw.GlyphStyle{Color: b.line.Color, Radius: 1.6, Shape: draw.RingGlyph{}}, vg.Point{X: x, Y: y})
			lastDot = x
		}
	}
	const half = 7
	c.StrokeLine2(draw.LineStyle{Color: b.line.Color, Width: 1}, toX(low), y, toX(high), y)
	fill(c, b.line.Color, box(toX(q1)-2, y-half, toX(q3)+2, y+half))
	c.StrokeLine2(draw.LineStyle{Color: white, Width: 1.4}, toX(median), y-half+1, toX(median), y+half-1)
}
