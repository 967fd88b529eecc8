package space

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/formula"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/pkg/random"
)

const (
	maxParameters = 200
	defaultDigits = 4
	// MaxDigits is the most decimals of a real parameter.
	MaxDigits = 15
)

// Declaration is a parameter as it is written.
type Declaration struct {
	Name, Switch, Type, Condition string
	// Domain has the choices, or the two bounds.
	Domain []string
	Place  textfile.Place
}

// Builder gathers the parts of a space. Every error that it returns names the file and the line.
type Builder struct {
	// Digits is the decimals of real parameters, if it is not 0.
	Digits int
	space  Space
	// rules are all the formulas, which can be checked only when every parameter is known.
	rules []placedFormula
}

type placedFormula struct {
	*formula.Formula
	place textfile.Place
}

var nameForm = regexp.MustCompile(`^[\pL\d._-]+$`)

// Add adds a parameter.
func (b *Builder) Add(d Declaration) error { return d.Place.Wrap(b.add(d)) }

func (b *Builder) add(d Declaration) (err error) {
	_, taken := b.space.places[d.Name]
	switch {
	case !nameForm.MatchString(d.Name):
		return fmt.Errorf("a parameter's name has only letters, digits, dots and _, unlike %q", spelling.Clip(d.Name))
	case taken:
		return fmt.Errorf("there are two parameters named %s", d.Name)
	case len(b.space.Parameters) == maxParameters:
		return fmt.Errorf("there are more than %d parameters", maxParameters)
	}

	p := &Parameter{Name: d.Name, Switch: d.Switch, Place: d.Place, Domain: strings.Join(d.Domain, ", ")}
	if err := p.setType(d.Type); err != nil {
		return err
	}
	if p.Kind == Categorical || p.Kind == Ordinal {
		err = p.setChoices(d.Domain)
	} else {
		err = b.setBounds(p, d.Domain)
	}
	if err == nil && d.Condition != "" {
		p.condition, err = b.readTest(d.Condition, d.Place)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", d.Name, err)
	}

	if b.space.places == nil {
		b.space.places = map[string]int{}
	}
	b.space.places[p.Name] = len(b.space.Parameters)
	b.space.Parameters = append(b.space.Parameters, p)
	return nil
}

var kindsByName = map[string]Kind{
	"i": Integer, "int": Integer, "integer": Integer, "r": Real, "real": Real, "float": Real,
	"c": Categorical, "categorical": Categorical, "o": Ordinal, "ordinal": Ordinal,
}

func (p *Parameter) setType(text string) error {
	name, isLog := strings.CutSuffix(strings.ToLower(strings.ReplaceAll(text, " ", "")), ",log")
	p.Kind, p.IsLog = kindsByName[name], isLog
	if p.Kind == "" || isLog && p.Kind != Integer && p.Kind != Real {
		return fmt.Errorf("the type of %s must be i, r, c, o, i,log or r,log, not %q", p.Name, spelling.Clip(text))
	}
	return nil
}

func (p *Parameter) setChoices(choices []string) error {
	if len(choices) == 0 {
		return errors.New("it has no values")
	}
	seen := map[string]bool{}
	for _, choice := range choices {
		if seen[choice] {
			return fmt.Errorf("the value %q is listed twice", spelling.Clip(choice))
		}
		seen[choice] = true
	}
	p.Choices = choices
	return nil
}

func (b *Builder) setBounds(p *Parameter, texts []string) error {
	if len(texts) != 2 {
		return fmt.Errorf("a number's domain is its lowest and its highest value, but there are %d values", len(texts))
	}
	var bounds [2]*formula.Formula
	fixed := [2]float64{math.NaN(), math.NaN()}
	for i, text := range texts {
		bound, err := b.read(text, p.Place)
		if err != nil {
			return fmt.Errorf("the bound %q: %w", spelling.Clip(text), err)
		}
		bounds[i] = bound
		if len(bound.Names) > 0 {
			continue
		}
		fixed[i] = bound.Evaluate(nil).Number()
		if err := p.takeFixedBound(fixed[i], text); err != nil {
			return err
		}
	}
	if fixed[0] > fixed[1] {
		return fmt.Errorf("the lower bound %s is above the upper bound %s", texts[0], texts[1])
	}
	p.low, p.high = bounds[0], bounds[1]
	return nil
}

