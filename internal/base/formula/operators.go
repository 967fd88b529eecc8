package formula

import (
	"cmp"
	"math"
	"strconv"
	"strings"
)

// Value is a number or a text. The zero Value is missing, as R's NA. True and false are 1 and 0.
type Value struct {
	present bool
	// number is NaN for a text that spells none.
	number float64
	text   string
}

// Number returns a value that is missing for NaN.
func Number(number float64) Value { return Value{present: !math.IsNaN(number), number: number} }

// Text returns a value that also counts as the number or truth that it spells, if any.
func Text(text string) Value {
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case strings.EqualFold(text, "true"):
		number = 1
	case strings.EqualFold(text, "false"):
		number = 0
	case err != nil:
		number = math.NaN()
	}
	return Value{present: true, number: number, text: text}
}

func truth(holds bool) Value {
	if holds {
		return Number(1)
	}
	return Number(0)
}

// Number returns NaN if the value is missing, or no number.
func (v Value) Number() float64 {
	if !v.present {
		return math.NaN()
	}
	return v.number
}

// IsTrue is false for a missing value.
func (v Value) IsTrue() bool { return !math.IsNaN(v.Number()) && v.number != 0 }

func (v Value) isFalse() bool { return v.Number() == 0 }

// Equals is false if either value is missing.
func (v Value) Equals(other Value) bool { return v.present && other.present && v.compare(other) == 0 }

func (v Value) String() string {
	if v.text != "" || math.IsNaN(v.number) {
		return v.text
	}
	return strconv.FormatFloat(v.number, 'f', -1, 64)
}

func (v Value) compare(other Value) int {
	if math.IsNaN(v.number) || math.IsNaN(other.number) {
		return cmp.Compare(v.String(), other.String())
	}
	return cmp.Compare(v.number, other.number)
}

// binding is how tightly an operator binds, as in R.
type binding int

const (
	disjunction binding = iota + 1
	conjunction
	negation
	comparisons
	sums
	products
	percentSigns
	colon
	signs
	powers
)

type operator struct {
	binding binding
	apply   func(a, b Value) Value
}

var operators = map[string]operator{
	"|":    {disjunction, or},
	"&":    {conjunction, and},
	"==":   comparison(func(order int) bool { return order == 0 }),
	"!=":   comparison(func(order int) bool { return order != 0 }),
	"<":    comparison(func(order int) bool { return order < 0 }),
	"<=":   comparison(func(order int) bool { return order <= 0 }),
	">":    comparison(func(order int) bool { return order > 0 }),
	">=":   comparison(func(order int) bool { return order >= 0 }),
	"+":    arithmetic(sums, func(a, b float64) float64 { return a + b }),
	"-":    arithmetic(sums, func(a, b float64) float64 { return a - b }),
	"*":    arithmetic(products, func(a, b float64) float64 { return a * b }),
	"/":    arithmetic(products, func(a, b float64) float64 { return a / b }),
	"%%":   arithmetic(percentSigns, func(a, b float64) float64 { return a - float64(math.Floor(a/b)*b) }),
	"%/%":  arithmetic(percentSigns, func(a, b float64) float64 { return math.Floor(a / b) }),
	"^":    arithmetic(powers, math.Pow),
	"%in%": {binding: percentSigns},
	":":    {binding: colon},
}

func or(a, b Value) Value {
	if a.IsTrue() || b.IsTrue() || a.isFalse() && b.isFalse() {
		return truth(a.IsTrue() || b.IsTrue())
	}
	return Value{}
}

func and(a, b Value) Value {
	if a.isFalse() || b.isFalse() || a.IsTrue() && b.IsTrue() {
		return truth(a.IsTrue() && b.IsTrue())
	}
	return Value{}
}

func not(a Value) Value {
	if a.IsTrue() || a.isFalse() {
		return truth(a.isFalse())
	}
	return Value{}
}

func comparison(holds func(order int) bool) operator {
	return operator{comparisons, func(a, b Value) Value {
		if !a.present || !b.present {
			return Value{}
		}
		return truth(holds(a.compare(b)))
	}}
}

func arithmetic(strength binding, apply func(a, b float64) float64) operator {
	return operator{strength, func(a, b Value) Value { return Number(apply(a.Number(), b.Number())) }}
}

type function struct {
	mostArguments int
	// apply gets at least one argument.
	apply func([]Value) Value
}

var functions = map[string]function{
	"min":        fold(math.Min),
	"max":        fold(math.Max),
	"floor":      ofOne(math.Floor),
	"ceiling":    ofOne(math.Ceil),
	"trunc":      ofOne(math.Trunc),
	"abs":        ofOne(math.Abs),
	"sqrt":       ofOne(math.Sqrt),
	"exp":        ofOne(math.Exp),
	"log":        ofOne(math.Log),
	"log2":       ofOne(math.Log2),
	"log10":      ofOne(math.Log10),
	"as.integer": ofOne(math.Trunc),
	"as.numeric": ofOne(func(x float64) float64 { return x }),
	"is.na":      {1, func(values []Value) Value { return truth(!values[0].present) }},
	"round":      {2, round},
}

func ofOne(apply func(float64) float64) function {
	return function{1, func(values []Value) Value { return Number(apply(values[0].Number())) }}
}

func fold(apply func(a, b float64) float64) function {
	return function{maxBytes, func(values []Value) Value {
		result := values[0].Number()
		for _, value := range values[1:] {
			result = apply(result, value.Number())
		}
		return Number(result)
	}}
}

func round(values []Value) Value {
	scale := 1.0
	if len(values) == 2 {
		scale = math.Pow(10, values[1].Number())
	}
	return Number(math.RoundToEven(values[0].Number()*scale) / scale)
}
