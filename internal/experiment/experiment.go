// Package experiment reads an experiment file, checks it, and loads everything
// that its tasks need. Every error names the file and the line.
package experiment

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	maxFileBytes  = 1 << 20
	maxNameBytes  = 200
	maxInstances  = 200_000
	maxAlgorithms = 100_000
	maxSeedList   = 1_000_000
	// maxSetups bounds all instances together, which take about two bytes a setup.
	maxSetups = 2_000_000_000
)

// Plan is an experiment with the blobs that it refers to.
type Plan struct {
	*matrix.Matrix
	Content [][]byte
}

// loader builds a plan.
type loader struct {
	ctx    context.Context
	dir    string
	notify func(string)

	experiment *pb.Experiment
	content    [][]byte
	stored     map[matrix.Hash]bool
	// checks are the solvers that accept only some instances.
	checks []solverCheck
}

// Load reads the experiment file at a path, or the built-in experiment of that
// name. notify hears of downloads, and of what was passed over in input files.
func Load(ctx context.Context, nameOrPath string, notify func(string)) (*Plan, error) {
	content, builtIn := experiments.File(nameOrPath)
	info, err := os.Stat(nameOrPath)
	switch {
	case builtIn && (err != nil || info.IsDir()):
	case errors.Is(err, fs.ErrNotExist) && filepath.Ext(nameOrPath) == "":
		return nil, fmt.Errorf("there is no file %s, and it is an %w", nameOrPath, spelling.Unknown("built-in experiment", nameOrPath, experiments.Names()))
	default:
		if content, err = textfile.Read(nameOrPath, maxFileBytes); err != nil {
			return nil, err
		}
	}
	return Parse(ctx, nameOrPath, content, notify)
}

// Parse is Load for a file's content. Paths in it are relative to path's folder.
func Parse(ctx context.Context, path string, content []byte, notify func(string)) (*Plan, error) {
	text, err := textfile.Decode(content, "")
	if err == nil && !utf8.ValidString(text) {
		notify(path + ": not Unicode, so read as windows-1252; if names look wrong, save it as UTF-8")
		text, err = textfile.Decode(content, "windows-1252")
	}
	if err != nil {
		return nil, textfile.Place{File: path}.Wrap(err)
	}
	root := parseYAML(path, strings.ReplaceAll(text, "\u00a0", " ")) // as pasted from a web page
	l := &loader{ctx: ctx, dir: filepath.Dir(path), notify: notify, experiment: &pb.Experiment{Source: text}, stored: map[matrix.Hash]bool{}}
	sources, runs := l.describe(root, baseName(path))
	adder := instanceAdder{loader: l, byName: map[string]matrix.Hash{}, runs: runs}
	for i := 0; i < len(sources) && root.doc.err == nil; i++ {
		root.doc.err = adder.addAll(sources[i])
	}
	if root.doc.err != nil {
		return nil, root.doc.err
	}
	m, err := matrix.New(l.experiment)
	return &Plan{Matrix: m, Content: l.content}, root.at().Wrap(err)
}

func baseName(path string) string {
	return strings.ToValidUTF8(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "?")
}

// describe reads and checks everything but the instances themselves, so that a
// matrix that is too large is refused before any is generated or read. runs is
// the number of tasks per instance.
func (l *loader) describe(root node, defaultName string) (sources []instanceSource, runs float64) {
	fields := root.fields("name", "instances", "algorithms", "seeds", "budget", "stop_at_optimum")
	for _, required := range []string{"instances", "algorithms"} {
		if !fields[required].present() {
			root.fail(fmt.Errorf("the matrix is empty: it lists no %s", required))
		}
	}
	e := l.experiment
	e.Name, e.StopAtOptimum = readName(fields["name"], defaultName), fields["stop_at_optimum"].flag()
	seeds := l.readSeeds(fields["seeds"])
	l.readAlgorithms(fields["algorithms"], fields["budget"])
	for _, algorithm := range e.Algorithms {
		if runs++; !algorithm.Deterministic {
			runs += seeds - 1
		}
	}
	var count, setups float64
	for _, entry := range fields["instances"].items() {
		source := l.readSource(entry)
		sources, count, setups = append(sources, source), count+source.count, setups+source.setups
	}
	fields["seeds"].fail(matrix.CheckSize(count * runs))
	if count > maxInstances || setups > maxSetups {
		fields["instances"].fail(fmt.Errorf("%.0f instances with %.0f setups are past the limits of %d and %d; split the experiment",
			count, setups, maxInstances, maxSetups))
	}
	return sources, runs
}

func readName(n node, defaultName string) string {
	name := n.text()
	if !n.present() {
		name = defaultName
	}
	if name == "" || len(name) > maxNameBytes || strings.ContainsFunc(name, unicode.IsControl) {
		n.fail(fmt.Errorf("a name must be one line of 1 to %d bytes", maxNameBytes))
	}
	return name
}

func (l *loader) readSeeds(n node) (count float64) {
	switch {
	case !n.present():
		l.experiment.SeedCount = 1
	case !n.isList() && !rangeForm.MatchString(n.text()):
		l.experiment.SeedCount = uint64(n.integer(1, math.MaxInt64))
	default:
		seen := map[int64]bool{}
		for _, seed := range n.integers(0, math.MaxInt64, maxSeedList) {
			if seen[seed] {
				n.fail(fmt.Errorf("seed %d is listed twice", seed))
			}
			seen[seed], l.experiment.Seeds = true, append(l.experiment.Seeds, uint64(seed))
		}
	}
	return float64(l.experiment.SeedCount) + float64(len(l.experiment.Seeds))
}

// keep adds a blob to the plan once, and returns its hash.
func (l *loader) keep(blob []byte) matrix.Hash {
	hash := matrix.HashOf(blob)
	if !l.stored[hash] {
		l.stored[hash], l.content = true, append(l.content, blob)
	}
	return hash
}

// resolve makes a path in the file relative to the file.
func (l *loader) resolve(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			return filepath.Join(home, rest)
		}
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(l.dir, path)
}
