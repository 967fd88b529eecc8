package space

import (
	"math"
	"strconv"

	"github.com/wtgrid/wtgrid/internal/base/formula"
	"github.com/wtgrid/wtgrid/internal/base/portable"
)

// valueRange holds the values that a parameter can take, given those of the others. Both ends belong to it.
type valueRange struct {
	low, high float64
	isLog     bool
	// isWhole is set for integers and choices, and decimals for the others.
	isWhole  bool
	decimals int
}

func (p *Parameter) rangeGiven(lookup formula.Lookup) valueRange {
	if p.Choices != nil {
		return valueRange{high: float64(len(p.Choices) - 1), isWhole: true}
	}
	r := valueRange{isLog: p.IsLog, isWhole: p.Kind == Integer, decimals: p.decimals}
	r.low = r.roundTowards(p.low.Evaluate(lookup).Number(), 1)
	r.high = r.roundTowards(p.high.Evaluate(lookup).Number(), -1)
	return r
}

func (r valueRange) isEmpty() bool {
	return r.low > r.high || r.isLog && r.low <= 0 || math.IsInf(r.high-r.low, 0)
}

// round goes by way of the text, so that the value is spelt with no more decimals.
func (r valueRange) round(value float64) float64 {
	text := strconv.FormatFloat(value, 'f', r.decimals, 64)
	rounded, _ := strconv.ParseFloat(text, 64) // strconv reads what it writes
	return rounded
}

// roundTowards rounds upwards for a direction of 1, and downwards for -1.
func (r valueRange) roundTowards(value, direction float64) float64 {
	step := math.Pow10(-r.decimals)
	rounded := r.round(value)
	if (value-rounded)*direction > step/1e6 { // less is an error of the arithmetic
		return r.round(rounded + step*direction)
	}
	return rounded
}

// ends returns the range on its own scale. Whole numbers get half a step more, so that the ends have a fair share.
func (r valueRange) ends() (first, last float64) {
	if r.isWhole {
		return r.scaled(r.low - 0.5), r.scaled(r.high + 0.5)
	}
	return r.scaled(r.low), r.scaled(r.high)
}

func (r valueRange) scaled(value float64) float64 {
	if r.isLog {
		return portable.Log(value)
	}
	return value
}

func (r valueRange) valueAt(share float64) float64 {
	first, last := r.ends()
	value := first + float64(share*(last-first))
	if r.isLog {
		value = portable.Exp(value)
	}
	return min(max(r.round(value), r.low), r.high)
}

func (r valueRange) shareOf(value float64) float64 {
	first, last := r.ends()
	if first == last {
		return 0.5
	}
	return (r.scaled(value) - first) / (last - first)
}
