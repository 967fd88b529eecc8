package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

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
	each          func(add func(name string, in *problem.Instance) error) error
}

var sourceKeys = map[string][]string{
	"benchmark": {"benchmark", "ids", "tau", "r", "eta"},
	"generate":  {"generate"},
	"files":     {"files", "prefix", "setups", "jobs", "encoding", "decimal", "start", "unit"},
}

func (l *loader) readSource(entry node) (source instanceSource) {
	kind := ""
	if !entry.isMapping() {
		entry.expected("entries such as {benchmark: wtsds}, {generate: ...} or {files: my/*.instance}")
	}
	for _, pair := range entry.pairs() {
		if _, ok := sourceKeys[foldKey(pair.key)]; ok {
			if kind != "" {
				pair.fail(fmt.Errorf("%s and %s must be separate entries, each starting with a dash", kind, pair.key))
			}
			kind = foldKey(pair.key)
		}
	}
	switch kind {
	case "benchmark":
		source = l.benchmarkSource(entry.fields(sourceKeys[kind]...))
	case "generate":
		source = generatedSource(entry.fields(kind)[kind])
	case "files":
		source = l.filesSource(entry.fields(sourceKeys[kind]...))
	default:
		entry.fields(slices.Concat(sourceKeys["benchmark"], sourceKeys["generate"], sourceKeys["files"])...)
		entry.fail(errors.New("an entry of instances needs one of the keys benchmark, generate and files"))
	}
	source.entry = entry
	return source
}

func (l *loader) benchmarkSource(fields map[string]node) instanceSource {
	set := benchmark.Set(strings.ToLower(fields["benchmark"].text()))
	fields["benchmark"].fail(set.Check())
	entries := set.Entries()
	ids := fields["ids"].integers(1, int64(len(entries)), 10_000)
	narrow := func(n node, of func(benchmark.Entry) float64) {
		values := n.numbers()
		for _, value := range values {
			if !slices.ContainsFunc(set.Entries(), func(e benchmark.Entry) bool { return of(e) == value }) {
				n.fail(fmt.Errorf("no instance of %s has %s %v", set, n.key, value))
			}
		}
		entries = slices.DeleteFunc(entries, func(e benchmark.Entry) bool { return n.present() && !slices.Contains(values, of(e)) })
	}
	narrow(fields["tau"], func(e benchmark.Entry) float64 { return e.Tau })
	narrow(fields["r"], func(e benchmark.Entry) float64 { return e.R })
	narrow(fields["eta"], func(e benchmark.Entry) float64 { return e.Eta })
	entries = slices.DeleteFunc(entries, func(e benchmark.Entry) bool { return ids != nil && !slices.Contains(ids, int64(e.ID)) })
	if len(entries) == 0 {
		fields["benchmark"].fail(fmt.Errorf("no instance of %s passes all these filters", set))
	}
	return instanceSource{count: float64(len(entries)), each: func(add func(string, *problem.Instance) error) error {
		cache, err := benchmark.DefaultCache()
		cache.Notify = l.notify
		for i := 0; i < len(entries) && err == nil; i++ {
			var in *problem.Instance
			if in, err = cache.Load(l.ctx, entries[i]); err != nil {
				return UnavailableError{err}
			}
			err = add(entries[i].Name(), in)
		}
		return err
	}}
}

// UnavailableError is a benchmark that could not be downloaded, which is no fault of the file.
type UnavailableError struct{ error }

