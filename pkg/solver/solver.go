// Package solver is the contract between algorithms and whoever runs them.
//
// An algorithm implements Solver and is made known with Register. It sees an
// instance, a random source and a budget through its Run, and nothing else: no
// instance name and no reference value. Import package builtin for wtgrid's own.
package solver

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// Solver searches for a good sequence. Solve is called for many runs at once,
// each on one goroutine. It must Offer at least one sequence, ask the run at
// least every few seconds whether to go on, and return when told not to.
type Solver interface {
	Solve(run *Run) error
}

// Func lets a function serve as a Solver.
type Func func(run *Run) error

// Solve calls f.
func (f Func) Solve(run *Run) error { return f(run) }

// Definition describes a solver.
type Definition struct {
	Name    string
	Summary string
	// Iteration says what one iteration is.
	Iteration string
	// Constructive solvers make one sequence and stop, so budgets do not apply to them.
	Constructive bool
	// Revision must rise whenever the solver's results change, so that stored
	// results are not reused and older workers are not given its tasks.
	Revision int
	// Deterministic solvers ignore the random source, and run once whatever the seeds.
	Deterministic bool
	// Parallel solvers share their work among threads themselves, with Run.Fork.
	Parallel bool
	// Releases says that the solver heeds release dates. No other is given an instance that has them.
	Releases bool
	Params   []Param
	// DefaultBudget applies when the user gives none. A solver that never ends
	// by itself needs one.
	DefaultBudget Budget
	// Accepts, if set, says why an instance is not for this solver.
	Accepts func(*problem.Instance) error
	Solver  Solver
}

var registry struct {
	sync.RWMutex
	definitions []Definition
}

var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_.-]*$`)

// Register adds a solver to the program. It panics if the definition is
// incomplete or its name is taken.
func Register(definition Definition) {
	registry.Lock()
	defer registry.Unlock()
	if !validName.MatchString(definition.Name) || definition.Solver == nil {
		panic(fmt.Sprintf("solver %q needs a Solver and a name of letters, digits and dashes", definition.Name))
	}
	if slices.ContainsFunc(registry.definitions, func(d Definition) bool { return d.Name == definition.Name }) {
		panic(fmt.Sprintf("solver %q is registered twice", definition.Name))
	}
	registry.definitions = append(registry.definitions, definition)
}

// All returns the solvers in the order of their registration.
func All() []Definition {
	registry.RLock()
	defer registry.RUnlock()
	return slices.Clone(registry.definitions)
}

// Lookup finds a solver by name.
func Lookup(name string) (Definition, error) {
	registry.RLock()
	defer registry.RUnlock()
	for i := range registry.definitions {
		if registry.definitions[i].Name == name {
			return registry.definitions[i], nil
		}
	}
	var names []string
	for _, definition := range registry.definitions {
		names = append(names, definition.Name)
	}
	return Definition{}, spelling.Unknown("solver", name, names)
}

// Check returns an error if an instance is not for this solver.
func (d Definition) Check(in *problem.Instance) error {
	if in.HasReleases() && !d.Releases {
		var able []string
		for _, other := range All() {
			if other.Releases {
				able = append(able, other.Name)
			}
		}
		return fmt.Errorf("%s cannot handle release dates; these can: %s", d.Name, strings.Join(able, ", "))
	}
	if d.Accepts == nil {
		return nil
	}
	return d.Accepts(in)
}

// EffectiveBudget returns the budget that a run gets when the user asks for one.
func (d Definition) EffectiveBudget(asked Budget) Budget {
	switch {
	case d.Constructive:
		return Budget{}
	case asked == Budget{}:
		return d.DefaultBudget
	}
	return asked
}
