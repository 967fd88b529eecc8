package experiment

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/textfile"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
	"github.com/wtgrid/wtgrid/internal/protocol/wire"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

const maxProgramFiles = 10_000

// programFiles collects the files that a program's results depend on.
type programFiles struct {
	*loader
	// byPath goes by a file's path on a worker.
	byPath map[string]*pb.ProgramFile
	// listed are the items of the entry's files.
	listed []node
}

// delivery says how a worker comes by a program's file.
type delivery int

const (
	sentToWorker delivery = iota
	// installedOnWorker is for a file that a worker must have at the same absolute path.
	installedOnWorker
)

func (f *programFiles) sorted() []*pb.ProgramFile {
	var files []*pb.ProgramFile
	for _, path := range slices.Sorted(maps.Keys(f.byPath)) {
		files = append(files, f.byPath[path])
	}
	return files
}

// readCommand returns the command's words as a worker runs them. Those that name files bring them along.
func (f *programFiles) readCommand(command node) []string {
	if !command.isList() {
		command.expected(`a list of words, since no shell is involved, as in [./mine, "{instance}", "{seed}"]`)
	}
	var words []string
	for i, item := range command.items() {
		word := readCommandWord(item)
		if i == 0 {
			word = f.addExecutable(item, word)
		} else {
			word = f.addIfFile(item, word)
		}
		words = append(words, word)
	}
	return words
}

func readCommandWord(item node) string {
	if item.isMapping() {
		item.fail(errors.New(`put placeholders in quotes, as in "{instance}"`))
	}
	if !item.present() || item.isList() {
		return item.text()
	}
	return item.yaml.Value // spaces around an argument are meant
}

// addExecutable is addIfFile for a command's first word.
func (f *programFiles) addExecutable(item node, word string) string {
	if word == "" {
		item.expected("a program")
		return word
	}
	if !hasSlash(word) {
		return word // a worker looks it up in its PATH
	}

	path := f.resolve(word)
	info, isFile := statRegular(path)
	hasExecutableBits := filepath.Separator == '/'
	switch {
	case !isFile && !filepath.IsAbs(word):
		item.fail(fmt.Errorf("there is no program at %s", path))
	case isFile && hasExecutableBits && !isExecutable(info):
		item.fail(fmt.Errorf("%s is not executable; chmod +x it, or put its interpreter first", path))
	case isFile && isInEnvironment(path):
		word, _ = filepath.Abs(path) // a copy would not find its packages
	}
	return f.addIfFile(item, word)
}

// addIfFile adds the file that a word names, if there is one, and returns the word that names it on a worker.
func (f *programFiles) addIfFile(item node, word string) string {
	path := f.resolve(word)
	if _, isFile := statRegular(path); !isFile {
		return word
	}

	onWorker := f.pathOnWorker(path)
	if _, listed := f.byPath[onWorker]; filepath.IsAbs(word) && !listed {
		f.add(item, path, installedOnWorker)
		f.noteHelpers(path)
		return word
	}
	f.add(item, path, sentToWorker)
	if hasSlash(word) {
		return "./" + onWorker
	}
	return onWorker
}

// isInEnvironment reports whether a program belongs to a Python or conda environment.
func isInEnvironment(path string) bool {
	root := filepath.Dir(filepath.Dir(path))
	_, venvErr := os.Stat(filepath.Join(root, "pyvenv.cfg"))
	_, condaErr := os.Stat(filepath.Join(root, "conda-meta"))
	return venvErr == nil || condaErr == nil
}

// noteHelpers warns that an installed script can use files which are in no key.
func (f *programFiles) noteHelpers(script string) {
	scriptKinds := []string{".py", ".r", ".jl", ".js", ".mjs", ".rb", ".pl", ".lua", ".m", ".sh"}
	kind := filepath.Ext(script)
	if !slices.Contains(scriptKinds, strings.ToLower(kind)) || len(f.listed) > 0 {
		return
	}
	const note = "%s is named by an absolute path, so files that it imports are not part of the tasks' keys, " +
		"and after a change to them the old results are reused; list them under files"
	f.notify(fmt.Sprintf(note, script))
}

func hasSlash(word string) bool { return strings.Contains(filepath.ToSlash(word), "/") }

func isExecutable(info fs.FileInfo) bool { return info.Mode()&0o111 != 0 }

func statRegular(path string) (info fs.FileInfo, isFile bool) {
	info, err := os.Stat(path)
	return info, err == nil && info.Mode().IsRegular()
}

// addListed adds an item of files: a path, a pattern, or a folder with all that is below it.
func (f *programFiles) addListed(item node) {
	path := f.resolve(item.text())
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		item.fail(f.addFolder(item, path))
		return
	}
	for _, match := range f.match(item) {
		f.add(item, match, sentToWorker)
	}
}

func (f *programFiles) addFolder(item node, root string) error {
	// The separator makes WalkDir enter a root that is a symbolic link.
	return filepath.WalkDir(root+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case item.doc.err != nil:
			return fs.SkipAll
		case !entry.IsDir():
			f.add(item, path, sentToWorker)
		case entry.Name() == "__pycache__" || entry.Name() == ".git":
			return fs.SkipDir // they change by themselves, which would rerun everything
		}
		return nil
	})
}

// pathOnWorker keeps a file's place relative to the experiment, but for steps upwards.
func (f *programFiles) pathOnWorker(path string) string {
	absolute, _ := filepath.Abs(path)
	dir, _ := filepath.Abs(f.dir)
	relative, err := filepath.Rel(dir, absolute)
	if err != nil {
		return filepath.Base(path)
	}

	relative = filepath.ToSlash(relative)
	for strings.HasPrefix(relative, "../") {
		relative = strings.TrimPrefix(relative, "../")
	}
	return relative
}

func (f *programFiles) add(item node, path string, how delivery) {
	if item.doc.err != nil {
		return
	}
	file, err := f.readFile(path, how)
	if err != nil {
		item.fail(err)
		return
	}

	if earlier, taken := f.byPath[file.Path]; taken && !slices.Equal(earlier.Hash, file.Hash) {
		item.fail(fmt.Errorf("two different files would both be %s on a worker", file.Path))
	}
	f.byPath[file.Path] = file
	if len(f.byPath) > maxProgramFiles {
		item.fail(fmt.Errorf("a program can have at most %d files", maxProgramFiles))
	}
}

// readFile describes a file, and keeps its content in the plan if it is to be sent.
func (f *programFiles) readFile(path string, how delivery) (*pb.ProgramFile, error) {
	content, err := textfile.Read(path, wire.MaxBlobBytes)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}

	if how == installedOnWorker {
		hash := matrix.HashOf(content)
		return &pb.ProgramFile{Path: path, Hash: hash[:], Executable: isExecutable(info), Installed: true}, nil
	}
	hash := f.keep(content)
	return &pb.ProgramFile{Path: f.pathOnWorker(path), Hash: hash[:], Executable: isExecutable(info)}, nil
}
