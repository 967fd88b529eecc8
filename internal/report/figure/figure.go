// Package figure draws results as SVG and PDF. Lengths are in points, and y runs upwards.
package figure

import (
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
)

// Figure is a drawing, or if there is nothing to draw, a caption that says why.
type Figure struct {
	Name, Caption string
	// width and height include a margin on each side, which draw does not see.
	width, height vg.Length
	draw          func(draw.Canvas)
	// pages, if there are any, stand for it in a PDF. None is larger than the first.
	pages []Figure
}

const margin = 6

// Empty reports whether there is no drawing.
func (f Figure) Empty() bool { return f.draw == nil }

func (f Figure) render(target vg.CanvasSizer) {
	canvas := draw.New(target)
	fill(canvas, white, canvas.Rectangle)
	f.draw(draw.Crop(canvas, margin, -margin, margin, -margin))
}

// WritePDF writes the figure with its font embedded.
func (f Figure) WritePDF(w io.Writer) error {
	pages := f.pages
	if pages == nil {
		pages = []Figure{f}
	}
	canvas := vgpdf.New(pages[0].width, pages[0].height)
	canvas.EmbedFonts(true)
	for i, page := range pages {
		if i > 0 {
			canvas.NextPage()
		}
		page.render(outliningCanvas{canvas})
	}
	_, err := canvas.WriteTo(w)
	return err
}
