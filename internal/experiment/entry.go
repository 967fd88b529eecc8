package experiment

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/pkg/format"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// flow builds a YAML mapping that is written on one line, with its keys in order.
type flow struct{ yaml.Node }

func newFlow() *flow { return &flow{Node: yaml.Node{Kind: yaml.MappingNode, Style: yaml.FlowStyle}} }

// scalar is quoted only if it would not otherwise be read back as the same text.
func scalar(text string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Value: text}
	if n.ShortTag() == "!!null" || text == "<<" || strings.ContainsAny(text, "{}\n") {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}

func (f *flow) node(key string, value *yaml.Node) { f.Content = append(f.Content, scalar(key), value) }

// text, list and mapping leave out what is empty.
func (f *flow) text(key, value string) {
	if value != "" {
		f.node(key, scalar(value))
	}
}

func (f *flow) list(key string, values []string) {
	list := &yaml.Node{Kind: yaml.SequenceNode}
	for _, value := range values {
		list.Content = append(list.Content, scalar(value))
	}
	if len(values) > 0 {
		f.node(key, list)
	}
}

func (f *flow) mapping(key string, values map[string]string) {
	inner := newFlow()
	for _, name := range slices.Sorted(maps.Keys(values)) {
		inner.node(name, scalar(values[name]))
	}
	if len(values) > 0 {
		f.node(key, &inner.Node)
	}
}

func (f *flow) String() string { return marshalLine(&f.Node) }

func marshalLine(n *yaml.Node) string {
	text, _ := yaml.Marshal(n) // these nodes are all valid
	return strings.TrimSpace(string(text))
}

// entryOf returns an entry of algorithms, without a budget. A program gets the given command and files.
func entryOf(a *pb.Algorithm, command, files []string) *flow {
	entry := newFlow()
	entry.text("name", a.Name)
	entry.text("solver", a.Solver)
	entry.list("command", command)
	entry.mapping("params", a.Params)
	program := a.Program
	if program == nil {
		return entry
	}

	entry.list("files", files)
	if program.Format != string(format.Benchmark) {
		entry.text("format", program.Format)
	}
	if program.MemoryBytes != defaultProgramMemory && program.MemoryBytes > 0 {
		entry.text("memory", bytesize.Format(program.MemoryBytes))
	}
	if a.Deterministic {
		entry.text("deterministic", "true")
	}
	return entry
}

// limitsOf returns an algorithm's budget as an experiment file has it.
func limitsOf(a *pb.Algorithm) map[string]string {
	if len(a.BudgetFormulas) > 0 {
		return a.BudgetFormulas
	}
	limits := map[string]string{}
	if count := a.GetBudget().GetIterations(); count > 0 {
		limits[iterationsKey] = strconv.FormatInt(count, 10)
	}
	if count := a.GetBudget().GetEvaluations(); count > 0 {
		limits[evaluationsKey] = strconv.FormatInt(count, 10)
	}
	if nanos := a.GetBudget().GetCpuNanos(); nanos > 0 {
		limits[timeKey] = time.Duration(nanos).String()
	}
	return limits
}
