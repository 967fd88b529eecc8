package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/bytesize"
	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/placeholder"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	"github.com/wtgrid/wtgrid/pkg/format"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const (
	defaultProgramMemory = 4 << 30
	maxProgramFiles      = 10_000
)

func (l *loader) readProgram(entry node, fields map[string]node, limits []axis) (name string, algorithms []*pb.Algorithm, variants []variant) {
	program := &pb.Program{MemoryBytes: defaultProgramMemory, Format: cmp.Or(strings.ToLower(fields["format"].text()), string(format.Benchmark))}
	fields["format"].fail(format.Format(program.Format).Check())
	if memory := fields["memory"]; memory.present() {
		var err error
		if program.MemoryBytes, err = bytesize.Parse(memory.text()); err != nil || program.MemoryBytes < 1<<20 {
			memory.expected("a size of at least 1MiB, such as 512MiB")
		}
	}
	files := programFiles{loader: l, byPath: map[string]*pb.ProgramFile{}}
	for _, item := range fields["files"].items() {
		files.addListed(item)
	}
	command := fields["command"]
	if program.Command = files.readCommand(command); len(program.Command) == 0 {
		return "", nil, nil
	}
	for _, path := range slices.Sorted(maps.Keys(files.byPath)) {
		program.Files = append(program.Files, files.byPath[path])
	}
	var axes []axis
	for _, param := range fields["params"].pairs() {
		if !slices.ContainsFunc(program.Command, func(word string) bool { return strings.Contains(word, "{"+param.key+"}") }) {
			param.fail(fmt.Errorf("the command does not use {%s}", param.key))
		}
		axes = append(axes, axis{values: param, set: func(v *variant, value node) { v.params[param.key] = value.text() }})
	}
	variants = expand(entry, append(axes, limits...))
	for _, v := range variants {
		algorithm := &pb.Algorithm{Params: v.params, Budget: wire.FromBudget(v.budget), Deterministic: fields["deterministic"].flag(), Program: program}
		_, err := placeholder.Fill(algorithm, "", 0)
		command.fail(err)
		algorithms = append(algorithms, algorithm)
	}
	return readName(fields["name"], baseName(program.Command[0])), algorithms, variants
}

// programFiles collects the files that a program's results depend on.
type programFiles struct {
	*loader
	byPath map[string]*pb.ProgramFile
}

// readCommand returns the command's words. Those that name files bring them along.
func (f *programFiles) readCommand(command node) (words []string) {
	if !command.isList() {
		command.expected(`a list of words, since no shell is involved, as in [./mine, "{instance}", "{seed}"]`)
	}
	for i, item := range command.items() {
		if item.isMapping() {
			item.fail(errors.New(`put placeholders in quotes, as in "{instance}"`))
		}
		word := item.text()
		if item.present() {
			word = item.yaml.Value // spaces in an argument are meant
		}
		path := f.resolve(word)
		info, err := os.Stat(path)
		isFile, isPath := err == nil && info.Mode().IsRegular(), strings.ContainsRune(filepath.ToSlash(word), '/')
		switch {
		case i == 0 && word == "":
			item.expected("a program")
		case i == 0 && isPath && !isFile && !filepath.IsAbs(word):
			item.fail(fmt.Errorf("there is no program at %s", path))
		case i == 0 && isPath && isFile && info.Mode()&0o111 == 0 && filepath.Separator == '/':
			item.fail(fmt.Errorf("%s is not executable; chmod +x it, or put its interpreter first", path))
		case !isFile || i == 0 && !isPath:
		case filepath.IsAbs(word) && f.byPath[f.travellingPath(path)] == nil:
			f.add(item, path, true)
		default:
			f.add(item, path, false)
			if word = f.travellingPath(path); isPath {
				word = "./" + word
			}
		}
		words = append(words, word)
	}
	return words
}

func (f *programFiles) addListed(item node) {
	root := f.resolve(item.text())
	if info, err := os.Stat(root); err != nil || !info.IsDir() {
		for _, path := range f.match(item) {
			f.add(item, path, false)
		}
		return
	}
	item.fail(filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || item.doc.err != nil:
			return cmp.Or(err, fs.SkipAll)
		case entry.IsDir() && (entry.Name() == "__pycache__" || entry.Name() == ".git"):
			return fs.SkipDir // they change by themselves, which would rerun everything
		case !entry.IsDir():
			f.add(item, path, false)
		}
		return nil
	}))
}

// travellingPath keeps a file's place relative to the experiment, but for steps upwards.
func (f *programFiles) travellingPath(path string) string {
	absolute, _ := filepath.Abs(path)
	dir, _ := filepath.Abs(f.dir)
	relative, err := filepath.Rel(dir, absolute)
	if err != nil {
		return filepath.Base(path)
	}
	for relative = filepath.ToSlash(relative); strings.HasPrefix(relative, "../"); {
		relative = relative[len("../"):]
	}
	return relative
}

func (f *programFiles) add(item node, path string, installed bool) {
	content, err := textfile.Read(path, wire.MaxBlobBytes)
	info, statErr := os.Stat(path)
	if item.fail(cmp.Or(err, statErr)); item.doc.err != nil {
		return
	}
	hash := matrix.HashOf(content)
	file := &pb.ProgramFile{Path: path, Hash: hash[:], Executable: info.Mode()&0o111 != 0, Installed: installed}
	if !installed {
		file.Path = f.travellingPath(path)
		f.keep(content)
	}
	if earlier := f.byPath[file.Path]; earlier != nil && matrix.Hash(earlier.Hash) != hash {
		item.fail(fmt.Errorf("two different files would both be %s on a worker", file.Path))
	}
	if f.byPath[file.Path] = file; len(f.byPath) > maxProgramFiles {
		item.fail(fmt.Errorf("a program can have at most %d files", maxProgramFiles))
	}
}
