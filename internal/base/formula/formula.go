// Package formula reads and evaluates the part of R's expressions that parameter files and budgets use.
// As in R, whatever depends on a missing value is missing itself.
package formula

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// maxBytes bounds the parser's depth too.
const maxBytes = 10_000

// Lookup gives a name's value.
type Lookup func(name string) Value

// Formula is an expression that has been read.
type Formula struct {
	// Names are the variables that it uses.
	Names []string
	// Equalities are the constants that it tests variables for with ==, != or %in%.
	Equalities []Equality
	// Ordered are the variables that it compares with <, <=, > or >=.
	// It has "" for any other side.
	Ordered []string
	root    term
}

// Equality is a test of a variable for a constant.
type Equality struct {
	Name  string
	Value Value
}

// Evaluate returns the formula's value.
func (f *Formula) Evaluate(lookup Lookup) Value { return f.root.evaluate(lookup) }

// IsTest reports whether the formula gives true or false.
func (f *Formula) IsTest() bool { return f.root.isTest }

// term is a part of a formula: one value, or a list of them.
type term struct {
	evaluate func(Lookup) Value
	list     []term
	isTest   bool
	// variable is set if the term is only a name, and constant if it is only a number or a text.
	variable string
	constant *Value
}

func constantTerm(value Value) term {
	return term{evaluate: func(Lookup) Value { return value }, constant: &value}
}

// Parse reads a formula.
func Parse(text string) (*Formula, error) {
	if len(text) > maxBytes {
		return nil, fmt.Errorf("an expression has at most %d characters", maxBytes)
	}
	tokens, err := split(text)
	if err != nil {
		return nil, err
	}
	p := parser{tokens: tokens}
	p.formula.root = p.single(p.expression(0))
	if p.tokens[0].kind != endToken {
		p.unexpected(p.tokens[0])
	}
	return &p.formula, p.err
}

// parser keeps the first error, and sees only the end after it.
type parser struct {
	tokens  []token
	formula Formula
	err     error
}

func (p *parser) fail(err error) term {
	if p.err == nil {
		p.err = err
	}
	p.tokens = []token{{kind: endToken}}
	return constantTerm(Value{})
}

func (p *parser) unexpected(t token) term {
	if t.kind == endToken {
		return p.fail(errors.New("the expression ends too soon"))
	}
	return p.fail(fmt.Errorf("did not expect %s in the expression", spelling.Clip(t.text)))
}

func (p *parser) take() token {
	next := p.tokens[0]
	if next.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return next
}

func (p *parser) accept(symbol string) bool {
	if p.tokens[0].text != symbol {
		return false
	}
	p.take()
	return true
}

func (p *parser) expect(symbol string) {
	if !p.accept(symbol) {
		p.unexpected(p.tokens[0])
	}
}

// single refuses a list.
func (p *parser) single(t term) term {
	if t.list != nil {
		return p.fail(errors.New("a list of values can only follow %in%"))
	}
	return t
}

// expression reads on for as long as the operators bind more tightly than weakest.
func (p *parser) expression(weakest binding) term {
	left := p.operand()
	for {
		symbol := p.tokens[0].text
		op := operators[symbol]
		if op.binding <= weakest {
			return left
		}
		p.take()
		if symbol == "^" {
			op.binding = signs // it groups to the right, and its exponent may have a sign
		}
		left = p.combine(symbol, p.single(left), p.expression(op.binding))
	}
}

func (p *parser) combine(symbol string, left, right term) term {
	switch symbol {
	case "%in%":
		return p.membership(left, right)
	case ":":
		return p.series(left, right)
	case "==", "!=":
		p.noteEquality(left, right)
		p.noteEquality(right, left)
	case "<", "<=", ">", ">=":
		p.formula.Ordered = append(p.formula.Ordered, left.variable, right.variable)
	}
	op := operators[symbol]
	right = p.single(right)
	evaluate := func(lookup Lookup) Value { return op.apply(left.evaluate(lookup), right.evaluate(lookup)) }
	return term{evaluate: evaluate, isTest: op.binding <= comparisons}
}

