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

	"go.yaml.in/yaml/v3"

	"github.com/wtgrid/wtgrid/experiments"
	"github.com/wtgrid/wtgrid/internal/base/blame"
	"github.com/wtgrid/wtgrid/internal/base/spelling"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/input"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/pkg/format"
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
	// found says what was read from the first few tables.
	found func(format.Details)
	// given are instances that a Go program has at hand.
	given []NamedInstance

	experiment *pb.Experiment
	content    [][]byte
	stored     map[matrix.Hash][]byte
	// checks are the solvers that accept only some instances.
	checks []solverCheck
	// checkedLimits are the budgets' formulas that are among the checks.
	checkedLimits map[*yaml.Node]bool
	// growing and reported are completed once the instances are known.
	growing  map[*pb.Algorithm]budget
	reported []*reportedTable

	// tuning is nil for an ordinary experiment. testInstances, if set, take the place of its own.
	tuning        *Tuning
	testInstances *node
}

// Load reads the experiment file at a path, or the built-in experiment of that
// name. notify hears of downloads, and of what was passed over in input files.
func Load(ctx context.Context, nameOrPath string, notify func(string)) (*Plan, error) {
	content, err := readFileOrBuiltIn(nameOrPath)
	if err != nil {
		return nil, blame.Input(err)
	}
	return Parse(ctx, nameOrPath, content, notify)
}

func readFileOrBuiltIn(nameOrPath string) ([]byte, error) {
	content, isBuiltIn := experiments.File(nameOrPath)
	info, err := os.Stat(nameOrPath)
	isFile := err == nil && !info.IsDir()
	if isBuiltIn && !isFile {
		return content, nil
	}
	if errors.Is(err, fs.ErrNotExist) && filepath.Ext(nameOrPath) == "" {
		unknown := spelling.Unknown("built-in experiment", nameOrPath, experiments.Names())
		return nil, fmt.Errorf("there is no file %s, and it is an %w", nameOrPath, unknown)
	}
	return textfile.Read(nameOrPath, maxFileBytes)
}

// Parse is Load for a file's content. Paths in it are relative to path's folder.
func Parse(ctx context.Context, path string, content []byte, notify func(string)) (*Plan, error) {
	root, text, err := parseFile(path, content, notify)
	if err != nil {
		return nil, err
	}
	return newLoader(ctx, filepath.Dir(path), text, notify).load(root, baseName(path))
}

func parseFile(path string, content []byte, notify func(string)) (root node, text string, err error) {
	text, isGuess, err := textfile.DecodeOrGuess(content, "")
	if isGuess {
		notify(path + ": not Unicode, so read as windows-1252; if names look wrong, save it as UTF-8")
	}
	if err != nil {
		return node{}, "", blame.Input(textfile.Place{File: path}.Wrap(err))
	}
	return parseYAML(path, withPlainSpaces(text)), text, nil
}

func newLoader(ctx context.Context, dir, source string, notify func(string)) *loader {
	return &loader{
		ctx:           ctx,
		dir:           dir,
		notify:        notify,
		found:         input.Summaries(notify),
		experiment:    &pb.Experiment{Source: source},
		stored:        map[matrix.Hash][]byte{},
		checkedLimits: map[*yaml.Node]bool{},
		growing:       map[*pb.Algorithm]budget{},
	}
}

func (l *loader) load(root node, defaultName string) (*Plan, error) {
	sources, runs := l.describe(root, defaultName)
	if root.doc.err != nil {
		return nil, blame.Input(root.doc.err)
	}

	adder := instanceAdder{loader: l, byName: map[string]matrix.Hash{}, runs: runs}
	for _, source := range sources {
		err := adder.addAll(source)
		if err == nil {
			continue
		}
		if _, unavailable := errors.AsType[UnavailableError](err); unavailable || l.ctx.Err() != nil {
			return nil, err
		}
		return nil, blame.Input(err)
	}

	for _, table := range l.reported {
		if err := table.read(); err != nil {
			return nil, blame.Input(err)
		}
	}
	if err := l.sizeBudgets(); err != nil {
		return nil, blame.Input(root.at().Wrap(err))
	}
	m, err := matrix.New(l.experiment)
	if err != nil {
		return nil, blame.Input(root.at().Wrap(err))
	}
	return &Plan{Matrix: m, Content: l.content}, nil
}

func baseName(path string) string {
	return strings.ToValidUTF8(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), "?")
}

var topKeys = []string{"name", "instances", "algorithms", "seeds", "budget", "stop_at_optimum", "tune"}

// describe reads and checks everything but the instances themselves, so that a
// matrix that is too large is refused before any is generated or read. runs is
// the number of tasks per instance.
func (l *loader) describe(root node, defaultName string) (sources []instanceSource, runs float64) {
	fields := root.fields(topKeys...)
	if fields["tune"].present() && l.tuning == nil {
		fields["tune"].fail(ErrIsTuning)
	}
	if l.testInstances != nil {
		fields["instances"] = *l.testInstances
	}
	if !fields["instances"].present() && len(l.given) == 0 {
		root.fail(errors.New("the matrix is empty: it lists no instances"))
	}
	if !fields["algorithms"].present() {
		root.fail(errors.New("the matrix is empty: it lists no algorithms"))
	}
	l.experiment.Name = readName(fields["name"], defaultName)
	l.experiment.StopAtOptimum = fields["stop_at_optimum"].flag()

	seeds := l.readSeeds(fields["seeds"])
	l.readAlgorithms(fields["algorithms"], fields["budget"])
	for _, algorithm := range l.experiment.Algorithms {
		runs += matrix.RunsOf(algorithm, seeds)
	}

	for _, entry := range fields["instances"].items() {
		sources = append(sources, l.readSource(entry))
	}
	if len(l.given) > 0 {
		sources = append(sources, givenSource(root, l.given))
	}
	var count, setups float64
	for _, source := range sources {
		count += source.count
		setups += source.setups
	}
	fields["seeds"].fail(matrix.CheckSize(count * runs))
	if count > maxInstances || setups > maxSetups {
		const tooLarge = "%.0f instances with %.0f setups are past the limits of %d and %d; split the experiment"
		fields["instances"].fail(fmt.Errorf(tooLarge, count, setups, maxInstances, maxSetups))
	}
	return sources, runs
}

func readName(n node, defaultName string) string {
	name := n.text()
	if !n.present() {
		name = defaultName
	}
	n.fail(checkName(name))
	return name
}

func checkName(name string) error {
	isOneLine := utf8.ValidString(name) && !strings.ContainsFunc(name, unicode.IsControl)
	if name == "" || len(name) > maxNameBytes || !isOneLine {
		return fmt.Errorf("a name must be one line of 1 to %d bytes", maxNameBytes)
	}
	return nil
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
			seen[seed] = true
			l.experiment.Seeds = append(l.experiment.Seeds, uint64(seed))
		}
	}
	return float64(l.experiment.SeedCount) + float64(len(l.experiment.Seeds))
}

// keep adds a blob to the plan once, and returns its hash.
func (l *loader) keep(blob []byte) matrix.Hash {
	hash := matrix.HashOf(blob)
	if _, kept := l.stored[hash]; !kept {
		l.stored[hash] = blob
		l.content = append(l.content, blob)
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
