package experiment

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// The keys of an entry of algorithms. Those in programOnlyKeys go only with a command.
var (
	programOnlyKeys = []string{"files", "memory", "format", "deterministic"}
	algorithmKeys   = append([]string{"name", "solver", "params", "budget", "command", "reported"}, programOnlyKeys...)
)

// algorithmEntry is what an entry of algorithms expands to.
type algorithmEntry struct {
	name string
	// Each of algorithms, which have no names yet, is made from the variant at its index.
	algorithms []*pb.Algorithm
	variants   []variant
}

// nameChoice holds the names that an algorithm can get.
type nameChoice struct {
	algorithm *pb.Algorithm
	entry     node
	// short tells it from the others of its entry, and long from those of other entries too.
	short, long string
}

func (l *loader) readAlgorithms(list, experimentBudget node) {
	checkAxes(list, l.budgetAxes(experimentBudget, true))

	var choices []nameChoice
	for _, entry := range list.items() {
		read := l.readAlgorithm(entry, experimentBudget)
		for i, algorithm := range read.algorithms {
			choices = append(choices, nameChoice{
				algorithm: algorithm,
				entry:     entry,
				short:     nameWithSettings(read.name, read.variants[i].varied),
				long:      nameWithSettings(read.name, read.variants[i].given),
			})
		}
		l.experiment.Algorithms = append(l.experiment.Algorithms, read.algorithms...)
		if len(choices) > maxAlgorithms {
			entry.fail(fmt.Errorf("there are more algorithms than the limit of %d", maxAlgorithms))
			return
		}
	}
	assignNames(choices)
	if l.tuning != nil {
		l.tuning.adopt(list, l.experiment.Algorithms)
	}
}

func nameWithSettings(name string, settings []string) string {
	if len(settings) == 0 {
		return name
	}
	return name + "(" + strings.Join(settings, ",") + ")"
}

// assignNames gives each algorithm its short name, unless another has the same one.
func assignNames(choices []nameChoice) {
	uses := map[string]int{}
	for _, choice := range choices {
		uses[choice.short]++
	}

	taken := map[string]bool{}
	for _, choice := range choices {
		name := choice.short
		if uses[name] > 1 {
			name = choice.long
		}
		if taken[name] {
			choice.entry.fail(fmt.Errorf("two algorithms are named %s; remove one, or give it another name", name))
		}
		taken[name] = true
		choice.algorithm.Name = name
	}
}

func (l *loader) readAlgorithm(entry, experimentBudget node) algorithmEntry {
	isReported := func(pair node) bool { return foldKey(pair.key) == "reported" }
	if entry.isMapping() && slices.ContainsFunc(entry.pairs(), isReported) {
		return l.readReportedEntry(entry)
	}
	fields := algorithmFields(entry)
	if fields["solver"].present() == fields["command"].present() {
		entry.fail(errors.New("an algorithm needs either a solver or a command"))
	}

	budget := fields["budget"]
	inherited := !budget.present()
	if inherited {
		budget = experimentBudget
	}
	limits := l.budgetAxes(budget, inherited)

	if fields["command"].present() {
		return l.readProgramEntry(entry, fields, limits)
	}
	return l.readSolverEntry(entry, fields, limits)
}

// algorithmFields takes a bare name as short for {solver: name}.
func algorithmFields(entry node) map[string]node {
	if entry.isMapping() {
		return entry.fields(algorithmKeys...)
	}
	fields := entry.absentFields(algorithmKeys)
	fields["solver"] = entry
	return fields
}

func (l *loader) readSolverEntry(entry node, fields map[string]node, limits []axis) algorithmEntry {
	for _, key := range programOnlyKeys {
		if fields[key].present() {
			fields[key].fail(fmt.Errorf("%s goes with a command; a solver's settings go under params", key))
		}
	}
	definition, err := lookUpSolver(fields["solver"].text())
	fields["solver"].fail(err)
	l.checks = append(l.checks, solverCheck{entry: entry, accepts: definition.Check})
	if definition.Constructive {
		// It has no use for a budget, so a list of budgets must not multiply it.
		checkAxes(entry, limits)
		limits = nil
	}

	read := algorithmEntry{variants: expand(entry, append(solverAxes(fields["params"], definition), limits...))}
	for _, v := range read.variants {
		params, err := definition.Resolve(v.params)
		entry.fail(err)
		algorithm := &pb.Algorithm{
			Solver:        definition.Name,
			Revision:      int32(definition.Revision),
			Params:        params,
			Deterministic: definition.Deterministic,
		}
		l.applyBudget(algorithm, v.budget, definition.EffectiveBudget)
		read.algorithms = append(read.algorithms, algorithm)
	}
	read.name = readName(fields["name"], definition.Name)
	return read
}

// lookUpSolver also tries a name in lower case. Its error is about the name as it was given.
func lookUpSolver(name string) (solver.Definition, error) {
	definition, err := solver.Lookup(name)
	if err == nil {
		return definition, nil
	}
	if lowered, loweredErr := solver.Lookup(strings.ToLower(name)); loweredErr == nil {
		return lowered, nil
	}
	return definition, err
}

// declaredName returns a parameter's name as the solver spells it, if it has it.
func declaredName(definition solver.Definition, name string) string {
	for _, declared := range definition.Params {
		if foldKey(declared.Name) == foldKey(name) {
			return declared.Name
		}
	}
	return name
}

func solverAxes(params node, definition solver.Definition) []axis {
	var axes []axis
	for _, param := range params.pairs() {
		param.key = declaredName(definition, param.key)
		set := func(v *variant, value node) {
			v.params[param.key] = value.text()
			// Each value is checked alone, so that a fault is reported at its own line.
			_, err := definition.Resolve(map[string]string{param.key: value.text()})
			value.fail(err)
		}
		axes = append(axes, axis{values: param, set: set})
	}
	return axes
}
