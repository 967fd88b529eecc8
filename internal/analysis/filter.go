package analysis

import (
	"errors"
	"fmt"
	"math"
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
}

// ErrFilter marks a filter that is wrong, or matches nothing.
var ErrFilter = errors.New("wrong filter")

// Class is the instances of one size and, if they have them, one set of generator parameters.
type Class struct {
	ClassKey
	Instances []*Instance
}

// ClassKey identifies a class.
type ClassKey struct {
	Jobs        int
	Known       bool
	Tau, R, Eta float64
}

// Key returns an instance's class.
func (in *Instance) Key() ClassKey {
	class := in.GetClass()
	return ClassKey{Jobs: int(in.Jobs), Known: class != nil, Tau: class.GetTau(), R: class.GetR(), Eta: class.GetEta()}
}

// ClassLabel names a class, with its size only if the classes differ in that.
func (r *Results) ClassLabel(key ClassKey) string {
	size := fmt.Sprintf("%d jobs", key.Jobs)
	if !key.Known {
		return size
	}
	label := fmt.Sprintf("τ %v, R %v, η %v", key.Tau, key.R, key.Eta)
	if slices.ContainsFunc(r.Classes, func(other *Class) bool { return other.Jobs != key.Jobs }) {
		return size + ", " + label
	}
	return label
}

func (r *Results) narrow(filter Filter) error {
	if err := r.selectAlgorithms(filter.Algorithms); err != nil {
		return fmt.Errorf("%w: %w", ErrFilter, err)
	}
	var conditions []func(ClassKey) bool
	for _, text := range filter.Classes {
		condition, err := parseCondition(text)
		if err != nil {
			return fmt.Errorf("%w: %w", ErrFilter, err)
		}
		conditions = append(conditions, condition)
	}
	r.instanceAt = make([]*Instance, len(r.Matrix.Instances))
	classes := map[ClassKey]*Class{}
	for i, described := range r.Matrix.Instances {
		in := &Instance{Instance: described, lowest: math.MaxInt64}
		key := in.Key()
		if conditions != nil && !slices.ContainsFunc(conditions, func(meets func(ClassKey) bool) bool { return meets(key) }) {
			continue
		}
		in.Cells = make([]Cell, len(r.Algorithms))
		for column, algorithm := range r.Algorithms {
			in.Cells[column].Missing = int32(r.Matrix.Runs(algorithm.Index))
			r.Missing += r.Matrix.Runs(algorithm.Index)
		}
		if classes[key] == nil {
			classes[key] = &Class{ClassKey: key}
			r.Classes = append(r.Classes, classes[key])
		}
		r.instanceAt[i], r.Instances, classes[key].Instances = in, append(r.Instances, in), append(classes[key].Instances, in)
	}
	if r.Instances == nil {
		return fmt.Errorf("%w: no instance is in class %s", ErrFilter, strings.Join(filter.Classes, " or "))
	}
	return nil
}

func (r *Results) selectAlgorithms(wanted []string) error {
	var names []string
	for _, algorithm := range r.Matrix.Algorithms {
		names = append(names, algorithm.Name)
	}
	selected := make([]bool, len(names))
	mark := func(want string) (found bool) {
		for i, name := range names {
			if name == want || strings.HasPrefix(name, want+"(") {
				selected[i], found = true, true
			}
		}
		return found
	}
	for _, want := range wanted {
		// A name can itself hold commas, so it is tried whole first.
		if mark(want) {
			continue
		}
		for part := range strings.SplitSeq(want, ",") {
			if !mark(strings.TrimSpace(part)) {
				return spelling.Unknown("algorithm", part, names)
			}
		}
	}
	r.columnAt = slices.Repeat([]int{-1}, len(names))
	for i, algorithm := range r.Matrix.Algorithms {
		if selected[i] || len(wanted) == 0 {
			r.columnAt[i], r.Algorithms = len(r.Algorithms), append(r.Algorithms, Algorithm{algorithm, i})
		}
	}
	return nil
}

func parseCondition(text string) (func(ClassKey) bool, error) {
	keys, wanted := []string{"tau", "r", "eta", "jobs"}, map[int]float64{}
	for i, part := range strings.FieldsFunc(strings.ToLower(text), func(c rune) bool { return c == ',' || c == '/' }) {
		key, number, named := strings.Cut(part, "=")
		if !named {
			key, number = keys[min(i, len(keys)-1)], part
		}
		value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		index := slices.Index(keys, strings.TrimSpace(key))
		if err != nil || index < 0 {
			return nil, fmt.Errorf("a class looks like tau=0.3,r=0.25,eta=0.75,jobs=60, or any part of that, not %q", text)
		}
		wanted[index] = value
	}
	return func(key ClassKey) bool {
		for index, value := range wanted {
			if [...]float64{key.Tau, key.R, key.Eta, float64(key.Jobs)}[index] != value || !key.Known && keys[index] != "jobs" {
				return false
			}
		}
		return true
	}, nil
}
