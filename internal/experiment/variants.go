package experiment

import (
	"fmt"
	"maps"
	"slices"
)

// axis is a parameter or a limit of the budget, with one value or a list.
type axis struct {
	values node
	set    func(*variant, node)
	// inherited is true for the experiment's own budget.
	inherited bool
}

// variant is one choice from each of an entry's axes.
type variant struct {
	params map[string]string
	budget budget
	// varied spells the choices from lists, and given all that the entry states.
	varied, given []string
}

// with returns a copy of the variant with a choice from one more axis.
func (v variant) with(a axis, value node) variant {
	choice := a.values.key + "=" + value.text()
	v.params = maps.Clone(v.params)
	v.budget = maps.Clone(v.budget)
	a.set(&v, value)

	if a.values.isList() {
		v.varied = append(slices.Clip(v.varied), choice)
	}
	if a.values.isList() || !a.inherited {
		v.given = append(slices.Clip(v.given), choice)
	}
	return v
}

// expand returns every combination of the axes' values, the first axis varying slowest.
func expand(entry node, axes []axis) []variant {
	count := 1.0 // which cannot overflow as an integer could
	for _, a := range axes {
		if !a.values.present() {
			a.values.expected("a value or a list")
		}
		count *= float64(len(a.values.items()))
	}
	if count > maxAlgorithms {
		entry.fail(fmt.Errorf("these lists make %.0f algorithms, more than the limit of %d", count, maxAlgorithms))
	}
	if entry.doc.err != nil {
		return nil
	}

	variants := []variant{{params: map[string]string{}, budget: budget{}}}
	for _, a := range axes {
		var next []variant
		values := a.values.items()
		for _, v := range variants {
			for _, value := range values {
				next = append(next, v.with(a, value))
			}
		}
		variants = next
	}
	return variants
}

// checkAxes finds the faults in axes whose values are not going to be used.
func checkAxes(entry node, axes []axis) { expand(entry, axes) }
