package figure

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const symbolWidth, legendLineHeight vg.Length = 14, 14

// symbol draws itself to the right of a point.
type symbol func(c draw.Canvas, x, y vg.Length)

func swatch(colour color.Color) symbol {
	return func(c draw.Canvas, x, y vg.Length) { fill(c, colour, box(x, y-4, x+symbolWidth, y+4)) }
}

type legendEntry struct {
	label  string
	symbol symbol
	line   int
	indent vg.Length
}

// flowingLegend has its entries one after another, on as many lines as they need.
type flowingLegend []legendEntry

func layOutLegend(entries []legendEntry, width vg.Length) flowingLegend {
	line, indent := 0, vg.Length(0)
	for i, entry := range entries {
		needed := symbolWidth + 4 + leftText.Width(entry.label)
		if indent > 0 && indent+needed > width {
			line, indent = line+1, 0
		}
		entries[i].line, entries[i].indent = line, indent
		indent += needed + 14
	}
	return entries
}

func (l flowingLegend) height() vg.Length { return legendLineHeight * vg.Length(l[len(l)-1].line+1) }

func (l flowingLegend) draw(c draw.Canvas, left, top vg.Length) {
	for _, entry := range l {
		x, y := left+entry.indent, top-legendLineHeight*(vg.Length(entry.line)+0.5)
		entry.symbol(c, x, y)
		write(c, leftText, x+symbolWidth+4, y, entry.label)
	}
}
