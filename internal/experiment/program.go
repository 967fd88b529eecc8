package experiment

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/internal/protocol/placeholder"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
	"github.com/wtgrid/wtgrid/pkg/solver"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	defaultProgramMemory = 4 << 30
	minProgramMemory     = 1 << 20
)

func (l *loader) readProgramEntry(entry node, fields map[string]node, limits []axis) algorithmEntry {
	program := l.readProgram(fields)
	if len(program.Command) == 0 {
		return algorithmEntry{} // readProgram has failed
	}

	l.checks = append(l.checks, solverCheck{entry: entry, accepts: formatCheck(format.Format(program.Format))})

	read := algorithmEntry{variants: expand(entry, append(l.programAxes(fields["params"], program), limits...))}
	for _, v := range read.variants {
		algorithm := &pb.Algorithm{
			Params:        v.params,
			Deterministic: fields["deterministic"].flag(),
			Program:       program,
		}
		l.applyBudget(algorithm, v.budget, func(asked solver.Budget) solver.Budget { return asked })
		if l.tuning == nil {
			// A trial finds the placeholders that have no value.
			_, err := placeholder.Fill(algorithm, "", 0)
			fields["command"].fail(err)
		}
		read.algorithms = append(read.algorithms, algorithm)
	}
	read.name = readName(fields["name"], baseName(program.Command[0]))
	return read
}

// formatCheck refuses an instance that a program would not get whole.
func formatCheck(f format.Format) func(*problem.Instance) error {
	return func(in *problem.Instance) error {
		if err := f.Holds(in); err != nil {
			return fmt.Errorf("%w; the program's entry chooses its format, as in format: json", err)
		}
		return nil
	}
}

func (l *loader) readProgram(fields map[string]node) *pb.Program {
	program := new(pb.Program)
	program.Format = readInstanceFormat(fields["format"])
	program.MemoryBytes = readProgramMemory(fields["memory"])

	files := programFiles{loader: l, byPath: map[string]*pb.ProgramFile{}, listed: fields["files"].items()}
	for _, item := range files.listed {
		files.addListed(item)
	}
	program.Command = files.readCommand(fields["command"])
	program.Files = files.sorted()
	return program
}

func readInstanceFormat(n node) string {
	name := cmp.Or(strings.ToLower(n.text()), string(format.Benchmark))
	n.fail(format.Format(name).Check())
	return name
}

func readProgramMemory(n node) int64 {
	if !n.present() {
		return defaultProgramMemory
	}
	bytes, err := bytesize.Parse(n.text())
	if err != nil || bytes < minProgramMemory {
		n.expected("a size of at least 1MiB, such as 512MiB")
	}
	return bytes
}

func (l *loader) programAxes(params node, program *pb.Program) []axis {
	var axes []axis
	for _, param := range params.pairs() {
		if !commandUses(program, param.key) && !l.tuning.hasParameter(param.key) {
			param.fail(fmt.Errorf("the command does not use {%s}", param.key))
		}
		set := func(v *variant, value node) { v.params[param.key] = value.text() }
		axes = append(axes, axis{values: param, set: set})
	}
	return axes
}

func commandUses(program *pb.Program, name string) bool {
	return slices.ContainsFunc(program.Command, func(word string) bool { return strings.Contains(word, "{"+name+"}") })
}
