package report

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/internal/experiment"
	"github.com/wtgrid/wtgrid/internal/protocol/matrix"
)

// sumsFile lists the inputs that a report has written, as sha256sum does.
const sumsFile = "SHA256SUMS"

// inputs saves the files from which an experiment can be run again. They have the user's own names,
// and the folder may be where the user works, so it replaces only what an earlier report has left unchanged.
type inputs struct {
	dir string
	// earlier and present have files' hashes by their paths.
	earlier, present map[string]string
	notes            []string
}

// saveInputs returns notes on what the folder lacks.
func saveInputs(dir string, m *matrix.Matrix, blob func(hash []byte) ([]byte, error)) (notes []string, err error) {
	in := inputs{dir: dir, earlier: readSums(dir), present: map[string]string{}}
	unpacker := experiment.Unpacker{Matrix: m, Blob: blob, Save: in.save}
	if err := unpacker.Unpack(); err != nil {
		return nil, err
	}
	for path := range in.earlier {
		if in.present[path] == "" && in.hashOnDisk(path) == in.earlier[path] {
			_ = os.Remove(filepath.Join(dir, path)) // one that stays is at worst in the way
		}
	}

	var sums strings.Builder
	for _, path := range slices.Sorted(maps.Keys(in.present)) {
		fmt.Fprintf(&sums, "%s  %s\n", in.present[path], path)
	}
	notes = slices.Compact(slices.Sorted(slices.Values(append(unpacker.Notes, in.notes...))))
	return notes, atomicfile.WriteBytes(filepath.Join(dir, sumsFile), 0o644, []byte(sums.String()))
}

func readSums(dir string) map[string]string {
	sums := map[string]string{}
	content, _ := os.ReadFile(filepath.Join(dir, sumsFile)) // mostly there is none
	for line := range strings.Lines(string(content)) {
		if hash, path, _ := strings.Cut(strings.TrimSuffix(line, "\n"), "  "); filepath.IsLocal(path) {
			sums[path] = hash
		}
	}
	return sums
}

func hashText(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// hashOnDisk is empty if there is no such file.
func (in *inputs) hashOnDisk(path string) string {
	content, err := os.ReadFile(filepath.Join(in.dir, path))
	if errors.Is(err, fs.ErrNotExist) {
		return ""
	}
	return hashText(content)
}

func (in *inputs) save(file experiment.File) error {
	hash := hashText(file.Content)
	if in.present[file.Path] == hash {
		return nil
	}
	onDisk := in.hashOnDisk(file.Path)
	isOurs := onDisk == "" || onDisk == in.earlier[file.Path]
	switch {
	case !isOurs && onDisk == hash:
		return nil
	case !isOurs, in.present[file.Path] != "":
		const inTheWay = "%s is not the file that was used: another was in its place."
		in.notes = append(in.notes, fmt.Sprintf(inTheWay, file.Path))
		return nil
	}

	path := filepath.Join(in.dir, file.Path)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	mode := fs.FileMode(0o644)
	if file.Executable {
		mode = 0o755
	}
	in.present[file.Path] = hash
	return atomicfile.WriteBytes(path, mode, file.Content)
}