func generatedSource(n node) instanceSource {
	fields := n.fields("jobs", "tau", "r", "eta", "beta", "count", "seed")
	grid := generate.Grid{Tau: fields["tau"].numbers(), R: fields["r"].numbers(), Eta: fields["eta"].numbers(), Count: 1, Seed: 1}
	for _, required := range []string{"jobs", "tau", "r", "eta"} {
		if !fields[required].present() {
			n.fail(fmt.Errorf("generate needs %s", required))
		}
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
	source := instanceSource{each: func(add func(string, *problem.Instance) error) error {
		for params := range grid.All {
			in, err := generate.Instance(params)
			if err == nil {
				err = add(params.Name(), in)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}}
	perSize := float64(len(grid.Tau)*len(grid.R)*len(grid.Eta)) * float64(grid.Count)
	for _, item := range fields["jobs"].items() {
		jobs := item.integer(1, problem.MaxJobs)
		grid.Jobs, source.count, source.setups = append(grid.Jobs, int(jobs)), source.count+perSize, source.setups+perSize*float64(jobs*jobs)
	}
	n.fail(grid.Check())
	return source
}

func (l *loader) filesSource(fields map[string]node) instanceSource {
	options := format.Options{
		Encoding: fields["encoding"].text(), Decimal: fields["decimal"].text(), Start: fields["start"].text(), Unit: fields["unit"].text(),
		Warn: l.notify,
	}
	if fields["jobs"].present() {
		options.Jobs = int(fields["jobs"].integer(1, problem.MaxJobs))
	}
	if fields["setups"].present() {
		options.Setups = l.resolve(fields["setups"].text())
	}
	var paths []string
	for _, item := range fields["files"].items() {
		paths = append(paths, l.match(item)...)
	}
	paths = slices.DeleteFunc(paths, func(path string) bool { return path == options.Setups && len(paths) > 1 })
	prefix := fields["prefix"].text()
	return instanceSource{count: float64(len(paths)), each: func(add func(string, *problem.Instance) error) error {
		for _, path := range paths {
			instances, err := format.ReadFile(path, options)
			for i := 0; i < len(instances) && err == nil; i++ {
				err = add(prefix+InstanceName(path, i, len(instances)), instances[i])
			}
			if err != nil {
				return err
			}
		}
		return nil
	}}
}

// InstanceName names one of the instances in a file.
func InstanceName(path string, index, count int) string {
	if count == 1 {
		return baseName(path)
	}
	return fmt.Sprintf("%s_%d", baseName(path), index+1)
}

// match returns the files that a path, a pattern or a folder stands for, in natural order.
func (l *loader) match(n node) []string {
	pattern := n.text()
	path := l.resolve(pattern)
	info, err := os.Stat(path)
	switch {
	case pattern == "":
		n.expected("a path or a pattern")
		return nil
	case err == nil && !info.IsDir():
		return []string{path}
	case err == nil:
		path = filepath.Join(escapePattern(path), "*")
	case !strings.ContainsAny(pattern, "*?["):
		n.fail(fmt.Errorf("%s: %w", path, errors.Unwrap(err)))
		return nil
	case path == filepath.Join(l.dir, pattern):
		path = filepath.Join(escapePattern(l.dir), pattern)
	}
	paths, err := filepath.Glob(path)
	n.fail(err)
	paths = slices.DeleteFunc(paths, func(match string) bool {
		info, err := os.Stat(match)
		return err == nil && info.IsDir() || bystander.MatchString(filepath.Base(match))
	})
	if len(paths) == 0 {
		n.fail(fmt.Errorf("no file matches %s", l.resolve(pattern)))
	}
	sortNaturally(paths)
	return paths
}

// bystander matches hidden files, the lock files of open workbooks, and the notes that come with data.
var bystander = regexp.MustCompile(`(?i)^(\.|~\$|(readme|licen[cs]e)(\.\w+)?$)`)

var escapePattern = strings.NewReplacer("[", "[[]", "*", "[*]", "?", "[?]").Replace

var digitRun = regexp.MustCompile(`\d+`)

// sortNaturally puts wt_sds_2 before wt_sds_10.
func sortNaturally(paths []string) {
	padded := map[string]string{}
	for _, path := range paths {
		padded[path] = digitRun.ReplaceAllStringFunc(path, func(digits string) string { return fmt.Sprintf("%020s", digits) })
	}
	slices.SortFunc(paths, func(a, b string) int { return cmp.Or(cmp.Compare(padded[a], padded[b]), cmp.Compare(a, b)) })
}
