package figure

import (
	"fmt"
	"image/color"
	"math"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/analysis"
	"github.com/wtgrid/wtgrid/internal/report/table"
)

const (
	maxClasses = 100
	// The colour scale lies below the tiles, to the right of its label.
	scaleLeft, scaleWidth, scaleHeight = 70, 200, 34
)

var tileScale = gapScale{linearUpTo: 0.1}

// heatMap has a tile for each class and algorithm.
type heatMap struct {
	all []series
	// rowLabels name the rows of tiles, and may have one more for the classes that are left out.
	rowLabels []string
	tiles     [][]tile
	// darkestGap is the gap at the end of the colour scale.
	darkestGap float64

	labelWidth, tileWidth vg.Length
	headingStyle          text.Style
	headingHeight         vg.Length
	// overhang is by how much a slanted last heading passes its tiles.
	overhang vg.Length
}

type tile struct {
	gap   float64
	label string
}

func newTile(m analysis.Measures) tile {
	if m.Runs > 0 && m.Runs == m.ZeroRuns {
		return tile{gap: m.Gap, label: fmt.Sprintf("%d of %d", m.Hits, m.Runs)}
	}
	threeDecimals := math.Round(m.Gap*1000) / 1000
	return tile{gap: m.Gap, label: table.Digits(threeDecimals, 3).String()}
}

func gapByClass(r *analysis.Results, all []series) Figure {
	h := &heatMap{all: all, darkestGap: 1}
	for _, class := range r.Classes[:min(len(r.Classes), maxClasses)] {
		h.addRow(r.ClassLabel(class.ClassKey), class.Instances)
	}
	if more := len(r.Classes) - maxClasses; more > 0 {
		h.rowLabels = append(h.rowLabels, fmt.Sprintf("and %d more classes", more))
	}
	h.layOut()

	return Figure{
		width:  2*margin + max(h.labelWidth+h.tileWidth*vg.Length(len(all))+h.overhang, scaleLeft+scaleWidth+margin),
		height: 2*margin + h.headingHeight + rowHeight*vg.Length(len(h.rowLabels)) + scaleHeight,
		draw:   h.draw,
	}
}

func (h *heatMap) addRow(label string, instances []*analysis.Instance) {
	row := make([]tile, len(h.all))
	for i, s := range h.all {
		row[i] = newTile(analysis.Measure(instances, s.column))
		if !math.IsNaN(row[i].gap) {
			h.darkestGap = max(h.darkestGap, row[i].gap)
		}
	}
	h.rowLabels = append(h.rowLabels, label)
	h.tiles = append(h.tiles, row)
}

func (h *heatMap) layOut() {
	const padding, minTileWidth, roomyTileWidth = 8, 40, 70
	h.labelWidth = widest(h.rowLabels) + padding
	h.tileWidth = minTileWidth
	for _, row := range h.tiles {
		for _, tile := range row {
			h.tileWidth = max(h.tileWidth, leftText.Width(tile.label)+padding)
		}
	}

	h.headingStyle = centredText
	h.headingHeight = rowHeight + 4
	headingWidth := widestName(h.all) + padding
	available := pageWidth - h.labelWidth
	count := vg.Length(len(h.all))
	switch {
	case headingWidth*count <= available:
		h.tileWidth = max(h.tileWidth, headingWidth, min(roomyTileWidth, available/count))
	case headingWidth > h.tileWidth:
		// Headings that do not fit above their tiles are slanted.
		const sin45 = 0.71
		h.headingStyle = leftText
		h.headingStyle.Rotation = math.Pi / 4
		h.headingHeight = headingWidth*sin45 + 16
		h.overhang = max(0, headingWidth*sin45-h.tileWidth/2)
	}
}

func (h *heatMap) draw(c draw.Canvas) {
	top := c.Max.Y - h.headingHeight
	for row, label := range h.rowLabels {
		write(c, rightText, c.Min.X+h.labelWidth-6, top-rowHeight*(vg.Length(row)+0.5), label)
	}

	for i, s := range h.all {
		left := c.Min.X + h.labelWidth + h.tileWidth*vg.Length(i)
		write(c, h.headingStyle, left+h.tileWidth/2, top+12, s.name)
		fill(c, s.line.Color, box(left+0.5, top+1.5, left+h.tileWidth-0.5, top+4))
		for row, tiles := range h.tiles {
			h.drawTile(c, tiles[i], left, top-rowHeight*vg.Length(row+1))
		}
	}
	h.drawScale(c)
}

func (h *heatMap) drawScale(c draw.Canvas) {
	const steps, step = 50, scaleWidth / 50
	left, bottom := c.Min.X+scaleLeft, c.Min.Y+14
	write(c, rightText, left-6, bottom+4, "mean gap (%)")
	for i := range steps {
		x := left + step*vg.Length(i)
		fill(c, shade((float64(i)+0.5)/steps), box(x, bottom, x+step+0.3, bottom+8))
	}
	nextFree := vg.Length(0)
	for _, tick := range tileScale.Ticks(0, h.darkestGap) {
		x := left + scaleWidth*vg.Length(tileScale.Normalize(0, h.darkestGap, tick.Value))
		width := leftText.Width(tick.Label)
		if x-width/2 > nextFree {
			c.StrokeLine2(solid(grey, 0.7), x, bottom, x, bottom-3)
			write(c, centredText, x, bottom-9, tick.Label)
			nextFree = x + width/2 + 2
		}
	}
}

func (h *heatMap) drawTile(c draw.Canvas, t tile, left, bottom vg.Length) {
	colour := lightGrey
	style := centredText
	if !math.IsNaN(t.gap) {
		darkness := tileScale.Normalize(0, h.darkestGap, max(0, t.gap))
		colour = shade(darkness)
		if darkness > 0.52 {
			style.Color = white
		}
	}
	fill(c, colour, box(left+0.5, bottom+0.5, left+h.tileWidth-0.5, bottom+rowHeight-0.5))
	write(c, style, left+h.tileWidth/2, bottom+rowHeight/2, t.label)
}

// shadeStops run from light to dark, so that they also read in grey.
var shadeStops = []color.RGBA{rgb(0xffffe5), rgb(0xfec44f), rgb(0xcc4c02), rgb(0x662506)}

// shade returns the colour for a darkness from 0 to 1.
func shade(darkness float64) color.RGBA {
	stretches := len(shadeStops) - 1
	position := darkness * float64(stretches)
	stop := min(int(position), stretches-1)
	blend := func(from, to uint8) uint8 {
		return uint8(float64(from) + (float64(to)-float64(from))*(position-float64(stop)))
	}
	from, to := shadeStops[stop], shadeStops[stop+1]
	return color.RGBA{R: blend(from.R, to.R), G: blend(from.G, to.G), B: blend(from.B, to.B), A: 255}
}
