package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/analysis/stats"
)

// boxPlots takes at least one instance, and only such as have a gap for every algorithm.
func boxPlots(instances []*analysis.Instance, all []series) Figure {
	p := newPlot("mean gap on an instance (%)", "")
	var names []string
	var low, high float64
	for row, s := range all {
		gaps := analysis.Gaps(instances, s.column)
		slices.Sort(gaps)
		p.Add(boxPlot{colour: s.line.Color, row: row, sorted: gaps})

		names = append(names, s.name)
		low = min(low, gaps[0])
		high = max(high, gaps[len(gaps)-1])
	}
	useGapScale(&p.X, low, high)
	useRowScale(&p.Y, len(all), names)

	const axisHeight, boxRowHeight = 60, 26
	return Figure{
		width:  max(pageWidth, widestName(all)+minPlotWidth),
		height: axisHeight + boxRowHeight*vg.Length(len(all)),
		draw:   p.Draw,
	}
}

// boxPlot differs from the library's in drawing each outlier's place only once, which keeps large figures small.
type boxPlot struct {
	colour color.Color
	row    int
	sorted []float64
}

func (b boxPlot) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	y := toY(rowValue(b.row))
	q1 := stats.Quantile(b.sorted, 0.25)
	median := stats.Quantile(b.sorted, 0.5)
	q3 := stats.Quantile(b.sorted, 0.75)

	// The whiskers end at the last values within reach. What lies beyond gets a ring.
	reach := 1.5 * (q3 - q1)
	whiskerLow, whiskerHigh := q1, q3
	ring := draw.GlyphStyle{Color: b.colour, Radius: 1.6, Shape: draw.RingGlyph{}}
	lastRingX := vg.Length(-1)
	for _, value := range b.sorted {
		if value >= q1-reach && value <= q3+reach {
			whiskerLow = min(whiskerLow, value)
			whiskerHigh = max(whiskerHigh, value)
			continue
		}
		if x := toX(value); x-lastRingX > 1 {
			c.DrawGlyph(ring, vg.Point{X: x, Y: y})
			lastRingX = x
		}
	}

	const halfHeight = 7
	c.StrokeLine2(solid(b.colour, 1), toX(whiskerLow), y, toX(whiskerHigh), y)
	fill(c, b.colour, box(toX(q1)-2, y-halfHeight, toX(q3)+2, y+halfHeight))
	c.StrokeLine2(solid(white, 1.4), toX(median), y-halfHeight+1, toX(median), y+halfHeight-1)
}
