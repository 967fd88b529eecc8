package analysis

import (
	"fmt"
	"slices"
)

// Class is the instances of one size and, if they have them, one set of generator parameters.
type Class struct {
	ClassKey
	Instances []*Instance
}

// ClassKey identifies a class.
type ClassKey struct {
	Jobs int
	// Known is false for instances without generator parameters.
	Known       bool
	Tau, R, Eta float64
}

// Key returns an instance's class.
func (in *Instance) Key() ClassKey {
	class := in.GetClass()
	return ClassKey{
		Jobs:  int(in.Jobs),
		Known: class != nil,
		Tau:   class.GetTau(),
		R:     class.GetR(),
		Eta:   class.GetEta(),
	}
}

// groupByClass returns the classes in the order of their first instances.
func groupByClass(instances []*Instance) []*Class {
	var classes []*Class
	byKey := map[ClassKey]*Class{}
	for _, in := range instances {
		key := in.Key()
		class := byKey[key]
		if class == nil {
			class = &Class{ClassKey: key}
			byKey[key] = class
			classes = append(classes, class)
		}
		class.Instances = append(class.Instances, in)
	}
	return classes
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