func (p *Parameter) takeFixedBound(value float64, text string) error {
	const largest = 1e15
	switch {
	case !(math.Abs(value) <= largest):
		return fmt.Errorf("a bound must be a number from -%g to %g, not %q", largest, largest, spelling.Clip(text))
	case p.Kind == Integer && value != math.Trunc(value):
		return fmt.Errorf("an integer's bounds must be whole, unlike %s", text)
	case p.IsLog && value <= 0:
		return fmt.Errorf("on a log scale the bounds must be above 0, unlike %s", text)
	}
	// A bound with more decimals than usual must stay within reach.
	_, decimals, _ := strings.Cut(strconv.FormatFloat(value, 'f', -1, 64), ".")
	p.decimals = max(p.decimals, min(len(decimals), MaxDigits))
	return nil
}

func (b *Builder) read(text string, place textfile.Place) (*formula.Formula, error) {
	f, err := formula.Parse(text)
	if err == nil {
		b.rules = append(b.rules, placedFormula{Formula: f, place: place})
	}
	return f, err
}

func (b *Builder) readTest(text string, place textfile.Place) (*formula.Formula, error) {
	test, err := b.read(text, place)
	if err == nil && !test.IsTest() && !nameForm.MatchString(text) {
		return nil, fmt.Errorf(`%q is no condition, as are x > 1 and mode == "fast"`, spelling.Clip(text))
	}
	return test, err
}

// Forbid rules out the settings for which an expression is true.
func (b *Builder) Forbid(expression string, place textfile.Place) error {
	rule, err := b.readTest(expression, place)
	if err == nil {
		b.space.forbidden = append(b.space.forbidden, rule)
	}
	return place.Wrap(err)
}

// Build checks the parts against each other. A fault of the whole is reported at place.
func (b *Builder) Build(place textfile.Place) (*Space, error) {
	s := &b.space
	if len(s.Parameters) == 0 {
		return nil, place.Wrap(errors.New("there are no parameters"))
	}
	for _, rule := range b.rules {
		if err := s.checkNames(rule.Formula); err != nil {
			return nil, rule.place.Wrap(err)
		}
	}
	for i, p := range s.Parameters {
		if err := s.addToOrder(i, nil); err != nil {
			return nil, err
		}
		if p.Kind == Real {
			p.decimals = max(p.decimals, cmp.Or(b.Digits, defaultDigits))
		}
	}
	if len(s.Sample(random.New(1), 1)) == 0 {
		return nil, place.Wrap(errors.New("no setting was found that is within the bounds and not forbidden"))
	}
	return s, nil
}

func (s *Space) checkNames(f *formula.Formula) error {
	for _, name := range f.Names {
		err := s.CheckName(name)
		if err == nil {
			continue
		}
		for _, p := range s.Parameters {
			if slices.Contains(p.Choices, name) {
				return fmt.Errorf("%s is no parameter; to mean the value, write %q", name, name)
			}
		}
		return err
	}
	return nil
}

// addToOrder puts a parameter after those that it depends on. waiting are the names that depend on it.
func (s *Space) addToOrder(place int, waiting []string) error {
	p := s.Parameters[place]
	if slices.Contains(s.order, place) {
		return nil
	}
	if first := slices.Index(waiting, p.Name); first >= 0 {
		circle := strings.Join(append(waiting[first:], p.Name), " needs ")
		return p.Place.Wrap(errors.New("parameters depend on each other in a circle: " + circle))
	}
	for _, f := range []*formula.Formula{p.condition, p.low, p.high} {
		if f == nil {
			continue
		}
		for _, name := range f.Names {
			if err := s.addToOrder(s.places[name], append(waiting, p.Name)); err != nil {
				return err
			}
		}
	}
	s.order = append(s.order, place)
	return nil
}
