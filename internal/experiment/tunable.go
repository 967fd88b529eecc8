package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"google.golang.org/protobuf/proto"

	"github.com/wtgrid/wtgrid/internal/experiment/space"
	"github.com/wtgrid/wtgrid/internal/protocol/placeholder"
	"github.com/wtgrid/wtgrid/pkg/random"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const switchesPlaceholder = "{switches}"

// tunable is what a tuning knows of its algorithm's entry.
type tunable struct {
	entry node
	// definition is nil for a program.
	definition *solver.Definition
	// paramNames has what the algorithm's params call each tuned parameter. One that only switches pass is not there.
	paramNames map[string]string
	// idle are values for the placeholders of parameters that are inactive.
	idle map[string]string
	// command and files are as the user wrote them.
	command, files []string
	hasOwnBudget   bool
}

// adopt checks the parameters against the algorithms, of which there must be one.
func (t *Tuning) adopt(list node, algorithms []*pb.Algorithm) {
	if list.doc.err != nil {
		return
	}
	if len(algorithms) != 1 || algorithms[0].Reported != nil {
		list.fail(errors.New("a tuning takes exactly one solver or program, with no lists in its params or budget"))
		return
	}
	t.tunable = tunable{entry: list.items()[0], paramNames: map[string]string{}, idle: map[string]string{}}
	fields := algorithmFields(t.entry)
	t.hasOwnBudget = fields["budget"].present()
	for _, item := range fields["command"].items() {
		t.command = append(t.command, readCommandWord(item))
	}
	for _, item := range fields["files"].items() {
		t.files = append(t.files, item.text())
	}

	base := algorithms[0]
	for _, p := range t.Space.Parameters {
		adopt := t.adoptForSolver
		if base.Program != nil {
			adopt = t.adoptForProgram
		}
		list.doc.failWith(p.Place.Wrap(adopt(base, p)))
	}
	if list.doc.err == nil {
		// A trial finds the placeholders that have no value.
		_, err := t.apply(base, t.Space.Values(t.Space.Sample(random.New(1), 1)[0]))
		t.entry.fail(err)
	}
}

func (t *Tuning) adoptForSolver(base *pb.Algorithm, p *space.Parameter) error {
	definition, err := solver.Lookup(base.Solver)
	if err != nil {
		return err
	}
	t.definition = &definition
	name := declaredName(definition, p.Name)
	t.paramNames[p.Name] = name
	if _, err := definition.Resolve(map[string]string{name: base.Params[name]}); err != nil {
		return err
	}
	for _, value := range p.Examples() {
		if _, err := definition.Resolve(map[string]string{name: value}); err != nil {
			return err
		}
	}
	return nil
}

func (t *Tuning) adoptForProgram(base *pb.Algorithm, p *space.Parameter) error {
	if !commandUses(base.Program, p.Name) {
		if !commandUses(base.Program, "switches") {
			const unused = `the command passes %s neither in "%s" nor as "{%s}"`
			return fmt.Errorf(unused, p.Name, switchesPlaceholder, p.Name)
		}
		return nil
	}
	if !placeholder.IsName(p.Name) {
		const unfit = `a placeholder cannot be named %s; rename it, or pass it in "%s"`
		return fmt.Errorf(unfit, p.Name, switchesPlaceholder)
	}
	t.paramNames[p.Name] = p.Name
	t.idle[p.Name] = append(p.Examples(), "0")[0]
	return nil
}

// ownValues returns the values that an algorithm has for the tuned parameters without any tuning.
func (t *tunable) ownValues(base *pb.Algorithm, s *space.Space) map[string]string {
	values := map[string]string{}
	for _, p := range s.Parameters {
		if value, given := base.Params[cmp.Or(t.paramNames[p.Name], p.Name)]; given {
			values[p.Name] = value
		}
	}
	return values
}

// lacksValue reports whether the command has a placeholder that some values leave open.
func (t *tunable) lacksValue(values map[string]string) bool {
	for name := range t.idle {
		if _, given := values[name]; !given {
			return true
		}
	}
	return false
}

// Algorithm returns the algorithm of Train or Test with some values. An empty name leaves its own.
func (t *Tuning) Algorithm(plan *Plan, name string, values map[string]string) (*pb.Algorithm, error) {
	a, err := t.apply(plan.Algorithms[0], values)
	a.Name = cmp.Or(name, a.Name)
	return a, err
}

func (t *Tuning) apply(base *pb.Algorithm, values map[string]string) (a *pb.Algorithm, err error) {
	a = proto.CloneOf(base)
	a.Tuned = values
	a.Params = overlay(t.idle, base.Params)
	for name, value := range values {
		if param, isParam := t.paramNames[name]; isParam {
			a.Params[param] = value
		}
	}
	if t.definition != nil {
		a.Params, err = t.definition.Resolve(a.Params)
		return a, err
	}

	isUnused := func(name, _ string) bool { return name == "switches" || !commandUses(base.Program, name) }
	maps.DeleteFunc(a.Params, isUnused)
	a.Program.Template = base.Program.Command
	a.Program.Command = t.withSwitches(base.Program.Command, values)
	_, err = placeholder.Fill(a, "", 0)
	return a, err
}

// withSwitches gives a word that is only the placeholder as separate words. Within a word they have spaces between.
func (t *Tuning) withSwitches(command []string, values map[string]string) (words []string) {
	switches := t.Space.Switches(values)
	for i, word := range switches {
		switches[i] = placeholder.Escape(word)
	}
	for _, word := range command {
		if word == switchesPlaceholder {
			words = append(words, switches...)
		} else {
			words = append(words, strings.ReplaceAll(word, switchesPlaceholder, strings.Join(switches, " ")))
		}
	}
	return words
}

// Entry returns one of Algorithm's results as a line for the algorithms of an experiment in the same folder.
func (t *Tuning) Entry(a *pb.Algorithm) string {
	entry := entryOf(a, t.withSwitches(t.command, a.Tuned), t.files)
	if t.hasOwnBudget {
		entry.mapping("budget", limitsOf(a))
	}
	return "- " + entry.String()
}

func (t *Tuning) hasParameter(name string) bool {
	isIt := func(p *space.Parameter) bool { return p.Name == name }
	return t != nil && t.Space != nil && slices.ContainsFunc(t.Space.Parameters, isIt)
}
