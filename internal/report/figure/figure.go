// Package figure draws results as SVG and PDF.
package figure

import (
	"bytes"
	"io"
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is a drawing, or if there is nothing to draw, a caption that says why.
type Figure struct {
	Name, Caption string
	width, height vg.Length
	draw          func(draw.Canvas)
}

// Empty reports whether there is no drawing.
func (f Figure) Empty() bool { return f.draw == nil }

func (f Figure) render(target vg.CanvasSizer) {
	const margin = 6
	canvas := draw.New(target)
	fill(canvas, white, canvas.Rectangle)
	f.draw(draw.Crop(canvas, margin, -margin, margin, -margin))
}

// WriteSVG writes the figure with its text as text.
func (f Figure) WriteSVG(w io.Writer) error {
	canvas := vgsvg.New(f.width, f.height)
	f.render(canvas)
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// These have the same widths, so the layout holds wherever it is viewed.
	_, err := strings.NewReplacer(`"font-family:Liberation Sans;`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif;`).WriteString(w, svg.String())
	return err
}

// WritePDF writes the figure with its font embedded.
func (f Figure) WritePDF(w io.Writer) error {
	canvas := vgpdf.New(f.width, f.height)
	canvas.EmbedFonts(true)
	f.render(outlining{canvas})
	_, err := canvas.WriteTo(w)
	return err
}

// outlining draws text beyond ASCII as shapes, since the PDF canvas would garble it.
type outlining struct{ *vgpdf.Canvas }

func (o outlining) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(c rune) bool { return c > '~' }) {
		o.Canvas.FillString(face, at, text)
		return
	}
	var buffer sfnt.Buffer
	var path vg.Path
	const em = 1000
	for _, c := range text {
		glyph, _ := face.Face.GlyphIndex(&buffer, c) // a missing one is drawn as a box
		segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(em), nil)
		point := func(p fixed.Point26_6) vg.Point {
			return at.Add(vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(face.Font.Size / (64 * em)))
		}
		var pen vg.Point
		for _, segment := range segments {
			first := point(segment.Args[0])
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(first)
			case sfnt.SegmentOpQuadTo:
				// The canvas's own quadratic curves are not true ones.
				end := point(segment.Args[1])
				path.CubeTo(pen.Add(first.Sub(pen).Scale(2./3)), end.Add(first.Sub(end).Scale(2./3)), end)
				first = end
			default:
				path.Line(first)
			}
			pen = first
		}
		at.X += face.Width(string(c))
	}
	o.Fill(path)
}
