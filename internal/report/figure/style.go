package figure

import (
	"image/color"
	"math"
	"strconv"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/wtgrid/wtgrid/internal/report/table"
)

const (
	pageWidth vg.Length = 520
	rowHeight vg.Length = 17
	// MaxAlgorithms is the number of colours.
	MaxAlgorithms = 12
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

var (
	white, ink, grey, faint = rgb(0xffffff), rgb(0x1c2430), rgb(0x8b95a1), rgb(0xe4e8ed)
	// Okabe and Ito's colours but their yellow, then five of Paul Tol's. Both sets
	// are made for colour-blind readers, and lines differ in dashes too.
	palette = [MaxAlgorithms]color.RGBA{
		rgb(0x0072b2), rgb(0xe69f00), rgb(0x009e73), rgb(0xcc79a7), rgb(0xd55e00), rgb(0x56b4e9),
		rgb(0x000000), rgb(0x332288), rgb(0x999933), rgb(0x882255), rgb(0xccbb44), rgb(0x777777),
	}
	dashes = [][]vg.Length{nil, {6, 2}, {1.5, 1.5}, {6, 2, 1.5, 2}}
)

// series is an algorithm as every figure shows it.
type series struct {
	name   string
	column int
	line   draw.LineStyle
}

func newSeries(name string, column, place int) series {
	return series{name: shorten(name, 40), column: column, line: draw.LineStyle{Color: palette[place], Width: 1.6, Dashes: dashes[place%len(dashes)]}}
}

// shorten keeps both ends of a long name, since variants differ at the end.
func shorten(name string, most int) string {
	runes := []rune(table.OneLine(name))
	for i, c := range runes {
		if !unicode.IsGraphic(c) {
			runes[i] = unicode.ReplacementChar // XML forbids some of them
		}
	}
	if len(runes) <= most {
		return string(runes)
	}
	return string(runes[:most/2-1]) + "…" + string(runes[len(runes)-most/2:])
}

func lettering(size vg.Length, x text.XAlignment) text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign: x, YAlign: text.YCenter, Handler: plot.DefaultTextHandler,
	}
}

var left, centre, right = lettering(9, text.XLeft), lettering(9, text.XCenter), lettering(9, text.XRight)

// write centres capitals on a point's height; the library centres the whole line box.
func write(c draw.Canvas, style text.Style, x, y vg.Length, label string) {
	c.FillText(style, vg.Point{X: x, Y: y + style.Font.Size/10}, label)
}

func widest(labels ...string) (width vg.Length) {
	for _, label := range labels {
		width = max(width, left.Width(label))
	}
	return width
}

func names(all []series) (labels []string) {
	for _, s := range all {
		labels = append(labels, s.name)
	}
	return labels
}

func box(x0, y0, x1, y1 vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: x0, Y: y0}, Max: vg.Point{X: x1, Y: y1}}
}

func fill(c draw.Canvas, paint color.Color, area vg.Rectangle) {
	c.SetColor(paint)
	c.Fill(area.Path())
}

func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = xLabel, yLabel
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font, axis.Tick.Label.Font, axis.Label.Padding = lettering(10, 0).Font, left.Font, 4
		axis.Color, axis.Tick.Color, axis.Tick.Length = grey, grey, 4
	}
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = faint, faint
	p.Add(grid)
	return p
}

// gapScale is logarithmic but for a linear stretch around 0, where the best algorithms lie.
type gapScale struct{ knee float64 }

func (s gapScale) warp(x float64) float64 { return math.Asinh(2 * x / s.knee) }

func (s gapScale) Normalize(low, high, x float64) float64 {
	return (s.warp(x) - s.warp(low)) / (s.warp(high) - s.warp(low))
}

func (s gapScale) Ticks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	if low <= 0 {
		ticks = append(ticks, plot.Tick{Value: 0, Label: "0"})
	}
	for exponent := int(math.Round(math.Log10(s.knee))); math.Pow10(exponent) <= max(high, -low); exponent++ {
		for _, value := range []float64{-math.Pow10(exponent), math.Pow10(exponent)} {
			if value >= low && value <= high {
				ticks = append(ticks, plot.Tick{Value: value, Label: plain(value)})
			}
		}
	}
	return ticks
}

func plain(value float64) string { return strconv.FormatFloat(value, 'g', 6, 64) }

// useGapScale makes an axis span some gaps in whole decades, at most seven.
func useGapScale(axis *plot.Axis, low, high float64) {
	top := math.Pow10(int(math.Ceil(math.Log10(max(high, -low, 0.1)))))
	scale := gapScale{knee: max(top/1e6, min(0.1, top/100))}
	axis.Scale, axis.Tick.Marker, axis.Min, axis.Max = scale, scale, min(low*1.2, -scale.knee/8), top
	if low > scale.knee {
		axis.Min = min(top/10, math.Pow10(int(math.Floor(math.Log10(low)))))
	}
}

// decades labels the powers of ten on a logarithmic axis.
type decades struct{}

func (decades) Ticks(low, high float64) (ticks []plot.Tick) {
	for exponent := int(math.Ceil(math.Log10(low) - 1e-9)); math.Pow10(exponent) <= high; exponent++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(exponent), Label: strconv.FormatFloat(math.Pow10(exponent), 'f', max(0, -exponent), 64)})
	}
	return ticks
}

func usePercentScale(axis *plot.Axis, high float64) {
	top := 100.0
	for _, lower := range []float64{50, 25, 10} {
		if high <= lower {
			top = lower
		}
	}
	var ticks plot.ConstantTicks
	for value := 0.0; value <= top; value += top / 5 {
		ticks = append(ticks, plot.Tick{Value: value, Label: plain(value)})
	}
	axis.Min, axis.Max, axis.Tick.Marker = -0.02*top, 1.02*top, ticks
}
