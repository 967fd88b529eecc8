package figure

import (
	"strings"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// outliningCanvas draws text beyond ASCII as shapes, since the PDF canvas would garble it.
type outliningCanvas struct{ *vgpdf.Canvas }

func (o outliningCanvas) FillString(face font.Face, at vg.Point, text string) {
	if !strings.ContainsFunc(text, func(c rune) bool { return c > '~' }) {
		o.Canvas.FillString(face, at, text)
		return
	}

	var path vg.Path
	for _, c := range text {
		addOutline(&path, face, at, c)
		at.X += face.Width(string(c))
	}
	o.Fill(path)
}

func addOutline(path *vg.Path, face font.Face, at vg.Point, c rune) {
	// The glyph is loaded at a large size, in 64ths of a pixel, with y running downwards.
	const pixelsPerEm = 1000
	var buffer sfnt.Buffer
	glyph, _ := face.Face.GlyphIndex(&buffer, c) // a missing one is drawn as a box
	segments, _ := face.Face.LoadGlyph(&buffer, glyph, fixed.I(pixelsPerEm), nil)
	onCanvas := func(p fixed.Point26_6) vg.Point {
		offset := vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}
		return at.Add(offset.Scale(face.Font.Size / (64 * pixelsPerEm)))
	}

	var pen vg.Point
	for _, segment := range segments {
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			pen = onCanvas(segment.Args[0])
			path.Move(pen)
		case sfnt.SegmentOpQuadTo:
			// The canvas's own quadratic curves are not true ones, so this is the equal cubic one.
			control := onCanvas(segment.Args[0])
			end := onCanvas(segment.Args[1])
			path.CubeTo(twoThirdsOfTheWay(pen, control), twoThirdsOfTheWay(end, control), end)
			pen = end
		default:
			pen = onCanvas(segment.Args[0])
			path.Line(pen)
		}
	}
}

func twoThirdsOfTheWay(from, to vg.Point) vg.Point { return from.Add(to.Sub(from).Scale(2. / 3)) }
