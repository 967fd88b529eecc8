// Package space describes the settings that a tuning may try, and reads irace's files for them.
package space

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/formula"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/random"
)

// Kind is a parameter's type, by its letter in a file.
type Kind string

// The kinds.
const (
	Integer     Kind = "i"
	Real        Kind = "r"
	Categorical Kind = "c"
	Ordinal     Kind = "o"
)

// Parameter is one line of a parameter file.
type Parameter struct {
	Name, Switch string
	Kind         Kind
	IsLog        bool
	// Choices are the values of a categorical or ordinal parameter.
	Choices []string
	// Domain is as it was written, and Place where.
	Domain string
	Place  textfile.Place

	low, high *formula.Formula
	// condition is nil if the parameter is always active.
	condition *formula.Formula
	decimals  int
}

// Space is a checked set of parameters. Make one with a Builder.
type Space struct {
	Parameters []*Parameter
	forbidden  []*formula.Formula
	places     map[string]int
	// order has each parameter's place after those of the parameters that it depends on.
	order []int
}

// Setting has for each parameter its value, or the place of its choice, or NaN if it is inactive.
type Setting []float64

// Point has for each parameter how far along its domain the value lies, from 0 to 1, or NaN if it is inactive.
type Point []float64

// IsActive reports whether the parameter at some place has a value.
func (s Setting) IsActive(place int) bool { return !math.IsNaN(s[place]) }

// Key is the same only for equal settings.
func (s Setting) Key() string {
	var key []byte
	for _, value := range s {
		key = append(strconv.AppendFloat(key, value, 'g', -1, 64), ' ')
	}
	return string(key)
}

// Text spells an active value.
func (p *Parameter) Text(value float64) string {
	if p.Choices != nil {
		return p.Choices[int(value)]
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

// Examples returns every choice, or else the bounds that are fixed, and a value between them.
func (p *Parameter) Examples() (values []string) {
	if p.Choices != nil {
		return slices.Clone(p.Choices)
	}
	r := p.fixedRange()
	for _, value := range []float64{r.low, r.high, r.valueAt(1 / math.Pi)} {
		if !math.IsNaN(value) {
			values = append(values, p.Text(value))
		}
	}
	return values
}

// fixedRange has NaN for a bound that depends on others.
func (p *Parameter) fixedRange() valueRange {
	return p.rangeGiven(func(string) formula.Value { return formula.Value{} })
}

// IsBound reports whether a value is a fixed bound of an integer or real parameter.
func (p *Parameter) IsBound(value float64) bool {
	return p.Choices == nil && (value == p.fixedRange().low || value == p.fixedRange().high)
}

// Values returns the active parameters' values by name.
func (s *Space) Values(setting Setting) map[string]string {
	values := map[string]string{}
	for place, p := range s.Parameters {
		if setting.IsActive(place) {
			values[p.Name] = p.Text(setting[place])
		}
	}
	return values
}

// Switches returns the words that pass some values to a program, as irace and a shell make them.
func (s *Space) Switches(values map[string]string) (words []string) {
	for _, p := range s.Parameters {
		if value, given := values[p.Name]; given {
			words = append(words, strings.Fields(p.Switch+value)...)
		}
	}
	return words
}

// Describe spells some values on one line, in the parameters' order.
func (s *Space) Describe(values map[string]string) string {
	var parts []string
	for _, p := range s.Parameters {
		if value, given := values[p.Name]; given {
			parts = append(parts, p.Name+"="+value)
		}
	}
	return strings.Join(parts, " ")
}

func (s *Space) lookUpIn(setting Setting) formula.Lookup {
	return func(name string) formula.Value {
		place := s.places[name]
		if p := s.Parameters[place]; p.Choices != nil && setting.IsActive(place) {
			return formula.Text(p.Text(setting[place]))
		}
		return formula.Number(setting[place])
	}
}

// fill makes a setting, with a value from choose for each active parameter.
// It is not valid if it is forbidden, or leaves a parameter no value, or choose returns NaN.
func (s *Space) fill(choose func(place int, r valueRange) float64) (setting Setting, valid bool) {
	setting = slices.Repeat(Setting{math.NaN()}, len(s.Parameters))
	lookup := s.lookUpIn(setting)
	for _, place := range s.order {
		p := s.Parameters[place]
		if p.condition != nil && !p.condition.Evaluate(lookup).IsTrue() {
			continue
		}
		r := p.rangeGiven(lookup)
		if math.IsNaN(r.low) || math.IsNaN(r.high) {
			continue // a bound needs an inactive parameter
		}
		if r.isEmpty() {
			return nil, false
		}
		setting[place] = choose(place, r) + 0 // adding 0 turns −0 into 0
		if !setting.IsActive(place) {
			return nil, false
		}
	}
	forbids := func(rule *formula.Formula) bool { return rule.Evaluate(lookup).IsTrue() }
	return setting, !slices.ContainsFunc(s.forbidden, forbids)
}

// At returns the setting at a point, and whether it is allowed. Where the point has NaN, it takes the middle.
func (s *Space) At(point Point) (Setting, bool) {
	return s.fill(func(place int, r valueRange) float64 {
		if math.IsNaN(point[place]) {
			return r.valueAt(0.5)
		}
		return r.valueAt(point[place])
	})
}

// Locate returns the point of a setting.
func (s *Space) Locate(setting Setting) Point {
	point := slices.Clone(Point(setting))
	lookup := s.lookUpIn(setting)
	for place, p := range s.Parameters {
		if setting.IsActive(place) {
			point[place] = p.rangeGiven(lookup).shareOf(setting[place])
		}
	}
	return point
}

// With returns the setting that has some values, if they are allowed and there is one for each active parameter.
func (s *Space) With(values map[string]string) (Setting, error) {
	cause := errors.New("they are forbidden")
	setting, valid := s.fill(func(place int, r valueRange) float64 {
		p := s.Parameters[place]
		text, given := values[p.Name]
		value := formula.Text(text).Number()
		if p.Choices != nil {
			value = float64(p.choiceEqualTo(formula.Text(text)))
		}
		switch {
		case !given:
			cause = fmt.Errorf("%s has no value", p.Name)
		case !(value >= r.low && value <= r.high), r.isWhole && value != math.Trunc(value):
			cause = fmt.Errorf("%s is %s, outside its domain (%s)", p.Name, text, spelling.Clip(p.Domain))
		default:
			return value
		}
		return math.NaN()
	})
	if !valid {
		return nil, cause
	}
	return setting, nil
}

// choiceEqualTo returns a place among the choices, or -1. It takes 1.0 for 1, unless both are there.
func (p *Parameter) choiceEqualTo(value formula.Value) int {
	if place := slices.Index(p.Choices, value.String()); place >= 0 {
		return place
	}
	return slices.IndexFunc(p.Choices, func(choice string) bool { return formula.Text(choice).Equals(value) })
}

// RandomPoint returns a point drawn evenly from all, allowed or not.
func (s *Space) RandomPoint(source *random.Source) Point {
	point := make(Point, len(s.Parameters))
	for place := range point {
		point[place] = source.Float64()
	}
	return point
}

// Sample returns some allowed settings, drawn evenly. It returns fewer if nearly all are forbidden.
func (s *Space) Sample(source *random.Source, count int) (settings []Setting) {
	const spareTries = 20_000
	for try := 0; try < count+spareTries && len(settings) < count; try++ {
		if setting, valid := s.At(s.RandomPoint(source)); valid {
			settings = append(settings, setting)
		}
	}
	return settings
}
