package generate

import (
	"errors"
	"slices"
)

// Grid selects Count instances of every combination of some sizes and classes.
type Grid struct {
	Jobs        []int
	Tau, R, Eta []float64
	Beta        float64
	Count       int
	Seed        uint64
	// Shapes, if any, take the place of Eta and Beta.
	Shapes []Shape
}

// Check reports the first value that is out of range.
func (g Grid) Check() error {
	// Each parameter's range is its own, so one at a time is enough.
	cases := []Params{{Jobs: 1, Beta: g.Beta}}
	for _, jobs := range g.Jobs {
		cases = append(cases, Params{Jobs: jobs})
	}
	for _, tau := range g.Tau {
		cases = append(cases, Params{Jobs: 1, Tau: tau})
	}
	for _, r := range g.R {
		cases = append(cases, Params{Jobs: 1, R: r})
	}
	for _, eta := range g.Eta {
		cases = append(cases, Params{Jobs: 1, Eta: eta})
	}
	for _, shape := range g.Shapes {
		cases = append(cases, Params{Jobs: 1, Shape: shape})
	}
	if slices.Contains(g.Shapes, "") {
		return errors.New("a shape's name is empty")
	}
	if len(g.Shapes) > 0 && (len(g.Eta) > 0 || g.Beta != 0) {
		return errShapeWithSetups
	}

	for _, params := range cases {
		if err := params.Check(); err != nil {
			return err
		}
	}
	return nil
}

// All yields the instances' parameters in the benchmark's order: by size, then τ, R, and η or shape.
func (g Grid) All(yield func(Params) bool) {
	for params := range g.classes {
		for params.Number = 1; params.Number <= g.Count; params.Number++ {
			if !yield(params) {
				return
			}
		}
	}
}

// classes yields every combination, without a Number.
func (g Grid) classes(yield func(Params) bool) {
	for _, jobs := range g.Jobs {
		for _, tau := range g.Tau {
			for _, r := range g.R {
				for _, eta := range g.Eta {
					if !yield(Params{Jobs: jobs, Tau: tau, R: r, Eta: eta, Beta: g.Beta, Seed: g.Seed}) {
						return
					}
				}
				for _, shape := range g.Shapes {
					if !yield(Params{Jobs: jobs, Tau: tau, R: r, Shape: shape, Seed: g.Seed}) {
						return
					}
				}
			}
		}
	}
}
