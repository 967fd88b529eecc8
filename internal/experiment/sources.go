package experiment

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/pkg/benchmark"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/generate"
	"github.com/wtgrid/wtgrid/pkg/problem"
)

// instanceSource is an entry of instances, checked but not yet loaded.
type instanceSource struct {
	entry node
	// count and setups are as much as is known of its size before loading.
	count, setups float64
	// load visits the instances one at a time, and stops at the first error.
	load func(instanceVisitor) error
}

type instanceVisitor func(name string, in *problem.Instance) error

// sourceKeys has the keys of each kind of entry. The first is the one that tells the kind.
var sourceKeys = map[string][]string{
	"benchmark": {"benchmark", "ids", "jobs", "tau", "r", "eta"},
	"generate":  {"generate"},
	"files":     append([]string{"files", "prefix"}, readingKeys()...),
}

func readingKeys() (keys []string) {
	for _, option := range input.Options {
		keys = append(keys, foldKey(option.Name))
	}
	return keys
}

func (l *loader) readSource(entry node) instanceSource {
	var source instanceSource
	switch kind := sourceKind(entry); kind {
	case "benchmark":
		source = l.benchmarkSource(entry.fields(sourceKeys[kind]...))
	case "generate":
		source = generatedSource(entry.fields(sourceKeys[kind]...)["generate"])
	case "files":
		source = l.filesSource(entry.fields(sourceKeys[kind]...))
	default:
		// If a key is misspelt, that is the better thing to report.
		entry.fields(slices.Concat(sourceKeys["benchmark"], sourceKeys["generate"], sourceKeys["files"])...)
		entry.fail(errors.New("an entry of instances needs one of the keys benchmark, generate and files"))
	}
	source.entry = entry
	return source
}

// sourceKind returns the one of sourceKeys' kinds that an entry has as a key, or "".
func sourceKind(entry node) string {
	if !entry.isMapping() {
		entry.expected("entries such as {benchmark: wtsds}, {generate: ...} or {files: my/*.instance}")
	}
	kind := ""
	for _, pair := range entry.pairs() {
		key := foldKey(pair.key)
		if _, isKind := sourceKeys[key]; !isKind {
			continue
		}
		if kind != "" {
			pair.fail(fmt.Errorf("%s and %s must be separate entries, each starting with a dash", kind, pair.key))
		}
		kind = key
	}
	return kind
}

// UnavailableError is a benchmark that could not be downloaded, which is no fault of the file.
type UnavailableError struct{ error }

func (l *loader) benchmarkSource(fields map[string]node) instanceSource {
	entries := selectPublished(fields)
	load := func(visit instanceVisitor) error {
		cache, err := benchmark.DefaultCache()
		if err != nil && entries[0].Set != benchmark.WTSDSLarge {
			return err
		}
		cache.Notify = l.notify

		for _, entry := range entries {
			in, err := cache.Load(l.ctx, entry)
			if err != nil {
				return UnavailableError{err}
			}
			if err := visit(entry.Name(), in); err != nil {
				return err
			}
		}
		return nil
	}
	return instanceSource{count: float64(len(entries)), load: load}
}

// selectPublished returns the instances of a benchmark that pass an entry's filters.
func selectPublished(fields map[string]node) []benchmark.Entry {
	set := benchmark.Set(strings.ToLower(fields["benchmark"].text()))
	fields["benchmark"].fail(set.Check())
	all := set.Entries()

	ids := readIDs(fields["ids"], all)
	sizes := readClassFilter(fields["jobs"], set, func(e benchmark.Entry) float64 { return float64(e.Jobs) })
	taus := readClassFilter(fields["tau"], set, func(e benchmark.Entry) float64 { return e.Tau })
	ranges := readClassFilter(fields["r"], set, func(e benchmark.Entry) float64 { return e.R })
	etas := readClassFilter(fields["eta"], set, func(e benchmark.Entry) float64 { return e.Eta })

	var selected []benchmark.Entry
	for _, e := range all {
		isInClass := passes(sizes, float64(e.Jobs)) && passes(taus, e.Tau) && passes(ranges, e.R) && passes(etas, e.Eta)
		if isInClass && (passes(ids, int64(e.ID)) || passes(ids, numberInName(e))) {
			selected = append(selected, e)
		}
	}
	if len(selected) == 0 {
		fields["benchmark"].fail(fmt.Errorf("no instance of %s passes all these filters", set))
	}
	return selected
}

// readIDs reads places in a set, from 1, or the numbers in its instances' names.
func readIDs(n node, all []benchmark.Entry) []int64 {
	const maxIDs = 10_000
	highest := int64(len(all))
	for _, e := range all {
		highest = max(highest, numberInName(e))
	}
	for _, item := range n.items() {
		first, last := item.integerRange(1, highest)
		for _, id := range []int64{first, last} {
			isNamedSo := func(e benchmark.Entry) bool { return numberInName(e) == id }
			if id > int64(len(all)) && !slices.ContainsFunc(all, isNamedSo) {
				item.fail(fmt.Errorf("no instance has the number %d", id))
			}
		}
	}
	return n.integers(1, highest, maxIDs)
}

