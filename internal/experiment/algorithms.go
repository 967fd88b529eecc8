package experiment

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"strings"

	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// variant is one choice from each of an entry's axes.
type variant struct {
	params map[string]string
	budget solver.Budget
	// varied spells the choices from lists, and given all that the entry states.
	varied, given []string
}

// axis is a parameter or a limit of the budget, with one value or a list.
type axis struct {
	values node
	set    func(*variant, node)
	// inherited is true for the experiment's own budget.
	inherited bool
}

func (l *loader) readAlgorithms(list, sharedBudget node) {
	type labelled struct {
		entry node
		long  string
	}
	var labels []labelled
	uses := map[string]int{}
	expand(list, budgetAxes(sharedBudget, true)) // an unused budget is checked too
	for _, entry := range list.items() {
		base, algorithms, variants := l.readAlgorithm(entry, sharedBudget)
		for i, algorithm := range algorithms {
			algorithm.Name = label(base, variants[i].varied)
			uses[algorithm.Name]++
			labels = append(labels, labelled{entry, label(base, variants[i].given)})
		}
		if l.experiment.Algorithms = append(l.experiment.Algorithms, algorithms...); len(labels) > maxAlgorithms {
			entry.fail(fmt.Errorf("there are more algorithms than the limit of %d", maxAlgorithms))
			return
		}
	}
	taken := map[string]bool{}
	for i, algorithm := range l.experiment.Algorithms {
		if uses[algorithm.Name] > 1 {
			algorithm.Name = labels[i].long
		}
		if taken[algorithm.Name] {
			labels[i].entry.fail(fmt.Errorf("two algorithms are named %s; remove one, or give it another name", algorithm.Name))
		}
		taken[algorithm.Name] = true
	}
}

func label(base string, choices []string) string {
	if len(choices) == 0 {
		return base
	}
	return base + "(" + strings.Join(choices, ",") + ")"
}

func (l *loader) readAlgorithm(entry, sharedBudget node) (name string, algorithms []*pb.Algorithm, variants []variant) {
	keys := []string{"name", "solver", "params", "budget", "command", "files", "memory", "format", "deterministic"}
	mapping := entry
	if !entry.isMapping() {
		mapping.yaml = nil
	}
	fields := mapping.fields(keys...)
	if !entry.isMapping() {
		fields["solver"] = entry // a bare name
	}
	budget := fields["budget"]
	if !budget.present() {
		budget = sharedBudget
	}
	if fields["solver"].present() == fields["command"].present() {
		entry.fail(errors.New("an algorithm needs either a solver or a command"))
	}
	limits := budgetAxes(budget, !fields["budget"].present())
	if fields["command"].present() {
		return l.readProgram(entry, fields, limits)
	}
	for _, key := range keys[5:] {
		if fields[key].present() {
			fields[key].fail(fmt.Errorf("%s goes with a command; a solver's settings go under params", key))
		}
	}
	definition, err := solver.Lookup(fields["solver"].text())
	if lowered, lowerErr := solver.Lookup(strings.ToLower(fields["solver"].text())); err != nil && lowerErr == nil {
		definition, err = lowered, nil
	}
	if fields["solver"].fail(err); definition.Accepts != nil {
		l.checks = append(l.checks, solverCheck{entry, definition.Accepts})
	}
	if definition.Constructive {
		expand(entry, limits) // checked, though unused
		limits = nil
	}
	variants = expand(entry, append(solverAxes(fields["params"], definition), limits...))
	for _, v := range variants {
		params, err := definition.Resolve(v.params)
		entry.fail(err)
		algorithms = append(algorithms, &pb.Algorithm{
			Solver: definition.Name, Revision: int32(definition.Revision), Params: params,
			Budget: wire.FromBudget(definition.EffectiveBudget(v.budget)), Deterministic: definition.Deterministic,
		})
	}
	return readName(fields["name"], definition.Name), algorithms, variants
}

func solverAxes(params node, definition solver.Definition) (axes []axis) {
	for _, param := range params.pairs() {
		for _, declared := range definition.Params {
			if foldKey(declared.Name) == foldKey(param.key) {
				param.key = declared.Name
			}
		}
		axes = append(axes, axis{values: param, set: func(v *variant, value node) {
			v.params[param.key] = value.text()
			_, err := definition.Resolve(map[string]string{param.key: value.text()})
			value.fail(err)
		}})
	}
	return axes
}

func budgetAxes(budget node, inherited bool) (axes []axis) {
	fields := budget.fields("iterations", "evaluations", "time")
	for _, limit := range []axis{
		{values: fields["iterations"], set: func(v *variant, n node) { v.budget.Iterations = n.integer(1, math.MaxInt64) }},
		{values: fields["evaluations"], set: func(v *variant, n node) { v.budget.Evaluations = n.integer(1, math.MaxInt64/2) }},
		{values: fields["time"], set: func(v *variant, n node) { v.budget.Time = n.duration() }},
	} {
		if limit.inherited = inherited; limit.values.present() {
			axes = append(axes, limit)
		}
	}
	return axes
}

// expand returns every combination of the axes' values, the first axis varying slowest.
func expand(entry node, axes []axis) []variant {
	count := 1.0
	for _, a := range axes {
		if count *= float64(len(a.values.items())); !a.values.present() {
			a.values.expected("a value or a list")
		}
	}
	if count > maxAlgorithms {
		entry.fail(fmt.Errorf("these lists make %.0f algorithms, more than the limit of %d", count, maxAlgorithms))
	}
	if entry.doc.err != nil {
		return nil
	}
	variants := []variant{{params: map[string]string{}}}
	for _, a := range axes {
		var next []variant
		values := a.values.items()
		for _, parent := range variants {
			for _, value := range values {
				v, choice := parent, a.values.key+"="+value.text()
				v.params = maps.Clone(parent.params)
				a.set(&v, value)
				if a.values.isList() {
					v.varied = append(v.varied[:len(v.varied):len(v.varied)], choice)
				}
				if a.values.isList() || !a.inherited {
					v.given = append(v.given[:len(v.given):len(v.given)], choice)
				}
				next = append(next, v)
			}
		}
		variants = next
	}
	return variants
}