func (p *parser) noteEquality(a, b term) {
	if a.variable != "" && b.constant != nil {
		p.formula.Equalities = append(p.formula.Equalities, Equality{Name: a.variable, Value: *b.constant})
	}
}

func (t term) items() []term {
	if t.list == nil {
		return []term{t}
	}
	return t.list
}

func (p *parser) membership(left, right term) term {
	items := right.items()
	for _, item := range items {
		p.noteEquality(left, item)
	}
	evaluate := func(lookup Lookup) Value {
		value := left.evaluate(lookup)
		return truth(slices.ContainsFunc(items, func(item term) bool { return value.Equals(item.evaluate(lookup)) }))
	}
	return term{evaluate: evaluate, isTest: true}
}

// series reads 1:3 as c(1, 2, 3).
func (p *parser) series(first, last term) term {
	const longest = 1000
	if first.constant == nil || last.constant == nil {
		return p.fail(errors.New("both sides of : must be numbers"))
	}
	low, high := first.constant.Number(), last.constant.Number()
	if !(low <= high && high-low < longest) {
		return p.fail(fmt.Errorf("a series with : must rise, and have at most %d numbers", longest))
	}
	var list []term
	for step := range int(high-low) + 1 {
		list = append(list, constantTerm(Number(low+float64(step))))
	}
	return term{list: list}
}

func (p *parser) operand() term {
	next := p.take()
	switch {
	case next.kind == numberToken:
		number, _ := strconv.ParseFloat(strings.TrimSuffix(next.text, "L"), 64) // one too large is infinite
		return constantTerm(Number(number))
	case next.kind == textToken:
		return constantTerm(Text(next.text[1 : len(next.text)-1]))
	case next.kind == nameToken && p.accept("("):
		return p.call(next.text)
	case next.kind == nameToken:
		return p.name(next.text)
	case next.text == "(":
		inner := p.expression(0)
		p.expect(")")
		return inner
	case next.text == "!":
		negated := p.single(p.expression(negation))
		return term{evaluate: func(lookup Lookup) Value { return not(negated.evaluate(lookup)) }, isTest: true}
	case next.text == "-", next.text == "+":
		return p.signed(next.text)
	}
	return p.unexpected(next)
}

func (p *parser) signed(sign string) term {
	unsigned := p.single(p.expression(signs))
	signed := p.combine(sign, constantTerm(Number(0)), unsigned)
	if unsigned.constant != nil {
		return constantTerm(signed.evaluate(nil))
	}
	return signed
}

func (p *parser) name(name string) term {
	if name == "TRUE" || name == "FALSE" {
		t := constantTerm(Text(name))
		t.isTest = true
		return t
	}
	if !slices.Contains(p.formula.Names, name) {
		p.formula.Names = append(p.formula.Names, name)
	}
	return term{evaluate: func(lookup Lookup) Value { return lookup(name) }, variable: name}
}

// call reads what follows a function's opening bracket.
func (p *parser) call(name string) term {
	arguments := p.expression(0).items()
	for p.accept(",") {
		arguments = append(arguments, p.expression(0).items()...)
	}
	p.expect(")")
	if name == "c" {
		return term{list: arguments}
	}

	f, known := functions[name]
	if !known {
		return p.fail(spelling.Unknown("function", name, slices.Sorted(maps.Keys(functions))))
	}
	if len(arguments) > f.mostArguments {
		return p.fail(fmt.Errorf("%s takes at most %s", name, spelling.Count(f.mostArguments, "argument")))
	}
	evaluate := func(lookup Lookup) Value {
		values := make([]Value, len(arguments))
		for i, argument := range arguments {
			values[i] = argument.evaluate(lookup)
		}
		return f.apply(values)
	}
	return term{evaluate: evaluate, isTest: name == "is.na"}
}