// numberInName returns 7 for wt40_7, and 401 for prob401.
func numberInName(e benchmark.Entry) int64 {
	if e.Set == benchmark.WTSDSLarge {
		return int64(e.ID) // all its names end in 1
	}
	name := e.Name()
	number, _ := strconv.ParseInt(name[len(strings.TrimRight(name, "0123456789")):], 10, 64) // every name ends in one
	return number
}

// readClassFilter reads values of a class's parameter, each of which some instance of the set must have.
func readClassFilter(n node, set benchmark.Set, parameter func(benchmark.Entry) float64) []float64 {
	values := n.numbers()
	for _, value := range values {
		if !slices.ContainsFunc(set.Entries(), func(e benchmark.Entry) bool { return parameter(e) == value }) {
			n.fail(fmt.Errorf("no instance of %s has %s %v", set, n.key, value))
		}
	}
	return values
}

// passes reports whether a filter lets a value through, as an empty one does with all.
func passes[T comparable](filter []T, value T) bool {
	return len(filter) == 0 || slices.Contains(filter, value)
}

func generatedSource(n node) instanceSource {
	grid := readGenerateGrid(n)
	source := instanceSource{load: func(visit instanceVisitor) error {
		for params := range grid.All {
			in, err := generate.Instance(params)
			if err != nil {
				return err
			}
			if err := visit(params.Name(), in); err != nil {
				return err
			}
		}
		return nil
	}}

	perSize := float64(len(grid.Tau)*len(grid.R)*(len(grid.Eta)+len(grid.Shapes))) * float64(grid.Count)
	for _, jobs := range grid.Jobs {
		source.count += perSize
		source.setups += perSize * float64(jobs*jobs)
	}
	return source
}

func readGenerateGrid(n node) generate.Grid {
	fields := n.fields("jobs", "tau", "r", "eta", "beta", "count", "seed", "shape")
	grid := generate.Grid{
		Tau:   fields["tau"].numbers(),
		R:     fields["r"].numbers(),
		Eta:   fields["eta"].numbers(),
		Count: 1,
		Seed:  1,
	}
	for _, required := range []string{"jobs", "tau", "r"} {
		if !fields[required].present() {
			n.fail(fmt.Errorf("generate needs %s", required))
		}
	}
	if !fields["eta"].present() && !fields["shape"].present() {
		n.fail(errors.New("generate needs eta, or a shape"))
	}
	for _, item := range fields["shape"].items() {
		shape := generate.Shape(strings.ToLower(item.text()))
		if shape == "" {
			item.expected("the name of a shape")
		}
		grid.Shapes = append(grid.Shapes, shape)
	}

	if fields["count"].present() {
		grid.Count = int(fields["count"].integer(1, math.MaxInt32))
	}
	if fields["seed"].present() {
		grid.Seed = uint64(fields["seed"].integer(0, math.MaxInt64))
	}
	if fields["beta"].present() {
		grid.Beta = fields["beta"].number()
	}
	for _, item := range fields["jobs"].items() {
		grid.Jobs = append(grid.Jobs, int(item.integer(1, problem.MaxJobs)))
	}
	n.fail(grid.Check())
	return grid
}

func (l *loader) filesSource(fields map[string]node) instanceSource {
	options := l.readFileOptions(fields)
	var paths []string
	for _, item := range fields["files"].items() {
		paths = append(paths, l.match(item)...)
	}
	if len(paths) > 1 {
		// A pattern can match the file of setups too.
		paths = slices.DeleteFunc(paths, func(path string) bool { return path == options.Setups })
	}
	prefix := fields["prefix"].text()

	load := func(visit instanceVisitor) error {
		for _, path := range paths {
			instances, err := format.ReadFile(path, options)
			if err != nil && strings.Contains(err.Error(), " --") {
				return fmt.Errorf("%w (here an option is a key of the entry, without the dashes)", err)
			}
			if err != nil {
				return err
			}
			for i, in := range instances {
				if err := visit(prefix+InstanceName(path, i, len(instances)), in); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return instanceSource{count: float64(len(paths)), load: load}
}

func (l *loader) readFileOptions(fields map[string]node) format.Options {
	warn := func(message string) { l.notify("warning: " + message) }
	options := format.Options{Warn: warn, Found: l.found}
	for _, option := range input.Options {
		n := fields[foldKey(option.Name)]
		for _, value := range optionValues(n, option) {
			n.fail(option.Set(&options, value))
		}
	}
	if options.Setups != "" && options.Setups != format.NoSetups {
		options.Setups = l.resolve(options.Setups)
	}
	return options
}

// optionValues returns what would be given to the option's flag, each time.
func optionValues(n node, option input.Option) (values []string) {
	switch {
	case !n.present():
	case !option.IsList:
		values = []string{n.text()}
	case n.isMapping():
		for _, pair := range n.pairs() {
			for _, item := range pair.items() {
				values = append(values, pair.key+"="+item.text())
			}
		}
	default:
		for _, item := range n.items() {
			values = append(values, item.text())
		}
	}
	return values
}

// InstanceName names one of the instances in a file.
func InstanceName(path string, index, count int) string {
	if count == 1 {
		return baseName(path)
	}
	return fmt.Sprintf("%s_%d", baseName(path), index+1)
}
