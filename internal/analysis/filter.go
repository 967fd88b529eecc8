package analysis

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
)

// Filter narrows results. An empty list lets everything through.
type Filter struct {
	// Algorithms holds names; the name of an entry with lists stands for all that it expands to.
	Algorithms []string
	// Classes holds conditions such as "tau=0.3,eta=0.75", of which an instance must meet one.
	Classes []string
	// Control names an algorithm to test all others against. It passes whatever Algorithms says.
	Control string
}

// ErrFilter marks a filter that is wrong, or matches nothing.
var ErrFilter = errors.New("wrong filter")

// applyFilter lays out the grid of what passes a filter, with every run still missing.
func (r *Results) applyFilter(filter Filter) error {
	if err := r.selectAlgorithms(filter.Algorithms, filter.Control); err != nil {
		return fmt.Errorf("%w: %w", ErrFilter, err)
	}
	if err := r.selectInstances(filter.Classes); err != nil {
		return fmt.Errorf("%w: %w", ErrFilter, err)
	}
	r.Classes = groupByClass(r.Instances)

	for place, in := range r.instanceAt {
		if in == nil {
			continue
		}
		in.Cells = make([]Cell, len(r.Algorithms))
		for column, algorithm := range r.Algorithms {
			runs := r.Matrix.TasksOf(place, algorithm.Index)
			in.Cells[column].Missing = int32(runs)
			r.Missing += runs
		}
	}
	return nil
}

func (r *Results) selectAlgorithms(wanted []string, control string) error {
	var names []string
	for _, algorithm := range r.Matrix.Algorithms {
		names = append(names, algorithm.Name)
	}
	selected, err := matchNames(names, wanted)
	if err != nil {
		return err
	}

	if control != "" && !slices.Contains(names, control) {
		isVariant := func(name string) bool { return strings.HasPrefix(name, control+"(") }
		if i := slices.IndexFunc(names, isVariant); i >= 0 {
			return fmt.Errorf("to test against %s, name one of its variants, such as '%s'", control, names[i])
		}
		return spelling.Unknown("algorithm", control, names)
	}

	r.Control = noColumn
	r.columnAt = slices.Repeat([]int{noColumn}, len(names))
	for i, algorithm := range r.Matrix.Algorithms {
		isControl := control != "" && algorithm.Name == control
		if isControl {
			r.Control = len(r.Algorithms)
		}
		if selected[i] || len(wanted) == 0 || isControl {
			r.columnAt[i] = len(r.Algorithms)
			r.Algorithms = append(r.Algorithms, Algorithm{Algorithm: algorithm, Index: i})
		}
	}
	return nil
}

// matchNames says of each name whether it is wanted. Each of wanted is a name, or several with commas between.
func matchNames(names, wanted []string) ([]bool, error) {
	selected := make([]bool, len(names))
	mark := func(want string) (found bool) {
		for i, name := range names {
			if name == want || strings.HasPrefix(name, want+"(") {
				selected[i] = true
				found = true
			}
		}
		return found
	}

	for _, want := range wanted {
		// A name can itself hold commas, so it is tried whole first.
		foundWhole := mark(want)
		if foundWhole {
			continue
		}
		for part := range strings.SplitSeq(want, ",") {
			found := mark(strings.TrimSpace(part))
			if !found {
				return nil, spelling.Unknown("algorithm", part, names)
			}
		}
	}
	return selected, nil
}

func (r *Results) selectInstances(classes []string) error {
	var conditions []condition
	for _, text := range classes {
		parsed, err := parseCondition(text)
		if err != nil {
			return err
		}
		conditions = append(conditions, parsed)
	}

	r.instanceAt = make([]*Instance, len(r.Matrix.Instances))
	for i, described := range r.Matrix.Instances {
		in := &Instance{Instance: described, lowest: claim{value: noObjective}}
		if len(conditions) == 0 || slices.ContainsFunc(conditions, in.Key().meets) {
			r.instanceAt[i] = in
			r.Instances = append(r.Instances, in)
		}
	}
	if len(r.Instances) == 0 {
		return fmt.Errorf("no instance is in class %s", strings.Join(classes, " or "))
	}
	return nil
}

// condition holds the values that some of classParameters must have.
type condition map[string]float64

// classParameters are in the order in which values without names are taken, as in "0.3/0.25".
var classParameters = []string{"tau", "r", "eta", "jobs"}

func parseCondition(text string) (condition, error) {
	isSeparator := func(c rune) bool { return c == ',' || c == '/' }
	wanted := condition{}
	for i, part := range strings.FieldsFunc(strings.ToLower(text), isSeparator) {
		name, number, named := strings.Cut(part, "=")
		if !named {
			name = classParameters[min(i, len(classParameters)-1)]
			number = part
		}
		name = strings.TrimSpace(name)
		value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if err != nil || !slices.Contains(classParameters, name) {
			const example = "tau=0.3,r=0.25,eta=0.75,jobs=60"
			return nil, fmt.Errorf("a class looks like %s, or any part of that, not %q", example, text)
		}
		wanted[name] = value
	}
	return wanted, nil
}

func (k ClassKey) meets(wanted condition) bool {
	for name, want := range wanted {
		if value, known := k.parameter(name); !known || value != want {
			return false
		}
	}
	return true
}

// parameter returns the value of one of classParameters.
func (k ClassKey) parameter(name string) (value float64, known bool) {
	switch name {
	case "tau":
		return k.Tau, k.Known
	case "r":
		return k.R, k.Known
	case "eta":
		return k.Eta, k.Known
	default:
		return float64(k.Jobs), true
	}
}
