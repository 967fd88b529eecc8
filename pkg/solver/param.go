package solver

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Param is a checked parameter. Make one with IntParam, FloatParam, ChoiceParam or SizeParam.
type Param struct {
	Name, Default, Doc string
	// canonical gives equal values equal spellings, so that they share results.
	canonical func(text string) (string, error)
}

// IntParam is a whole number from low to high. Read it with Run.Int.
func IntParam(name string, defaultValue, low, high int, doc string) Param {
	canonical := func(text string) (string, error) {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || value != math.Trunc(value) || value < float64(low) || value > float64(high) {
			return "", fmt.Errorf("must be a whole number from %d to %d, not %q", low, high, spelling.Clip(text))
		}
		return strconv.FormatFloat(value+0, 'f', 0, 64), nil // adding 0 turns −0 into 0
	}
	return Param{Name: name, Default: strconv.Itoa(defaultValue), Doc: doc, canonical: canonical}
}

// FloatParam is a number from low to high. Read it with Run.Float.
func FloatParam(name string, defaultValue, low, high float64, doc string) Param {
	spell := func(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }
	canonical := func(text string) (string, error) {
		value, err := strconv.ParseFloat(text, 64)
		if err != nil || !(value >= low && value <= high) {
			limits := spell(low) + " to " + spell(high)
			return "", fmt.Errorf("must be a number from %s, not %q", limits, spelling.Clip(text))
		}
		return spell(value), nil
	}
	return Param{Name: name, Default: spell(defaultValue), Doc: doc, canonical: canonical}
}

// ChoiceParam is one of some lower-case words, the first by default. Read it with Run.Choice.
func ChoiceParam(name string, choices []string, doc string) Param {
	canonical := func(text string) (string, error) {
		if !slices.Contains(choices, strings.ToLower(text)) {
			return "", spelling.Unknown("value", text, choices)
		}
		return strings.ToLower(text), nil
	}
	doc += ": " + strings.Join(choices, ", ")
	return Param{Name: name, Default: choices[0], Doc: doc, canonical: canonical}
}

// SizeParam is a number of bytes, such as 512MiB, of at least low. Read it with Run.Size.
func SizeParam(name string, defaultBytes, low int64, doc string) Param {
	canonical := func(text string) (string, error) {
		size, err := bytesize.Parse(text)
		if err != nil {
			return "", err
		}
		if size < low {
			return "", fmt.Errorf("must be at least %s, not %s", bytesize.Format(low), bytesize.Format(size))
		}
		return bytesize.Format(size), nil
	}
	return Param{Name: name, Default: bytesize.Format(defaultBytes), Doc: doc, canonical: canonical}
}

// spell checks a value. A Param that was written as a literal takes any.
func (p Param) spell(text string) (string, error) {
	if p.canonical == nil {
		return text, nil
	}
	return p.canonical(text)
}

// Resolve checks parameter values, spells them canonically and fills in the defaults.
func (d Definition) Resolve(given map[string]string) (map[string]string, error) {
	resolved := make(map[string]string, len(d.Params))
	var names []string
	for _, param := range d.Params {
		resolved[param.Name] = param.Default
		names = append(names, param.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.Index(names, name)
		if i < 0 {
			return nil, fmt.Errorf("solver %s: %w", d.Name, spelling.Unknown("parameter", name, names))
		}
		value, err := d.Params[i].spell(strings.TrimSpace(given[name]))
		if err != nil {
			return nil, fmt.Errorf("parameter %s of %s: %w", name, d.Name, err)
		}
		resolved[name] = value
	}
	return resolved, nil
}

// Choice returns a parameter as text. Like Int, Float and Size, it panics if
// the solver did not declare the parameter.
func (r *Run) Choice(name string) string {
	value, ok := r.params[name]
	if !ok {
		panic(fmt.Sprintf("parameter %q is not declared", name))
	}
	return value
}

// Int returns an IntParam.
func (r *Run) Int(name string) int { return must(strconv.Atoi(r.Choice(name))) }

// Float returns a FloatParam.
func (r *Run) Float(name string) float64 { return must(strconv.ParseFloat(r.Choice(name), 64)) }

// Size returns a SizeParam in bytes.
func (r *Run) Size(name string) int64 { return must(bytesize.Parse(r.Choice(name))) }

func must[T int | int64 | float64](value T, err error) T {
	if err != nil {
		panic(fmt.Sprintf("a parameter is read as another kind than it was declared: %v", err))
	}
	return value
}
