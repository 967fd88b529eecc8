package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// logTolerance keeps a power of ten in its decade when its logarithm is rounded.
const logTolerance = 1e-9

func numberTick(value float64) plot.Tick {
	return plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'g', 6, 64)}
}

// gapScale is logarithmic but for a linear stretch around 0, where the best algorithms lie.
type gapScale struct {
	// linearUpTo is a power of ten.
	linearUpTo float64
}

func (s gapScale) transform(x float64) float64 { return math.Asinh(2 * x / s.linearUpTo) }

func (s gapScale) Normalize(low, high, x float64) float64 {
	return (s.transform(x) - s.transform(low)) / (s.transform(high) - s.transform(low))
}

func (s gapScale) Ticks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	if low <= 0 {
		ticks = append(ticks, numberTick(0))
	}
	firstExponent := int(math.Round(math.Log10(s.linearUpTo)))
	for exponent := firstExponent; math.Pow10(exponent) <= max(high, -low); exponent++ {
		for _, value := range []float64{-math.Pow10(exponent), math.Pow10(exponent)} {
			if value >= low && value <= high {
				ticks = append(ticks, numberTick(value))
			}
		}
	}
	return ticks
}

// useGapScale makes an axis span some gaps in whole decades, at most seven.
func useGapScale(axis *plot.Axis, low, high float64) {
	top := math.Pow10(int(math.Ceil(math.Log10(max(high, -low, 0.1)))))
	scale := gapScale{linearUpTo: max(top/1e6, min(0.1, top/100))}
	axis.Scale = scale
	axis.Tick.Marker = scale
	axis.Max = top
	if low > scale.linearUpTo {
		axis.Min = min(top/10, math.Pow10(int(math.Floor(math.Log10(low)))))
	} else {
		axis.Min = min(low*1.2, -scale.linearUpTo/8)
	}
}

// useTimeScale makes an axis logarithmic. It starts at a power of ten, and has at least two of them.
func useTimeScale(axis *plot.Axis, first, last float64) {
	firstExponent := int(math.Floor(math.Log10(first) + logTolerance))
	lastExponent := int(math.Floor(math.Log10(last)))
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = plot.TickerFunc(decadeTicks)
	axis.Min = math.Pow10(min(firstExponent, lastExponent-1))
	axis.Max = last
}

func decadeTicks(low, high float64) []plot.Tick {
	var ticks []plot.Tick
	firstExponent := int(math.Ceil(math.Log10(low) - logTolerance))
	for exponent := firstExponent; math.Pow10(exponent) <= high; exponent++ {
		value := math.Pow10(exponent)
		decimals := max(0, -exponent)
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', decimals, 64)})
	}
	return ticks
}

// usePercentScale makes an axis run from 0 to a round share that is at least high.
func usePercentScale(axis *plot.Axis, high float64) {
	top := 100.0
	for _, lower := range []float64{50, 25, 10} {
		if high <= lower {
			top = lower
		}
	}

	var ticks plot.ConstantTicks
	for value := 0.0; value <= top; value += top / 5 {
		ticks = append(ticks, numberTick(value))
	}
	axis.Tick.Marker = ticks
	axis.Min = -0.02 * top
	axis.Max = 1.02 * top
}

// rowValue is a row's place on an axis of useRowScale.
func rowValue(row int) float64 { return float64(-row) }

// useRowScale makes an axis hold rows, the first at the top. There is a label for each, or none.
func useRowScale(axis *plot.Axis, rows int, labels []string) {
	var ticks plot.ConstantTicks
	for row, label := range labels {
		ticks = append(ticks, plot.Tick{Value: rowValue(row), Label: label})
	}
	axis.Tick.Marker = ticks
	axis.Min = 0.4 - float64(rows)
	axis.Max = 0.6
}
