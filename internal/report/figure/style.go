package figure

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	pageWidth vg.Length = 520
	// minPlotWidth is what is kept for a plot beside long names.
	minPlotWidth vg.Length = 400
	rowHeight    vg.Length = 17
)

// MaxAlgorithms is the number of colours.
const MaxAlgorithms = 12

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

var (
	white     = rgb(0xffffff)
	lightGrey = rgb(0xe4e8ed)
	grey      = rgb(0x8b95a1)
	nearBlack = rgb(0x1c2430)
	blue      = rgb(0x0072b2)
	vermilion = rgb(0xd55e00)
)

// palette has Okabe and Ito's colours but their yellow, then five of Paul Tol's. Both sets
// are made for colour-blind readers, and lines differ in dashes too.
var palette = [MaxAlgorithms]color.RGBA{
	blue, rgb(0xe69f00), rgb(0x009e73), rgb(0xcc79a7), vermilion, rgb(0x56b4e9), rgb(0x000000),
	rgb(0x332288), rgb(0x999933), rgb(0x882255), rgb(0xccbb44), rgb(0x777777),
}

var dashes = [][]vg.Length{nil, {6, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}}

// series is an algorithm as every figure shows it.
type series struct {
	name   string
	column int
	line   draw.LineStyle
}

// newSeries takes a label, the algorithm's column in the results, and its place in the palette.
func newSeries(name string, column, colour int) series {
	return series{
		name:   name,
		column: column,
		line:   draw.LineStyle{Color: palette[colour], Width: 1.6, Dashes: dashes[colour%len(dashes)]},
	}
}

func textStyle(size vg.Length, alignment text.XAlignment) text.Style {
	return text.Style{
		Color:   nearBlack,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign:  alignment,
		YAlign:  text.YCenter,
		Handler: plot.DefaultTextHandler,
	}
}

var (
	leftText    = textStyle(9, text.XLeft)
	centredText = textStyle(9, text.XCenter)
	rightText   = textStyle(9, text.XRight)
	axisText    = textStyle(10, text.XLeft)
	titleText   = textStyle(11, text.XLeft)
)

// write centres capitals on a point's height; the library centres the whole line box.
func write(c draw.Canvas, style text.Style, x, y vg.Length, label string) {
	c.FillText(style, vg.Point{X: x, Y: y + style.Font.Size/10}, label)
}

func widest(labels []string) vg.Length {
	var width vg.Length
	for _, label := range labels {
		width = max(width, leftText.Width(label))
	}
	return width
}

func widestName(all []series) vg.Length {
	var width vg.Length
	for _, s := range all {
		width = max(width, leftText.Width(s.name))
	}
	return width
}

func box(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}

func fill(c draw.Canvas, colour color.Color, area vg.Rectangle) {
	c.SetColor(colour)
	c.Fill(area.Path())
}

const bandOpacity = 0.2

func translucent(colour color.Color, opacity float64) color.NRGBA {
	faded := color.NRGBAModel.Convert(colour).(color.NRGBA)
	faded.A = uint8(255 * opacity)
	return faded
}

// band fills the space between two curves.
func band(lows, highs plotter.XYs, colour color.Color) *plotter.Polygon {
	outline := slices.Concat(lows, highs)
	slices.Reverse(outline[len(lows):])
	return &plotter.Polygon{XYs: []plotter.XYs{outline}, Color: translucent(colour, bandOpacity)}
}

func solid(colour color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: colour, Width: width}
}

func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	styleAxis(&p.X, xLabel)
	styleAxis(&p.Y, yLabel)

	grid := plotter.NewGrid()
	grid.Vertical.Color = lightGrey
	grid.Horizontal.Color = lightGrey
	p.Add(grid)
	return p
}

func styleAxis(axis *plot.Axis, label string) {
	axis.Color = grey
	axis.Label.Text = label
	axis.Label.TextStyle.Font = axisText.Font
	axis.Label.Padding = 4
	axis.Tick.Color = grey
	axis.Tick.Label.Font = leftText.Font
	axis.Tick.Length = 4
}
