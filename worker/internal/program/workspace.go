//go:build unix

package program

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/wtgrid/wtgrid/internal/base/atomicfile"
	"github.com/wtgrid/wtgrid/pkg/format"
	"github.com/wtgrid/wtgrid/pkg/problem"
	pb "github.com/wtgrid/wtgrid/proto/wtgrid/v1"
)

// workspace is what a program finds on disk.
type workspace struct {
	// workDir holds the files that travel with the program.
	workDir string
	// instancePath lies beside workDir, under a name that says nothing of the instance.
	instancePath string
}

// newWorkspace fills the empty folder root.
func newWorkspace(root string, program *pb.Program, files map[string][]byte, in *problem.Instance) (workspace, error) {
	workDir := filepath.Join(root, "work")
	if err := os.Mkdir(workDir, 0o700); err != nil {
		return workspace{}, err
	}
	for _, file := range program.GetFiles() {
		if file.GetInstalled() {
			continue
		}
		if err := writeProgramFile(workDir, file, files[file.GetPath()]); err != nil {
			return workspace{}, err
		}
	}

	instancePath, err := writeInstance(root, in, format.Format(program.GetFormat()))
	if err != nil {
		return workspace{}, err
	}
	return workspace{workDir: workDir, instancePath: instancePath}, nil
}

func writeProgramFile(workDir string, file *pb.ProgramFile, content []byte) error {
	if !filepath.IsLocal(file.GetPath()) {
		return fmt.Errorf("the file %q would lie outside the program's folder", file.GetPath())
	}
	path := filepath.Join(workDir, file.GetPath())
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}

	mode := fs.FileMode(0o600)
	if file.GetExecutable() {
		mode = 0o700
	}
	return os.WriteFile(path, content, mode)
}

func writeInstance(dir string, in *problem.Instance, as format.Format) (path string, err error) {
	if err := as.Check(); err != nil {
		return "", err
	}
	plain, err := inWholeUnits(in)
	if err != nil {
		return "", err
	}

	path = filepath.Join(dir, "instance."+string(as))
	err = atomicfile.Write(path, 0o600, func(w io.Writer) error { return format.Write(w, plain, as) })
	return path, err
}

// inWholeUnits spares programs fractions and job names.
func inWholeUnits(in *problem.Instance) (*problem.Instance, error) {
	data := in.Data()
	if data.TimeDecimals > 0 {
		data.Header = nil // it is in the user's units
	}
	data.TimeDecimals = 0
	data.WeightDecimals = 0
	data.JobNames = nil
	return problem.New(data)
}

// forceRemove deletes a folder even if the program has made parts of it read-only.
func forceRemove(root string) {
	_ = filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			_ = os.Chmod(path, 0o700)
		}
		return nil
	})
	_ = os.RemoveAll(root)
}
